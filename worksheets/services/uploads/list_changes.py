"""What an equipment list says of a facility's units and their worksheets.

A list states only what it says differently from last time, so that what people entered by hand in between stays. Each
record, and each draft, keeps what the list last gave it in its field `listed`.
"""

from collections.abc import Mapping
from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

from worksheets.calc.factors import Tables
from worksheets.catalog import forms_of, get_form
from worksheets.catalog.common.combustion_questions import CONTROL_ANSWERS
from worksheets.catalog.equipment import SULFUR_FUELS, Unit
from worksheets.catalog.form import Answers, Form
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import CountedWorksheet, first_draft
from worksheets.major_source.emission_units import UnitToCount, count_unit
from worksheets.major_source.summary import FacilityFacts, Summary, build_summary
from worksheets.major_source.thresholds.location import Location
from worksheets.models import Equipment, EquipmentList, Facility, State, User, Worksheet
from worksheets.readers.equipment_list.listed_units import ListedUnit, units_by_id
from worksheets.readers.equipment_list.reader import ListReading
from worksheets.services.core import factor_tables
from worksheets.services.drafts.starting import NewDraft
from worksheets.services.facility.stored_units import StoredUnits
from worksheets.services.uploads.match_units import match_to_facility
from worksheets.services.uploads.plan import (
    AnswerUpdate,
    UnitPlan,
    Upload,
    WorksheetChanges,
    fact_in_words,
    sulfur_facts,
)

# What a list gives for these facts when it says nothing of them. That never replaces something on record.
_WHEN_UNSAID: dict[str, Any] = {
    "control": "none",
    "sulfur_percent": None,
    "sulfur_grains": None,
    "sulfur_by_fuel": {},
    "firing": "",
    "fuel_only": "",
    "no_emissions": "",
    "fuel_name": "",
    "list_notes": {},
}

# One pollutant's arithmetic takes about 2 KB. A longer list needs all of its memory for the summary itself.
_MOST_FIGURES_KEPT, _MOST_UNITS_TO_KEEP_FIGURES = 50_000, 4_000


def list_summary(
    reading: ListReading, agency: str, area: str, location: Location | None = None, *, for_a_workbook: bool = False
) -> Summary:
    """What a facility with just this list would come to, from the drafts that an import would make.

    A workbook shows each worksheet's arithmetic. Keeping that saves calculating it twice, so far as memory allows.
    """
    tables, listed_units = factor_tables.tables_in_force(agency), units_by_id(reading.rows)
    room = _MOST_FIGURES_KEPT if for_a_workbook and len(listed_units) <= _MOST_UNITS_TO_KEEP_FIGURES else 0
    outcomes = []
    for unit_id, listed in listed_units.items():
        drafts = first_drafts(listed, agency, tables)
        if room > 0:
            drafts = [replace(draft, keeps_calculation=True) for draft in drafts]
        described = UnitToCount(unit_id, drafts, retired=listed.left_out, no_emissions=listed.no_emissions)
        outcomes.append(outcome := count_unit(described, tables))
        room -= sum(len(each.tons) for each in outcome.unit.by_worksheet) if outcome.unit else 0
    return build_summary(outcomes, FacilityFacts(area, location or Location()), tables)


def first_drafts(listed: ListedUnit, agency: str, tables: Tables) -> list[CountedWorksheet]:
    """The drafts that an import would make for a new unit: one for each fuel, and one for each process."""
    if not listed.is_settled:
        return [CountedWorksheet(listed.units[0], status="No worksheet")]
    without_fuel = replace(listed.units[0], fuel="")
    processes = [
        CountedWorksheet(without_fuel, form, answers, tables, status="Draft")
        for form, answers in _process_drafts(listed, agency)
        if not listed.no_emissions
    ]
    return [first_draft(unit, agency, tables) for unit in listed.units if unit.fuel or not processes] + processes


def _process_drafts(listed: ListedUnit, agency: str) -> list[tuple[Form, Answers]]:
    """Each process's form and first answers. The agency's own sheet is taken, unless the list has answers for ours."""
    is_a_process = listed.starts or not any(unit.fuel for unit in listed.units)
    if is_a_process and len(listed.starts) <= 1 and not any(listed.starts.values()):
        for form in forms_of(agency):
            if form.is_likeliest_for(listed.units[0]):
                return [(form, {})]
    return [(get_form(form_id), answers) for form_id, answers in listed.starts.items()]


