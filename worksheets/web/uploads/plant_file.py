"""Checking an uploaded plant file before it is imported."""

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import render

from worksheets.catalog.equipment import AREAS
from worksheets.models import EquipmentList
from worksheets.readers.plant_file.plant import PlantUnit
from worksheets.services.companies import locations
from worksheets.services.uploads import plant_file_changes
from worksheets.services.uploads.plan import UNCHANGED, plan_upload
from worksheets.web.core.permissions import Request
from worksheets.web.core.tables import Table, natural_sort_key


def _words_of(unit: PlantUnit) -> str:
    return f"{unit.id} {unit.units[0].name}"


def plant_preview(request: Request, uploaded: EquipmentList) -> HttpResponseBase:
    facility, plant = uploaded.facility, plant_file_changes.plant_in(uploaded)
    upload = plant_file_changes.PlantFileUpload(facility, plant)
    plan = plan_upload(upload)
    area, location = upload.location_after()
    if area != facility.area:
        messages.warning(request, f"The file changes the ozone area from “{AREAS[facility.area]}” to “{AREAS[area]}”.")
    changed_first = sorted(plant.units, key=lambda unit: plan.units[unit.id].action == UNCHANGED)
    by_id = {"Unit ID": lambda unit: natural_sort_key(unit.id)}
    location = locations.with_agency_thresholds(facility.agency, location)
    context = {
        "uploaded": uploaded,
        "within": facility,
        "plant": plant,
        "plan": plan,
        "losses": plant_file_changes.losses(plan),
        "dropped_limits": upload.dropped_limits(),
        "table": Table(request, "units", changed_first, _words_of, by_id, order="Changed first"),
        "summary": plant.summary(facility.agency_id, area, upload.tables, location),
    }
    return render(request, "facility/plant_preview.html", context)
