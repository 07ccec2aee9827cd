"""What a plant file says of a facility's units, worksheets, shared limits and location."""

import base64
from dataclasses import asdict, replace
from typing import Any

from worksheets.catalog import why_closed_to_new_drafts
from worksheets.catalog.equipment import fuel_in_a_sentence
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.proposals import Proposal, UnitCondition
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.thresholds.designations import ozone_class
from worksheets.major_source.thresholds.federal import federal_thresholds
from worksheets.major_source.thresholds.location import Location, lowest_thresholds
from worksheets.models import Equipment, EquipmentList, Facility, User, Worksheet
from worksheets.readers.plant_file.plant import Plant, PlantUnit
from worksheets.readers.plant_file.reader import read_plant
from worksheets.services.companies import locations, saving
from worksheets.services.core import factor_tables
from worksheets.services.drafts.starting import NewDraft
from worksheets.services.facility import permit_limits, proposals, rule_answers
from worksheets.services.facility.stored_units import StoredUnits
from worksheets.services.uploads.plan import AnswerUpdate, Plan, UnitPlan, Upload, WorksheetChanges, sulfur_facts
from worksheets.services.uploads.plant_file_export import unit_as_json, worksheet_as_json
from worksheets.text import listed

_ANSWERS_TO_A_STEP = 15
IS_PLANT = {"plant": True}  # the `choices` of an upload that is a plant file


def plant_in(uploaded: EquipmentList) -> Plant:
    agency = uploaded.facility.agency_id
    return read_plant(uploaded.name, base64.b64decode(uploaded.sheets), agency, factor_tables.tables_in_force(agency))


