"""Template filters that pages and printed forms share. None does arithmetic."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from django import template
from django.utils import dateformat

from worksheets.calc.numbers import grouped, in_a_summary, two_places_or_e_notation
from worksheets.calc.units import pretty
from worksheets.catalog.pollutants import name_of
from worksheets.documents import long_tables

register = template.Library()
register.filter("words", lambda text: text.split())
register.filter("unit", pretty)
register.filter("pollutant", name_of)
register.filter("pollutant_rows", long_tables.pollutant_rows)
register.filter("district_rows", long_tables.district_rows)
register.filter("listing", long_tables.listing)


@register.filter
def at(mapping: Mapping[Any, Any] | None, key: Any) -> Any:
    """Look up a key that is not a plain word, or is in a variable."""
    return mapping.get(key, "") if mapping else ""


@register.filter
def lettered(lines: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """The lines whose key is one letter."""
    return [(key, line) for key, line in lines.items() if len(key) == 1]


@register.filter
def equals(value: object, other: object) -> bool:
    return value == other


@register.filter
def sentence(text: str) -> str:
    """With one full stop at its end."""
    return f"{text.strip().removesuffix('.')}."


@register.filter
def unit_at_facility(content: Mapping[str, Any]) -> str:
    """Such as “B-1, Boiler, at Plant”, less whatever is blank."""
    unit, name = content.get("equipment") or {}, (content.get("facility") or {}).get("name")
    return _place(unit, [name])


@register.filter
def unit_and_place(content: Mapping[str, Any]) -> str:
    """The same, with the facility's address."""
    facility = content.get("facility") or {}
    return _place(content.get("equipment") or {}, [facility.get("name"), facility.get("address")])


@register.filter
def figure(value: Decimal | str) -> str:
    return two_places_or_e_notation(Decimal(value))


@register.filter
def tons(value: Decimal | str) -> str:
    return in_a_summary(Decimal(value))


@register.filter
def in_full(value: Decimal | str) -> str:
    return grouped(Decimal(value))


@register.filter
def moment(when: datetime | str, zone: str) -> str:
    return dateformat.format(_local(when, zone), "F j, Y \\a\\t g:i a T")


@register.filter
def day(when: datetime | str, zone: str) -> str:
    return dateformat.format(_local(when, zone), "F j, Y")


def _place(unit: Mapping[str, Any], where: list[str | None]) -> str:
    what = dict.fromkeys([unit.get("unit_id"), unit.get("name")])
    return ", at ".join(filter(None, (", ".join(filter(None, words)) for words in (what, where))))


def _local(when: datetime | str, zone: str) -> datetime:
    return (datetime.fromisoformat(when) if isinstance(when, str) else when).astimezone(ZoneInfo(zone))
