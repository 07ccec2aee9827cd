"""Permit conditions that are asked for and not yet granted. They lie beside a facility, and no verdict counts them."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from worksheets import processor_time
from worksheets.calc.numbers import grouped, plain, rounded_down
from worksheets.catalog.equipment import fuel_in_a_sentence
from worksheets.catalog.permit_conditions import PermitCondition
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.permit_changes import (
    ChangedWorksheet,
    OfferedConditions,
    PermitChange,
    conditions_on,
    offered_conditions,
    units_after,
)
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.verdict import Determination
from worksheets.major_source.worksheet_emissions import WorksheetEmissions


@dataclass(frozen=True, slots=True)
class UnitCondition:
    """A proposed condition on one unit's worksheet for a fuel, or for a process."""

    unit_id: str
    code: str  # of a `PermitCondition`
    amount: Decimal = Decimal(0)  # zero if it takes none
    fuel: str = ""
    process: str = ""  # the id of the process's form
    number: int = 1  # which of the unit's processes on that form
    pk: int | None = None

    @classmethod
    def on(cls, unit: EmissionUnit, emissions: WorksheetEmissions, code: str) -> "UnitCondition":
        worksheet = emissions.worksheet
        if not (worksheet.form and worksheet.is_process):
            return cls(unit.id, code, fuel=worksheet.unit.fuel)
        alike = _processes_on(unit, worksheet.form.id)
        number = next(number for number, each in enumerate(alike, 1) if each is emissions)
        return cls(unit.id, code, process=worksheet.form.id, number=number)

    @property
    def unit_ids(self) -> tuple[str, ...]:
        return (self.unit_id,)

    def worksheet_in(self, unit: EmissionUnit) -> WorksheetEmissions | None:
        if self.process:
            return next(iter(_processes_on(unit, self.process)[self.number - 1 :]), None)
        return next((emissions for emissions in unit.by_fuel if emissions.worksheet.unit.fuel == self.fuel), None)


Proposal = SharedLimit | UnitCondition


def _processes_on(unit: EmissionUnit, form_id: str) -> list[WorksheetEmissions]:
    processes = (emissions for emissions in unit.by_worksheet if emissions.worksheet.is_process)
    return [emissions for emissions in processes if emissions.worksheet.form and emissions.worksheet.form.id == form_id]


def subject_of(proposal: Proposal) -> Hashable:
    """Two proposals limit the same thing if this is equal, whatever their amounts."""
    if isinstance(proposal, UnitCondition):
        return replace(proposal, amount=Decimal(0), pk=None)
    return frozenset(proposal.unit_ids), proposal.unit, proposal.fuel, proposal.pollutant


def merged(earlier: Iterable[Proposal], later: Iterable[Proposal]) -> list[Proposal]:
    """Both, where a later one takes the place of an earlier one that limits the same thing."""
    return list({subject_of(proposal): proposal for proposal in (*earlier, *later)}.values())


def proposal_to_json(proposal: Proposal) -> dict[str, Any]:
    common = {"units": list(proposal.unit_ids), "amount": plain(proposal.amount), "fuel": proposal.fuel}
    if isinstance(proposal, UnitCondition):
        return {**common, "code": proposal.code, "process": proposal.process, "number": proposal.number}
    return {**common, "unit": proposal.unit, "pollutant": proposal.pollutant}


def proposal_from_json(row: Mapping[str, Any]) -> Proposal:
    amount = Decimal(row["amount"])
    if "code" in row:
        return UnitCondition(row["units"][0], row["code"], amount, row["fuel"], row["process"], row["number"])
    return SharedLimit(tuple(row["units"]), amount, row["unit"], "", row["fuel"], pollutant=row["pollutant"])


