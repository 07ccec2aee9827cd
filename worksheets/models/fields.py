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


if TYPE_CHECKING:
    _ForeignKey = models.ForeignKey[Any, Any]
else:
    _ForeignKey = models.ForeignKey


class FacilityOfItsWorksheet(_ForeignKey):
    """Filled in when a row is first stored, by `bulk_create` too, so that no caller has to repeat it."""

    def pre_save(self, model_instance: Any, add: bool) -> Any:
        if getattr(model_instance, self.attname) is None and model_instance.worksheet:
            setattr(model_instance, self.attname, model_instance.worksheet.equipment.facility_id)
        return super().pre_save(model_instance, add)
