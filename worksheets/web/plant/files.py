"""Checking an uploaded plant file before it is imported."""

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import render

from worksheets.catalog.equipment import AREAS
from worksheets.models import EquipmentList
from worksheets.services import factors
from worksheets.services.plant import files, places
from worksheets.web.rules import Request

UNITS_SHOWN = 200


def plant_preview(request: Request, uploaded: EquipmentList) -> HttpResponseBase:
    place, plant = uploaded.facility, files.plant_in(uploaded)
    plan = files.plan(place, plant)
    if plan.area != place.area:
        messages.warning(
            request, f"The file changes the ozone area from “{AREAS[place.area]}” to “{AREAS[plan.area]}”."
        )
    changed_first = sorted(plant.units, key=lambda unit: plan.actions[unit.id] == "unchanged")
    context = {
        "uploaded": uploaded,
        "within": place,
        "plant": plant,
        "plan": plan,
        "units": changed_first[:UNITS_SHOWN],
        "summary": plant.summary(
            place.agency_id, plan.area, factors.tables_in_force(place.agency_id), places.under(place.agency, plan.place)
        ),
    }
    return render(request, "facility/plant_preview.html", context)