class Granting:
    """Turns proposals into the change that granting them would make to one facility. It works nothing out twice."""

    def __init__(self, facility: Determination) -> None:
        self.tables = facility.tables
        self.units = {unit.id: unit for unit in facility.units}
        self.worksheets_calculated = 0
        self._offered: dict[int, OfferedConditions] = {}  # by the identity of the worksheet's emissions
        self._units_after: dict[frozenset[UnitCondition], EmissionUnit] = {}

    def offered_on(self, emissions: WorksheetEmissions) -> OfferedConditions:
        if id(emissions) not in self._offered:
            processor_time.check()
            self._offered[id(emissions)] = offered_conditions(emissions, self.tables)
        return self._offered[id(emissions)]

    def worksheet_of(self, proposal: UnitCondition) -> WorksheetEmissions | None:
        return proposal.worksheet_in(self.units[proposal.unit_id]) if proposal.unit_id in self.units else None

    def condition_of(self, proposal: UnitCondition) -> PermitCondition | None:
        emissions = self.worksheet_of(proposal)
        return self.offered_on(emissions).by_code.get(proposal.code) if emissions else None

    def worksheets_under(self, limit: SharedLimit) -> list[WorksheetEmissions]:
        units = (self.units[unit_id] for unit_id in limit.unit_ids if unit_id in self.units)
        return [
            emissions
            for unit in units
            for emissions in (unit.by_fuel if limit.fuel else unit.by_worksheet)
            if limit.fuel in ("", emissions.worksheet.unit.fuel) and limit.unit in emissions.counted.uses
        ]

    def why_not(self, proposal: Proposal) -> str:
        """Why a proposal does not fit the facility as it now is. Blank if it does."""
        if proposal.unit_ids and self.units.keys().isdisjoint(proposal.unit_ids):
            return "What it covers is no longer counted."
        if isinstance(proposal, UnitCondition):
            return self._why_not_on_its_worksheet(proposal)
        if not proposal.pollutant and not self.worksheets_under(proposal):
            return "None of its units has figures for what it limits."
        return ""

    def _why_not_on_its_worksheet(self, proposal: UnitCondition) -> str:
        emissions = self.worksheet_of(proposal)
        if emissions is None or not emissions.tons:
            what = fuel_in_a_sentence(proposal.fuel) if proposal.fuel else "this process"
            return f"{proposal.unit_id} has no finished worksheet for {what}."
        if (condition := self.condition_of(proposal)) is None:
            return "Its worksheet has no place for this condition, or a permit already requires it."
        if condition.label and proposal.amount < condition.least:
            return f"The amount must be at least {grouped(condition.least)}."
        if condition.label and proposal.amount > condition.most:
            return f"Its size or its worksheet already holds it to {grouped(rounded_down(condition.most, 6))}."
        return ""

    def change(self, cited: Mapping[Proposal, str]) -> PermitChange:
        """For proposals that fit, each with the permit condition that grants it."""
        by_worksheet: dict[int, list[UnitCondition]] = {}
        limits = []
        for proposal, condition in cited.items():
            if isinstance(proposal, UnitCondition):
                by_worksheet.setdefault(id(self.worksheet_of(proposal)), []).append(proposal)
            else:
                limits.append(replace(proposal, condition=condition, pk=None))
        return PermitChange([self._changed(each, cited) for each in by_worksheet.values()], other_limits=limits)

    def _changed(self, proposals: list[UnitCondition], cited: Mapping[Proposal, str]) -> ChangedWorksheet:
        """Each condition is put on the answers that the one before it left. Of two alike, the tighter comes last."""
        emissions = self.worksheet_of(proposals[0])
        assert emissions
        draft, offered = self.offered_on(emissions)
        in_order = sorted(proposals, key=lambda proposal: (offered[proposal.code].rank, -proposal.amount))
        for position, proposal in enumerate(in_order):
            if condition := (conditions_on(draft) if position else offered).get(proposal.code):
                draft = draft.with_answers(condition.answers_for(proposal.amount, cited[proposal]))
        return ChangedWorksheet(self.units[proposals[0].unit_id], emissions, draft)

    def units_and_limits(self, proposals: Sequence[Proposal]) -> tuple[dict[str, EmissionUnit], list[SharedLimit]]:
        """The units that would change, by ID, and the limits that would be added, for proposals that fit."""
        by_unit: dict[str, list[UnitCondition]] = {}
        for proposal in proposals:
            if isinstance(proposal, UnitCondition):
                by_unit.setdefault(proposal.unit_id, []).append(proposal)
        limits = [proposal for proposal in proposals if isinstance(proposal, SharedLimit)]
        changed = {unit_id: self._unit_after(conditions) for unit_id, conditions in by_unit.items()}
        return changed, self.change(_as_if_cited(limits)).limits

    def _unit_after(self, conditions: list[UnitCondition]) -> EmissionUnit:
        if (key := frozenset(conditions)) not in self._units_after:
            processor_time.check()
            (unit,) = units_after(self.change(_as_if_cited(conditions)), self.tables).values()
            self._units_after[key] = unit
            self.worksheets_calculated += len(unit.by_worksheet)
        return self._units_after[key]


def _as_if_cited(proposals: Sequence[Proposal]) -> dict[Proposal, str]:
    """Each gets a condition of its own, because the same hours under one condition would be one limit together."""
    return {proposal: f"proposed {number}" for number, proposal in enumerate(proposals, 1)}
