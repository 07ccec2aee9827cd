"""Checking an uploaded plant file before it is imported."""

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import render

from worksheets.catalog.equipment import AREAS
from worksheets.models import EquipmentList
from worksheets.readers.plant_file.plant import PlantUnit
from worksheets.services.companies import locations
from worksheets.services.core import factor_tables
from worksheets.services.uploads import plant_file_export
from worksheets.web.core.permissions import Request
from worksheets.web.core.tables import Table, natural_sort_key


def _words_of(unit: PlantUnit) -> str:
    return f"{unit.id} {unit.units[0].name}"


def plant_preview(request: Request, uploaded: EquipmentList) -> HttpResponseBase:
    place, plant = uploaded.facility, plant_file_export.plant_in(uploaded)
    plan = plant_file_export.plan(place, plant)
    if plan.area != place.area:
        messages.warning(
            request, f"The file changes the ozone area from “{AREAS[place.area]}” to “{AREAS[plan.area]}”."
        )
    changed_first = sorted(plant.units, key=lambda unit: plan.actions[unit.id] == "unchanged")
    by_id = {"Unit ID": lambda unit: natural_sort_key(unit.id)}
    context = {
        "uploaded": uploaded,
        "within": place,
        "plant": plant,
        "plan": plan,
        "table": Table(request, "units", changed_first, _words_of, by_id, order="Changed first"),
        "summary": plant.summary(
            place.agency_id,
            plan.area,
            factor_tables.tables_in_force(place.agency_id),
            locations.under(place.agency, plan.place),
        ),
    }
    return render(request, "facility/plant_preview.html", context)