class PlantFileUpload(Upload):
    def __init__(self, facility: Facility, plant: Plant) -> None:
        super().__init__(facility, (unit.id for unit in plant.units))
        self.plant = plant
        self.plant_units = {unit.id: unit for unit in plant.units}

    def work_of_unit(self, unit_id: str) -> int:
        """A worksheet with many answers, such as a booth with its products, counts as several."""
        return max(1, sum(1 + len(each.answers) // _ANSWERS_TO_A_STEP for each in self.plant_units[unit_id].worksheets))

    def stated_facts(self, unit_id: str, before: Equipment | None, stored: StoredUnits) -> dict[str, Any]:
        unit = self.plant_units[unit_id]
        if before and unit.no_emissions and any(worksheet.form for worksheet in stored.worksheets_of(before)):
            raise Refusal(f"Unit {unit.id} has a worksheet here, so it has emissions. Discard or withdraw that first.")
        facts = {**asdict(unit.units[0]), **sulfur_facts(unit.units)}
        fuels = [on_fuel.fuel for on_fuel in unit.units if on_fuel.fuel]
        if before is None:
            facts["left_out"] = {f"file-{number}": reason for number, reason in enumerate(unit.left_out, 1)}
        elif not unit.is_whole:
            unsaid = _facts_only_guessed(unit, before)
            facts = {fact: value for fact, value in facts.items() if value and fact not in unsaid}
            fuels = list(dict.fromkeys([*before.fuels, *fuels]))
        facts |= {"fuel": fuels[0] if fuels else "", "other_fuels": fuels[1:]}
        facts |= rule_answers.imported_fields(before, unit.rule_answers)
        return {**facts, "no_emissions": unit.no_emissions, "retired": unit.retired}

    def require_fits(self, unit: UnitPlan, stored: StoredUnits) -> None:
        """A file may change a worksheet that the unit has on a withdrawn sheet, but may not start one."""
        if not any(each.form and why_closed_to_new_drafts(each.form) for each in self.plant_units[unit.id].worksheets):
            return
        changes = self.worksheet_changes(unit, stored)
        on_another_form = [update.form for update in changes.revise if update.form.id != update.current.form_id]
        for form in [*(draft.form for draft in changes.start), *on_another_form]:
            if why_closed := why_closed_to_new_drafts(form):
                raise Refusal(
                    f"{why_closed} The file would start a worksheet on it for unit {unit.id}. In a copy of the file, "
                    "take that worksheet out, and import the copy. Then choose another worksheet for the unit."
                )

    def changes_anything(self, unit: UnitPlan, stored: StoredUnits) -> bool:
        """We compare the unit as a file would hold it, so that a facility's own file changes nothing."""
        before, after = _before_and_after(unit, stored)
        return before != after or bool(self.new_worksheets(unit, stored))

    def worksheet_changes(self, unit: UnitPlan, stored: StoredUnits) -> WorksheetChanges:
        changes = WorksheetChanges()
        for worksheet, replaces in self.new_worksheets(unit, stored):
            assert worksheet.form
            if replaces:
                changes.revise.append(
                    AnswerUpdate(
                        Worksheet.objects.get(pk=replaces),
                        worksheet.form,
                        worksheet.answers,
                        returned_claims=worksheet.returned_claims,
                    )
                )
            else:
                changes.start.append(NewDraft.like(unit.equipment, worksheet))
        return changes

    def new_worksheets(self, unit: UnitPlan, stored: StoredUnits) -> list[tuple[CountedWorksheet, int | None]]:
        """The file's worksheets that the unit does not already have, each with the id of any that it replaces."""
        unmatched = [counted for counted in stored.worksheets_of(unit.before) if counted.form] if unit.before else []
        different = []
        for worksheet in self.plant_units[unit.id].worksheets:
            if same := next((old for old in unmatched if worksheet_as_json(old) == worksheet_as_json(worksheet)), None):
                unmatched.remove(same)
            else:
                different.append(worksheet)
        new: list[tuple[CountedWorksheet, int | None]] = []
        for worksheet in different:
            if replaced := next((old for old in unmatched if _is_for_the_same(old, worksheet)), None):
                unmatched.remove(replaced)
            new.append((worksheet, replaced.worksheet_id if replaced else None))
        return new

    def before_units(self, user: User) -> None:
        facility = self.facility
        facility.refresh_from_db()
        facility.area, location = self.location_after()
        facility.thresholds = location.stated()
        facility.county = location.county.code if location.county else ""
        if self.plant.listed_category is not None:
            facility.listed_category = self.plant.listed_category
        # A file that is all of some plant says nothing of the other units that this facility has.
        if self.plant.says_complete is False or (self.plant.says_complete and self._has_every_unit()):
            facility.equipment_is_complete = self.plant.says_complete
        for name, value in rule_answers.site_fields(facility, self.plant.rule_answers).items():
            setattr(facility, name, value)
        saving.save_facility(user, facility)

    def _has_every_unit(self) -> bool:
        in_the_file = {unit_id.casefold() for unit_id in self.unit_ids}
        return all(
            unit_id.casefold() in in_the_file for unit_id in self.facility.equipment.values_list("unit_id", flat=True)
        )

    def location_after(self) -> tuple[str, Location]:
        return location_after(self.facility, self.plant, is_in_use=self.facility.equipment.exists())

    def shared_limits(self) -> list[SharedLimit]:
        """The file's limits, with each unit's ID as the facility spells it."""
        spelling = self._spelling()
        return [
            replace(limit, unit_ids=tuple(spelling.get(unit_id.casefold(), unit_id) for unit_id in limit.unit_ids))
            for limit in self.plant.limits
        ]

    def after_units(self, user: User, uploaded: EquipmentList) -> None:
        """The file's proposals take the place of those that are only on its units, as its limits do."""
        spelling = self._spelling()
        in_the_file = {unit_id.casefold() for unit_id in self.unit_ids}
        has_every_unit = self._has_every_unit()
        kept = [
            proposal
            for proposal in proposals.proposals_of(self.facility)
            if any(unit_id.casefold() not in in_the_file for unit_id in proposal.unit_ids)
            or not (proposal.unit_ids or has_every_unit)
        ]
        proposals.ask_for(user, self.facility, [*kept, *(_respelled(each, spelling) for each in self.plant.proposals)])

    def _spelling(self) -> dict[str, str]:
        return {unit_id.casefold(): unit_id for unit_id in self.facility.equipment.values_list("unit_id", flat=True)}

    def dropped_limits(self) -> list[SharedLimit]:
        """The facility's limits that are only on units in the file, and that the file does not have."""
        has_every_unit = self._has_every_unit()
        in_the_file = {unit_id.casefold() for unit_id in self.unit_ids}
        wanted = {permit_limits.terms_of(limit) for limit in self.shared_limits()}
        return [
            limit
            for limit in permit_limits.shared_limits_of(self.facility)
            if all(unit_id.casefold() in in_the_file for unit_id in limit.unit_ids)
            and (has_every_unit or not limit.is_for_whole_facility)
            and permit_limits.terms_of(limit) not in wanted
        ]


def _respelled(proposal: Proposal, spelling: dict[str, str]) -> Proposal:
    unit_ids = tuple(spelling.get(unit_id.casefold(), unit_id) for unit_id in proposal.unit_ids)
    if isinstance(proposal, UnitCondition):
        return replace(proposal, unit_id=unit_ids[0])
    return replace(proposal, unit_ids=unit_ids)


def losses(plan: Plan) -> dict[str, list[str]]:
    """For each unit that the facility already has, what the file would take away from it, in sentences."""
    return {unit.id: _losses_of(unit, plan.stored) for unit in plan.units.values() if unit.before}


def ozone_area_of(plant: Plant, agency: str, usual: str) -> str:
    """The ozone class to use for a plant file.

    The file's own class stands if it cites a source, or if the file was made for this agency and names no county.
    Otherwise it is the stricter of the file's class and its county's, or of `usual` if there is no county.
    """
    location = plant.location
    if plant.area and (location.area_source or (plant.agency == agency and not location.county)):
        return plant.area
    return _stricter(ozone_class(location.county) if location.county else usual, plant.area)


def location_after(facility: Facility, plant: Plant, *, is_in_use: bool) -> tuple[str, Location]:
    """The ozone class and location after an import.

    A file must not loosen the thresholds of a facility that already has equipment, or that is in another county.
    """
    now, in_the_file = locations.location_of(facility), plant.location
    own = tuple(lowest_thresholds([*now.own_thresholds, *in_the_file.own_thresholds]))
    if is_in_use or _is_elsewhere(now, in_the_file):
        area = _stricter(facility.area, plant.area)
        return area, replace(now, own_thresholds=own, area_source=now.area_source if area == facility.area else "")
    location = replace(in_the_file, own_thresholds=own, likely_county=now.likely_county)
    if not in_the_file.county:
        location = replace(location, territory=now.territory, has_no_county_or_territory=now.has_no_county_or_territory)
    return ozone_area_of(plant, facility.agency_id, facility.area), location


def _is_elsewhere(facility: Location, in_the_file: Location) -> bool:
    if facility.county:
        return in_the_file.county != facility.county
    return bool(facility.likely_county and in_the_file.county and facility.likely_county != in_the_file.county)


def _stricter(*areas: str) -> str:
    return min(filter(None, areas), key=lambda area: sum(threshold.limit for threshold in federal_thresholds(area)))


def _facts_only_guessed(unit: PlantUnit, before: Equipment) -> set[str]:
    """A file that gives only a unit's worksheets implies its record. These facts are better as they are recorded."""
    implied, recorded = unit.units[0].traits, before.traits
    is_guessed = {
        "name": unit.units[0].name == unit.id,
        "kind": (implied.burner, implied.for_emergencies) == (recorded.burner, recorded.for_emergencies),
        "firing": bool(before.firing),
        "count": not unit.says_count,
    }
    return {fact for fact in is_guessed if is_guessed[fact]}


def _is_for_the_same(old: CountedWorksheet, new: CountedWorksheet) -> bool:
    """Whether two worksheets are for the same fuel, or are processes on the same form."""
    return old.form is new.form if new.is_process else old.unit.fuel == new.unit.fuel


def _before_and_after(unit: UnitPlan, stored: StoredUnits) -> tuple[dict[str, Any], dict[str, Any]]:
    assert unit.before
    worksheets = stored.worksheets_of(unit.before)
    return unit_as_json(unit.before, worksheets), unit_as_json(unit.equipment, worksheets)


def _losses_of(unit: UnitPlan, stored: StoredUnits) -> list[str]:
    before, after = _before_and_after(unit, stored)
    lost = []
    if fuels := [fuel_in_a_sentence(fuel) for fuel in before.get("fuels", ()) if fuel not in after.get("fuels", ())]:
        lost.append(f"It would no longer burn {listed(fuels, 'or')}.")
    if after["count"] < before["count"]:
        lost.append(f"The number of identical units would fall from {before['count']:,} to {after['count']:,}.")
    return lost