class ListUpload(Upload):
    def __init__(
        self,
        facility: Facility,
        listed_units: dict[str, ListedUnit],
        for_all: Mapping[str, str] | None = None,
        has_open_questions: bool = False,
    ) -> None:
        """`for_all` holds answers for every new draft that asks for them."""
        super().__init__(facility, listed_units)
        self.listed_units = listed_units
        self.for_all = for_all or {}
        self.has_open_questions = has_open_questions

    @classmethod
    def of_reading(cls, uploaded: EquipmentList, reading: ListReading) -> "ListUpload":
        listed_units = match_to_facility(uploaded.facility, units_by_id(reading.rows))
        return cls(uploaded.facility, listed_units, uploaded.choices.get("for_all"), bool(reading.doubtful))

    def stated_facts(self, unit_id: str, before: Equipment | None, stored: StoredUnits) -> dict[str, Any]:
        listed = self.listed_units[unit_id]
        if before and listed.is_numbered and before.name.casefold() != listed.units[0].name.casefold():
            raise Refusal(f"Someone has just added or renamed {before.unit_id}. Import the list again to add the rest.")
        if before and not listed.is_settled:  # a row in doubt changes none of the facts of a unit that is already here
            reason = {"retired_reason": listed.left_out} if listed.left_out else {}
            return {"open_question": listed.units[0].open_question, **reason}
        facts = _facts_in(listed)
        in_words = {fact: fact_in_words(value) for fact, value in facts.items()}
        if before:
            has_worksheets = bool(stored.current.by_equipment.get(before.pk))
            facts = _changed_facts(before, facts, in_words, has_worksheets)
        return {**facts, "listed": in_words, "retired": listed.left_out}

    def action_for(self, unit: UnitPlan, stored: StoredUnits) -> str:
        listed = self.listed_units[unit.id]
        if listed.is_settled:
            return super().action_for(unit, stored)
        return "with a question open" if listed.left_out is None else "left out"

    def changes_anything(self, unit: UnitPlan, stored: StoredUnits) -> bool:
        return bool(unit.changes or (unit.before and unit.before.open_question))

    def worksheet_changes(self, unit: UnitPlan, stored: StoredUnits) -> WorksheetChanges:
        listed, equipment = self.listed_units[unit.id], unit.equipment
        changes = WorksheetChanges()
        if not listed.is_settled:
            return changes
        has_processes = any(worksheet.part for worksheet in stored.current.by_equipment.get(equipment.pk, ()))
        if not equipment.no_emissions and not has_processes:
            for form, answers in _process_drafts(listed, self.facility.agency_id):
                changes.start.append(self._new_draft(equipment, form, "", answers))
        if unit.before:
            for fuel, worksheet in _worksheets_by_fuel(unit.before, stored).items():
                if fuel not in equipment.fuels and _is_untouched(worksheet):
                    changes.discard.append(worksheet)
        by_fuel = _worksheets_by_fuel(equipment, stored)
        for on_fuel in _on_each_fuel(listed, equipment):
            self._plan_fuel(changes, unit, on_fuel, by_fuel.get(on_fuel.fuel))
        return changes

    def after_units(self, user: User, uploaded: EquipmentList) -> None:
        """A list with open questions is kept, so that they can still be answered together."""
        if self.has_open_questions:
            choices = {**uploaded.choices, "is_imported": True}
            self.facility.lists.create(name=uploaded.name, sheets=uploaded.sheets, choices=choices)

    def _plan_fuel(self, changes: WorksheetChanges, unit: UnitPlan, on_fuel: Unit, current: Worksheet | None) -> None:
        if current and unit.before and not current.form.why_not(on_fuel):
            if revision := self._revision(current, unit.before, unit.equipment, on_fuel):
                changes.revise.append(revision)
            return
        # The fuel has no worksheet, or has one on a form that no longer fits the unit.
        if current and _is_untouched(current):
            changes.discard.append(current)
        first = first_draft(on_fuel, self.facility.agency_id, self.tables)
        if first.form:
            permitted = current.answers if current and current.answers.get("permit_number") else {}
            controls = {key: permitted[key] for key in CONTROL_ANSWERS if key in permitted}
            changes.start.append(self._new_draft(unit.equipment, first.form, on_fuel.fuel, first.answers, controls))

    def _revision(
        self, current: Worksheet, before: Equipment, equipment: Equipment, on_fuel: Unit
    ) -> AnswerUpdate | None:
        """The worksheet follows the record as it would after an edit. So do the answers that the list itself gave."""
        form, recorded = current.form, _as_listed(before, on_fuel.fuel)
        now_listed = form.estimate(on_fuel, self.tables)
        last_listed = current.listed or ({} if form.why_not(recorded) else form.estimate(recorded, self.tables))
        changes = form.follow_record(current.answers, recorded, on_fuel, self.tables)
        changes |= _listed_answers_that_changed(current.answers, last_listed, now_listed, facts=form.prefill(on_fuel))
        answers = {**current.answers, **changes}
        is_changed = any(text != current.answers.get(key, "") for key, text in changes.items())
        if current.state in Worksheet.EDITABLE:
            return AnswerUpdate(current, form, answers, now_listed) if is_changed else None
        if is_changed or before.count != equipment.count:  # a signed worksheet is for a stated number of units
            return AnswerUpdate(current, form, self._with_for_all(form, answers), now_listed)
        return None

    def _new_draft(
        self, equipment: Equipment, form: Form, fuel: str, from_list: Answers, kept: Answers | None = None
    ) -> NewDraft:
        answers = self._with_for_all(form, {**from_list, **(kept or {})})
        return NewDraft(equipment, form, fuel, answers, from_list=from_list)

    def _with_for_all(self, form: Form, answers: Answers) -> Answers:
        if not self.for_all:
            return answers
        asked = form.fill(answers, self.tables).questions
        return {**answers, **{key: text for key, text in self.for_all.items() if key in asked and not answers.get(key)}}


