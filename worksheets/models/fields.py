from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.db import models

from worksheets.calc.numbers import plain

if TYPE_CHECKING:
    _Field = models.Field[Decimal | None, Decimal | None]
else:
    _Field = models.Field


class ExactDecimal(_Field):
    """A Decimal stored as text. On SQLite, Django's DecimalField is a float with a fixed number of places."""

    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "TextField"

    def to_python(self, value: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def from_db_value(self, value: str | None, *_: Any) -> Decimal | None:
        return self.to_python(value)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else plain(Decimal(value))
