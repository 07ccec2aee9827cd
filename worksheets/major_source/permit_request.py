"""A facility's proposed conditions as it asks for them: each worded as a permit would word it, with its effect."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, Generic

from worksheets.calc.numbers import add_up, grouped, plain, significant
from worksheets.calc.tons import Tons
from worksheets.calc.units import pretty
from worksheets.calc.worst_year import Solver
from worksheets.catalog.equipment import fuel_in_a_sentence
from worksheets.catalog.permit_conditions import PERIOD, SULFUR_LIMIT, monthly_records
from worksheets.major_source import wording
from worksheets.major_source.caps import GUIDANCE
from worksheets.major_source.counted_worksheets import HOURS
from worksheets.major_source.permit_changes import Facility, facility_with
from worksheets.major_source.proposals import Granting, Proposal, UnitCondition
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.totals import Baseline, Trial, increases
from worksheets.major_source.verdict import INCOMPLETE, MAJOR
from worksheets.major_source.worksheet_emissions import WorksheetEmissions
from worksheets.text import first_few, listed

KEEPING_RECORDS = (
    "Each month's figures would be ready by the end of the next month, and all records kept for five years."
)
_MILLION = Decimal(10**6)


@dataclass(frozen=True)
class WordedCondition:
    proposal: Proposal
    title: str  # in a few words
    requirement: str = ""
    records: str = ""
    measure: str = ""  # of the amount as it is shown and typed; blank if it takes none
    scale: Decimal = Decimal(1)  # how many of the proposal's own units make one of those
    actual: Decimal | None = None  # today's real figure, in the proposal's own units
    why_not: str = ""  # why it no longer fits, and so is not applied

    @property
    def units(self) -> str:
        return listed(first_few(self.proposal.unit_ids)) or "The whole facility"

    @property
    def amount_shown(self) -> str:
        return grouped(self.proposal.amount / self.scale)

    @property
    def actual_shown(self) -> str:
        if self.actual is None:
            return ""
        figure = grouped(significant(self.actual / self.scale, 4))
        is_a_content = isinstance(self.proposal, UnitCondition) and self.proposal.code == SULFUR_LIMIT
        return f"{figure}{self.measure}" if is_a_content else f"{figure} {self.measure} a year"

    @property
    def is_below_actual(self) -> bool:
        return self.actual is not None and self.proposal.amount < significant(self.actual, 12)


@dataclass(frozen=True)
class ConditionEffect:
    """The tons a year that one condition takes off, with all the others granted."""

    condition: WordedCondition
    tons: Tons | None  # None if it is not applied, or if we cannot tell
    is_at_worst: bool = False  # it takes nothing off the totals as counted, so this is off their worst case

    @property
    def in_words(self) -> str:
        if self.tons is None:
            return "Not applied" if self.condition.why_not else "Not known"
        figures = wording.largest_in_words(self.tons)
        return f"{figures}, at the worst case" if figures and self.is_at_worst else figures or "None"

    def to_json(self) -> dict[str, Any]:
        condition = self.condition
        return {
            "units": list(condition.proposal.unit_ids),
            "title": condition.title,
            "requirement": condition.requirement,
            "records": condition.records,
            "not_applied": condition.why_not or None,
            "effect_tons_per_yr": self.tons and {key: plain(tons) for key, tons in self.tons.items()},
            "effect_is_at_worst": self.is_at_worst,
        }


class PermitRequest(Generic[Facility]):
    """Some proposals, and the facility as it would be with them. The facility that is passed has none in force."""

    def __init__(self, facility: Facility, proposals: Sequence[Proposal], granting: Granting | None = None) -> None:
        self.facility = facility
        self.proposals = list(dict.fromkeys(proposals))
        self.granting = granting or Granting(facility)

    @cached_property
    def applied(self) -> list[Proposal]:
        return [proposal for proposal in self.proposals if not self.granting.why_not(proposal)]

    @cached_property
    def after(self) -> Facility:
        return facility_with(self.facility, *self.granting.units_and_limits(self.applied))

    @cached_property
    def conditions(self) -> list[WordedCondition]:
        return [replace(self._worded(proposal), why_not=self.granting.why_not(proposal)) for proposal in self.proposals]

    @property
    def not_applied(self) -> list[WordedCondition]:
        return [condition for condition in self.conditions if condition.why_not]

    @cached_property
    def outcome(self) -> str:
        """What the verdict would be, to stand beside the one that counts."""
        count, unfit = len(self.proposals), len(self.not_applied)
        conditions = "the proposed condition is" if count == 1 else f"the {count:,} proposed conditions are"
        outcome = f"If {conditions} granted, {self.verdict_in_words}"
        if unfit:
            outcome += f" That leaves out {unfit:,} that no longer {'fits' if unfit == 1 else 'fit'} the facility."
        return outcome

    @cached_property
    def verdict_in_words(self) -> str:
        """The end of a sentence, such as “it would be a synthetic minor source”."""
        after = self.after
        if after.verdict == MAJOR:
            over = [wording.pollutant_in_a_sentence(key) for key in after.pollutants_reached(after.totals)]
            return f"it would still be a major source, for {listed(first_few(over))}."
        if after.verdict != INCOMPLETE:
            return f"it would be {wording.headline(after).lower()}. {wording.nearest_threshold(after)}".strip()
        if any(check.reached for check in after.worst_checks):
            return "there would be no answer yet, because the worst case of what we assumed would reach a threshold."
        return "nothing that is counted would reach a threshold, but the verdict would still wait on open questions."

    @cached_property
    def shown(self) -> dict[str, Any]:
        """The request in words, as plain data. Pages and PDFs print this, and a certified summary freezes it."""
        conditions = [
            {
                "units": effect.condition.units,
                "title": effect.condition.title,
                "requirement": effect.condition.requirement,
                "records": effect.condition.records,
                "actual": effect.condition.actual_shown,
                "why_not": effect.condition.why_not,
                "effect": effect.in_words,
            }
            for effect in self.effects
        ]
        after = self.after
        totals = [
            [wording.check_label(then), now.shown, then.shown, worst.shown, plain(worst.threshold.limit)]
            for now, then, worst in zip(
                after.check(self.facility.totals), after.checks, after.worst_checks, strict=True
            )
            if worst.tons is not None
        ]
        return {"outcome": self.outcome, "conditions": conditions, "keeping_records": KEEPING_RECORDS, "totals": totals}

    @cached_property
    def effects(self) -> list[ConditionEffect]:
        return [self._effect(condition) for condition in self.conditions]

    @cached_property
    def _solver(self) -> Solver:
        return self.after.new_solver()

    def _effect(self, condition: WordedCondition) -> ConditionEffect:
        if condition.why_not or self._solver.is_spent:
            return ConditionEffect(condition, None)
        tons = self._rise_without(condition.proposal, self.after.counted_baseline)
        if is_at_worst := not tons:
            tons = self._rise_without(condition.proposal, self.after.worst_baseline)
        return ConditionEffect(condition, None if self._solver.gave_upper_bounds else tons, is_at_worst)

    def _rise_without(self, proposal: Proposal, baseline: Baseline) -> Tons:
        trial = Trial(baseline, proposal.unit_ids, self._solver)
        with_it = trial.totals({})
        if isinstance(proposal, UnitCondition):
            others = [each for each in self.applied if each.unit_ids == proposal.unit_ids and each is not proposal]
            changed, _ = self.granting.units_and_limits(others)
            return increases(with_it, trial.totals({proposal.unit_id: self.granting.units[proposal.unit_id]} | changed))
        proposed = [each for each in self.applied if isinstance(each, SharedLimit)]
        granted = dict(zip(proposed, self.after.shared_limits[len(self.facility.shared_limits) :], strict=True))
        trial.limits = [limit for limit in trial.limits if limit is not granted[proposal]]
        trial.facility_caps = [limit for limit in trial.facility_caps if limit is not granted[proposal]]
        return increases(with_it, trial.totals({}))

    def _worded(self, proposal: Proposal) -> WordedCondition:
        if isinstance(proposal, UnitCondition):
            return self._worded_on_a_worksheet(proposal)
        return _worded_cap(proposal) if proposal.pollutant else self._worded_limit(proposal)

    def _worded_on_a_worksheet(self, proposal: UnitCondition) -> WordedCondition:
        condition, emissions = self.granting.condition_of(proposal), self.granting.worksheet_of(proposal)
        amount = grouped(proposal.amount)
        if condition is None or emissions is None:
            kind = proposal.code.replace("-", " ")
            return WordedCondition(proposal, f"A condition on {kind}" + (f": {amount}" if proposal.amount else ""))
        unit = self.granting.units[proposal.unit_id]
        subject = unit.id if unit.name == unit.id else f"{unit.id} ({unit.name})"
        title = condition.title.format(amount)
        if unit.count > 1:
            subject = f"Each of the {unit.count:,} units of {subject}"
            title += ", for each" if condition.is_for_each else ""
        if part := _which_part(unit.by_worksheet, emissions, proposal):
            subject, title = f"{subject}, {part},", f"{title}, {part}"
        requirement = condition.wording.requirement.format(unit=subject, amount=amount)
        return WordedCondition(
            proposal, title, requirement, condition.wording.records, condition.measure, actual=condition.actual
        )

    def _worded_limit(self, limit: SharedLimit) -> WordedCondition:
        counts = (self.granting.units[unit_id].count for unit_id in limit.unit_ids if unit_id in self.granting.units)
        is_several = len(limit.unit_ids) > 1 or sum(counts) > 1
        subject = listed(list(limit.unit_ids)) + (", all together," if is_several else "")
        title = f"At most {limit.in_words} a year" + (", for all together" if is_several else "")
        if limit.unit == HOURS:
            requirement = f"{subject} shall run no more than {limit.in_words} {PERIOD}."
            records = monthly_records("each unit's hours, from an hour meter or a daily log")
            return WordedCondition(limit, title, requirement, records, "hours")
        is_gas = limit.unit == "ft3"
        return WordedCondition(
            limit,
            title,
            requirement=f"{subject} shall burn no more than {limit.in_words} {PERIOD}.",
            records=monthly_records("the fuel burned, from meters or delivery records"),
            measure="million ft³" if is_gas else pretty(limit.unit),
            scale=_MILLION if is_gas else Decimal(1),
            actual=actual_fuel(self.granting.worksheets_under(limit), limit.unit),
        )


def actual_fuel(burning: Sequence[WorksheetEmissions], measure: str) -> Decimal | None:
    """What these really burn in a year, all together. None unless each of their worksheets says."""
    amounts = []
    for emissions in burning:
        sheet = emissions.worksheet.fill()
        if sheet is None or (stated := sheet.result.actual_fuel) is None or stated.unit != measure:
            return None
        amounts.append(stated.value * emissions.worksheet.count)
    return add_up(amounts) if amounts else None


def _worded_cap(cap: SharedLimit) -> WordedCondition:
    subject = listed(list(cap.unit_ids)) or "The whole facility"
    together = ", all together," if len(cap.unit_ids) > 1 else ""
    records = monthly_records("the tons emitted, worked out from the fuel and materials used")
    return WordedCondition(
        cap,
        title=f"At most {cap.in_words} a year",
        requirement=f"{subject}{together} shall emit no more than {cap.in_words} {PERIOD}.",
        records=f"{records} {GUIDANCE}",
        measure="tons",
    )


def _which_part(
    all_of_them: Sequence[WorksheetEmissions], emissions: WorksheetEmissions, proposal: UnitCondition
) -> str:
    """Which of a unit's fuels or processes is meant, if it has several."""
    if len(all_of_them) == 1:
        return ""
    if proposal.fuel:
        return f"on {fuel_in_a_sentence(proposal.fuel)}"
    assert emissions.worksheet.form
    number = f" {proposal.number}" if proposal.number > 1 else ""
    return f"for what is on its {emissions.worksheet.form.title.lower()}{number}"
