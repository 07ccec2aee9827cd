"""Released functions from when an equipment list and a plant file each had a plan and an import of their own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from worksheets.calc.factors import Tables
from worksheets.catalog.equipment import Unit
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.thresholds.location import Location
from worksheets.models import Equipment, EquipmentList, Facility, User
from worksheets.readers.equipment_list.listed_units import ListedUnit
from worksheets.readers.equipment_list.reader import ListReading
from worksheets.readers.plant_file.plant import Plant, PlantUnit
from worksheets.services.core.chunked_writes import ProgressCallback
from worksheets.services.facility.permit_limits import terms_of
from worksheets.services.facility.stored_units import StoredUnits
from worksheets.services.uploads import importing, plant_file_changes
from worksheets.services.uploads.list_changes import ListUpload
from worksheets.services.uploads.plan import Plan, UnitPlan, Upload, actions_in_words, plan_upload, save_plan
from worksheets.services.uploads.plant_file_changes import PlantFileUpload

QUESTIONS_AT_ONCE = 25


@dataclass
class ListPlan:
    actions: dict[str, str] = field(default_factory=dict)
    changes: dict[str, list[str]] = field(default_factory=dict)
    equipment: dict[str, Equipment] = field(default_factory=dict)
    before: dict[str, Equipment] = field(default_factory=dict)
    listings: dict[str, ListedUnit] = field(default_factory=dict)
    for_all: dict[str, str] = field(default_factory=dict)
    absent: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return actions_in_words(self.actions.values())


def plan_upload_of_list(uploaded: EquipmentList, reading: ListReading) -> ListPlan:
    upload = ListUpload.of_reading(uploaded, reading)
    return replace(plan_for(uploaded.facility, upload.listed_units), for_all=dict(upload.for_all))


def plan_of_list(facility: Facility, by_unit: dict[str, list[Unit]]) -> ListPlan:
    return plan_for(facility, {unit_id: ListedUnit(units) for unit_id, units in by_unit.items()})


def plan_for(facility: Facility, listings: dict[str, ListedUnit], among: Iterable[Equipment] | None = None) -> ListPlan:
    plan = _plan_among(ListUpload(facility, listings), among)
    units = plan.units.values()
    return ListPlan(
        actions={unit.id: unit.action for unit in units},
        changes={unit.id: unit.changes for unit in units if unit.before},
        equipment={unit.id: unit.equipment for unit in units},
        before={unit.id: unit.before for unit in units if unit.before},
        listings=listings,
        absent=plan.absent,
    )


def apply(user: User, facility: Facility, by_unit: dict[str, list[Unit]], made: ListPlan, tables: Tables) -> int:
    listings = {unit_id: made.listings.get(unit_id) or ListedUnit(units) for unit_id, units in by_unit.items()}
    upload = ListUpload(facility, listings, made.for_all)
    upload.tables = tables
    units = {key: UnitPlan(key, made.before.get(key), made.equipment[key], made.actions[key]) for key in by_unit}
    return save_plan(user, Plan(upload, StoredUnits(facility, tables), units, made.absent))


@dataclass
class PlantPlan:
    actions: dict[str, str] = field(default_factory=dict)
    equipment: dict[str, Equipment] = field(default_factory=dict)
    revisions: dict[str, list[tuple[CountedWorksheet, int | None]]] = field(default_factory=dict)
    losses: dict[str, list[str]] = field(default_factory=dict)
    absent: list[str] = field(default_factory=list)
    dropped_limits: list[SharedLimit] = field(default_factory=list)
    area: str = ""
    place: Location = field(default_factory=Location)

    def __str__(self) -> str:
        return actions_in_words(self.actions.values())


def plan_of_plant(facility: Facility, plant: Plant) -> PlantPlan:
    upload = PlantFileUpload(facility, plant)
    area, place = upload.location_after()
    return replace(_plant_plan(upload, None), dropped_limits=upload.dropped_limits(), area=area, place=place)


def plan_of_units(units: Sequence[PlantUnit], among: Sequence[Equipment], counting: StoredUnits) -> PlantPlan:
    return _plant_plan(PlantFileUpload(counting.facility, Plant(list(units))), among)


def limits_of(plant: Plant, made: PlantPlan) -> list[SharedLimit]:
    return [
        replace(limit, unit_ids=tuple(made.equipment[unit_id].unit_id for unit_id in limit.unit_ids))
        for limit in plant.limits
    ]


def import_plant_file(user: User, uploaded: EquipmentList, progress: ProgressCallback | None = None) -> str:
    return importing.import_upload(user, uploaded, progress=progress)


def _plant_plan(upload: PlantFileUpload, among: Iterable[Equipment] | None) -> PlantPlan:
    plan = _plan_among(upload, among)
    return PlantPlan(
        actions={unit.id: unit.action for unit in plan.units.values()},
        equipment={unit.id: unit.equipment for unit in plan.units.values()},
        revisions={unit.id: upload.new_worksheets(unit, plan.stored) for unit in plan.units.values()},
        losses=plant_file_changes.losses(plan),
        absent=plan.absent,
    )


def _plan_among(upload: Upload, among: Iterable[Equipment] | None) -> Plan:
    plan = plan_upload(upload)
    if among is not None:
        named = {equipment.unit_id for equipment in among}
        plan.absent = [unit_id for unit_id in plan.absent if unit_id in named]
    return plan


def is_the_same(one: SharedLimit, other: SharedLimit) -> bool:
    return terms_of(one) == terms_of(other)
