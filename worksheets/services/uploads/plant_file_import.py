"""A plant file's units, drafts, limits and place, saved to a facility."""

from collections.abc import Sequence
from contextlib import suppress

from worksheets.calc.factors import Tables
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.models import Equipment, EquipmentList, Facility, User, Worksheet
from worksheets.readers.plant_file.plant import Plant, PlantUnit
from worksheets.services.companies import products, saving
from worksheets.services.core import chunked_writes, factor_tables
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import editing
from worksheets.services.facility import permit_limits
from worksheets.services.facility.stored_units import Counting
from worksheets.services.uploads import importing, plant_file_export


def carry_out(user: User, uploaded: EquipmentList, progress: chunked_writes.ProgressCallback | None = None) -> str:
    """A second click finds the first one's outcome."""
    uploaded.refresh_from_db()
    if not uploaded.outcome:
        plant = plant_file_export.plant_in(uploaded)
        with suppress(importing.Finished), importing.whole_if_short(len(plant.units)):
            _import(user, uploaded, plant, progress)
    return uploaded.outcome


def _import(
    user: User, uploaded: EquipmentList, plant: Plant, progress: chunked_writes.ProgressCallback | None
) -> None:
    facility, tables = uploaded.facility, factor_tables.tables_in_force(uploaded.facility.agency_id)
    whole = plant_file_export.plan(
        facility, plant
    )  # which refuses a file that does not fit, before anything is written

    def save_units(some: Sequence[PlantUnit]) -> None:
        """Planned again inside their own turn, to allow for whatever anyone has saved in the meantime."""
        importing.require_unfinished(user, uploaded)
        existing = importing.equipment_named(facility, (unit.id for unit in some))
        made = plant_file_export.plan_of_units(
            some, existing, Counting(facility, tables, [unit.pk for unit in existing])
        )
        _save_units(user, some, made, tables)

    def save_limit(one: Sequence[SharedLimit]) -> None:
        importing.require_unfinished(user, uploaded)
        permit_limits.add(user, facility, *one)

    with writing():
        importing.begin(user, uploaded)
        _save_place(user, facility, plant)
        for dropped in whole.dropped_limits:
            permit_limits.remove(user, facility, dropped.pk or 0)
    chunked_writes.write(plant.units, save_units, progress, importing.AT_ONCE)
    chunked_writes.write(plant_file_export.limits_of(plant, whole), save_limit, size=1)
    with writing():
        importing.require_unfinished(user, uploaded)
        importing.finish(user, uploaded, f"Imported {uploaded.name}: {whole}.")


def _save_place(user: User, facility: Facility, plant: Plant) -> None:
    facility.refresh_from_db()
    facility.area, place = plant_file_export.place_after(facility, plant, is_in_use=facility.equipment.exists())
    facility.thresholds, facility.county = place.stated(), place.county.code if place.county else ""
    if plant.listed_category is not None:
        facility.listed_category = plant.listed_category
    saving.save_facility(user, facility)


def _save_units(user: User, units: Sequence[PlantUnit], made: plant_file_export.Plan, tables: Tables) -> None:
    new = []
    Equipment.objects.bulk_create([unit for unit in made.equipment.values() if unit.pk is None])
    for unit in (unit for unit in units if made.actions[unit.id] != "unchanged"):
        equipment, is_new = made.equipment[unit.id], made.actions[unit.id] == "new"
        if not is_new:
            equipment.retired_at, equipment.follows_worksheet = None, False
            equipment.save()
        part = 0 if is_new else editing.last_part(equipment)
        for filing, replaced in made.revisions[unit.id]:
            assert filing.form
            if replaced:
                editing.revise(user, Worksheet.objects.get(pk=replaced), filing.form, filing.answers)
                continue
            draft, part = editing.new_draft(user, equipment, filing.form, filing.unit.fuel, tables), part + filing.adds
            draft.answers, draft.part = dict(filing.answers), part if filing.adds else 0
            draft.returned_claims = sorted(filing.returned_claims)
            new.append(draft)
        if unit.retired is not None:
            saving.set_retired(user, equipment, True, unit.retired)
    Worksheet.objects.bulk_create(new)
    for draft in (draft for draft in new if draft.form.library):
        products.keep_new(user, draft, editing.fill(draft, tables))