def _facts_in(listed: ListedUnit) -> dict[str, Any]:
    """The fields of an equipment record. It has one size, which is the largest on any of the unit's fuels."""
    on_each_fuel = listed.units
    facts = {**asdict(on_each_fuel[0]), **sulfur_facts(on_each_fuel), "no_emissions": listed.no_emissions}
    for size in ("heat_input", "power", "kilowatts"):
        facts[size] = max(getattr(unit, size) or Decimal(0) for unit in on_each_fuel) or None
    facts["efficiency_is_assumed"] = any(unit.efficiency_is_assumed for unit in on_each_fuel)
    return {**facts, "other_fuels": [unit.fuel for unit in on_each_fuel[1:]], "list_notes": listed.list_notes}


def _changed_facts(
    before: Equipment, facts: dict[str, Any], in_words: dict[str, str], has_worksheets: bool
) -> dict[str, Any]:
    """The facts that the list states, where it states them differently from last time."""

    def has_changed(fact: str) -> bool:
        is_unsaid = fact in _WHEN_UNSAID and facts[fact] == _WHEN_UNSAID[fact]
        return not (is_unsaid and getattr(before, fact)) and before.listed.get(fact) != in_words[fact]

    changed = {fact: value for fact, value in facts.items() if has_changed(fact)}
    if has_worksheets:  # then someone knows better than the list whether it emits
        changed.pop("no_emissions", None)
    changed.pop("efficiency_is_assumed", None)
    if "heat_input" in changed or (before.heat_input == facts["heat_input"] and has_changed("efficiency_is_assumed")):
        changed["efficiency_is_assumed"] = facts["efficiency_is_assumed"]  # it is a fact of the list's heat input only
    fuel = changed.get("fuel", before.fuel)
    other_fuels = [other for other in changed.get("other_fuels", before.other_fuels) if other != fuel]
    with_sulfur_before = {each for each in before.fuels if each in SULFUR_FUELS}
    if {each for each in (fuel, *other_fuels) if each in SULFUR_FUELS} != with_sulfur_before:
        changed["sulfur_percent"] = facts["sulfur_percent"]  # one fuel's sulfur is not another's
    return {**changed, "other_fuels": other_fuels, "members": facts["members"], "open_question": ""}


def _listed_answers_that_changed(
    answers: Answers, last_listed: Answers, now_listed: Answers, facts: Answers
) -> dict[str, str]:
    """A fact from the list replaces what a person has since typed. An answer that we only assumed does not."""
    changes = {}
    for key in {**last_listed, **now_listed}:
        last, now = last_listed.get(key, ""), now_listed.get(key, "")
        if now != last and (key in facts or answers.get(key, "") == last):
            changes[key] = now
    return changes


def _on_each_fuel(listed: ListedUnit, equipment: Equipment) -> list[Unit]:
    """The unit as its record describes it, unless the list gives each fuel a size of its own."""
    on_record = [unit for unit in listed.units if unit.fuel in equipment.fuels]
    if len({unit.heat_input for unit in listed.units}) > 1:
        return on_record
    return [_as_listed(equipment, unit.fuel) for unit in on_record]


def _as_listed(equipment: Equipment, fuel: str) -> Unit:
    """A list that names no control means that there is none."""
    return replace(equipment.on(fuel), control=equipment.control or "none")


def _worksheets_by_fuel(equipment: Equipment, stored: StoredUnits) -> dict[str, Worksheet]:
    """The one that counts, or else the last that was withdrawn or rescinded. A rejected one is closed for good."""
    by_fuel = {}
    for current in stored.current.of_unit(equipment):
        worksheet = current.worksheet or current.ended
        if current.source.fuel and worksheet and (current.worksheet or worksheet.state != State.REJECTED):
            by_fuel[current.source.fuel] = worksheet
    return by_fuel


def _is_untouched(worksheet: Worksheet) -> bool:
    """Whether it is a draft that holds nothing but what a list gave it."""
    if worksheet.state != State.DRAFT or worksheet.answers != worksheet.listed:
        return False
    return not worksheet.submissions.exists() and not worksheet.attachments.exists()
