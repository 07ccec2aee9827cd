"""Template filters for pages."""

from datetime import datetime
from typing import Any

from django import template
from django.utils import timezone

from worksheets.catalog.equipment import FUELS
from worksheets.models import Equipment, Facility, Worksheet

register = template.Library()


@register.filter
def trail(thing: Any) -> list[Any]:
    """The thing, and what it belongs to, outermost first."""
    parents = {Worksheet: "equipment", Equipment: "facility", Facility: "company"}
    return [*trail(getattr(thing, parents.get(type(thing), ""), None)), thing] if thing else []


@register.filter
def fuel_name(fuel: str) -> str:
    return FUELS.get(fuel, fuel)


@register.filter
def age(since: datetime) -> str:
    days = (timezone.now() - since).days
    return "Under a day" if days < 1 else f"{days:,} day{'s' * (days != 1)}"
