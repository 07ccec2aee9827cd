"""The what-if: the permit conditions that would keep a facility minor. Nothing here changes a worksheet.

Each offer is the facility calculated again on other answers, and entering the offer stores those same answers.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from worksheets import processor_time
from worksheets.calc.numbers import grouped, rounded_down
from worksheets.calc.search import largest_that_fits
from worksheets.catalog.permit_conditions import HOURS as HOURS_CONDITION
from worksheets.catalog.permit_conditions import PermitCondition
from worksheets.major_source.counted_worksheets import HOURS, CountedWorksheet
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.permit_changes import (
    ChangedWorksheet,
    PermitChange,
    facility_with,
    offered_conditions,
    units_after,
)
from worksheets.major_source.shared_limits import SharedLimit, amount_in_words
from worksheets.major_source.summary import Summary
from worksheets.major_source.totals import Trial, tons_by_unit
from worksheets.major_source.verdict import INCOMPLETE, MAJOR, MINOR
from worksheets.major_source.wording import pollutant_in_a_sentence
from worksheets.major_source.worksheet_emissions import WorksheetEmissions
from worksheets.text import capitalized, first_few, listed

BACKUP, SHARED = "backup-fuel", "shared-cap"  # the codes of the two options that no form offers by itself
_SOME_CONDITION = "what-if"  # stands for the permit condition's number, until there is one
_SECONDS_TO_SHOW_OFFERS = 0.3
_HEAT = "MMBtu"  # the one unit of measure that fits every fuel


@dataclass(frozen=True)
class PermitOption:
    """One kind of permit condition on the chosen units, before its amount is chosen."""

    code: str
    title: str  # with {} where the amount goes
    rank: int  # the lower, the less it restricts the plant
    change: Callable[[Decimal, str], PermitChange]  # for an amount and the permit condition's number
    label: str = ""  # of the amount; blank if it takes none, as a low-NOx burner does not
    least: Decimal = Decimal(0)
    most: Decimal = Decimal(0)
    step: Decimal = Decimal(1)
    shown: Callable[[Decimal], str] = grouped
    digits: int = 4  # the significant figures to which the amount is rounded down
    shuts_down: bool = False  # at its least amount, the units could hardly run


@dataclass(frozen=True)
class PermitOffer:
    """An option at one amount, with the facility as it would then be."""

    option: PermitOption
    amount: Decimal  # the most that keeps the facility minor; or, if no amount does, the least that there can be
    is_enough: bool
    change: PermitChange
    after: Summary
    pollutants_over: Sequence[str] = ()  # before the change

    @property
    def title(self) -> str:
        return self.option.title.format(self.option.shown(self.amount))

    @property
    def units(self) -> str:
        if self.change.limit:
            return listed(first_few(self.change.limit.unit_ids))
        return listed(first_few(list(dict.fromkeys(changed.unit.id for changed in self.change.worksheets))))

    @property
    def outcome(self) -> str:
        after = self.after
        figures = [
            f"{pollutant_in_a_sentence(pollutant)} would be {after.show(pollutant, after.totals)}"
            for pollutant in self.pollutants_over[:3]
            if pollutant in after.totals
        ]
        verdict = {
            MAJOR: "The facility would still be a major source.",
            MINOR: f"The facility would be {after.headline.lower()}.",
            INCOMPLETE: "The verdict would still wait on open questions.",
        }[after.verdict]
        return f"{capitalized(listed(figures))} tons a year. {verdict}" if figures else verdict

    @property
    def changes_form(self) -> bool:
        """Whether some unit must leave its agency's form, which has no place for the condition."""
        return bool(self.change.moved_unit_ids)

    @property
    def as_fuel(self) -> list[tuple[str, str]]:
        """For a limit on hours, each unit's ID with the fuel that one such unit would burn in those hours."""
        if self.option.code not in (HOURS_CONDITION, BACKUP):
            return []
        return [
            (changed.unit.id, amount_in_words(*burned))
            for changed in self.change.worksheets
            if not changed.before.worksheet.is_process and (burned := fuel_burned_in(changed.before, self.amount))
        ]


class _Candidate(NamedTuple):
    """A permit condition that one worksheet's form offers."""

    unit: EmissionUnit
    emissions: WorksheetEmissions
    draft: CountedWorksheet  # the worksheet, on a form that can take the condition
    condition: PermitCondition


class WhatIf:
    """Tries permit conditions on the chosen units, to bring every total to a margin below its threshold."""

    def __init__(self, summary: Summary, picked: Sequence[EmissionUnit], margin_percent: Decimal) -> None:
        self.summary = summary
        self.picked = picked
        self.margin = margin_percent
        self.pollutants_over = pollutants_over(summary, margin_percent)
        self._solver = summary.new_solver()
        self.tried_every_option = True

    def offers(self, only: str = "") -> list[PermitOffer]:
        """Those that lower a pollutant which is too high, or `only` the one with this code.

        The ones that are enough come first, and the least restrictive first among them. If the budget of work or a
        visitor's time runs out, these are the offers found so far, and `tried_every_option` is False.
        """
        helpful = []
        self.tried_every_option = False
        with suppress(processor_time.OutOfTime), processor_time.keeping_back(_SECONDS_TO_SHOW_OFFERS):
            options = [option for option in self.options() if only in ("", option.code)]
            for option in sorted(options, key=lambda option: option.rank):
                if self._solver.is_spent:
                    break
                if (offer := self.solve(option)) and self._helps(offer.after):
                    helpful.append(offer)
            else:
                self.tried_every_option = not self._solver.gave_upper_bounds
        # Shutting the units down is no offer if even that is not enough. A cleaner fuel or burner may be part of one.
        worthwhile = [offer for offer in helpful if offer.is_enough or not offer.option.shuts_down]
        return sorted(worthwhile, key=lambda offer: not offer.is_enough)

    def options(self) -> list[PermitOption]:
        by_code: dict[str, list[_Candidate]] = {}
        for candidate in self._candidates():
            by_code.setdefault(candidate.condition.code, []).append(candidate)
        options = [_same_condition_on_each(candidates) for candidates in by_code.values()]
        on_dirtier_fuels = [candidate for candidate in by_code.get(HOURS_CONDITION, ()) if self._is_dirtier(candidate)]
        if on_dirtier_fuels:
            title = "At most {} hours a year on the dirtier fuel alone"
            options.append(replace(_same_condition_on_each(on_dirtier_fuels), code=BACKUP, title=title, rank=20))
        if shared := self._shared_fuel_limit():
            options.append(shared)
        return options

    def solve(self, option: PermitOption, *, at_worst_too: bool = True) -> PermitOffer | None:
        """The option at the largest amount that is enough. None if it leaves no amount to choose."""
        if not option.label:
            return self.offer_at(option, Decimal(0), is_enough=self._excess(option, Decimal(0), at_worst_too) <= 0)
        least, most = int(option.least / option.step), int(option.most / option.step)
        if least >= most:
            return None
        steps = largest_that_fits(lambda steps: self._excess(option, steps * option.step, at_worst_too), least, most)
        if steps is None:
            return self.offer_at(option, option.least, is_enough=False)
        return self.offer_at(option, max(option.least, rounded_down(steps * option.step, option.digits)))

    def offer_at(
        self, option: PermitOption, amount: Decimal, is_enough: bool = True, condition: str = _SOME_CONDITION
    ) -> PermitOffer:
        change = option.change(amount, condition)
        after = facility_with(self.summary, units_after(change, self.summary.tables), change.limits)
        return PermitOffer(option, amount, is_enough, change, after, self.pollutants_over)

    def _excess(self, option: PermitOption, amount: Decimal, at_worst_too: bool) -> Decimal:
        """Zero or less if the totals are within the margin, and their worst case is under the thresholds."""
        change = option.change(amount, _SOME_CONDITION)
        changed, limits = units_after(change, self.summary.tables), change.limits
        past_margin = self.summary.excess(self._counted_trial.totals(changed, limits), self.margin)
        if not at_worst_too:
            return past_margin
        return max(past_margin, self.summary.excess(self._worst_trial.totals(changed, limits)))

    @cached_property
    def _counted_trial(self) -> Trial:
        return Trial(self.summary.counted_baseline, [unit.id for unit in self.picked], self._solver)

    @cached_property
    def _worst_trial(self) -> Trial:
        return Trial(self.summary.worst_baseline, [unit.id for unit in self.picked], self._solver)

    def _helps(self, after: Summary) -> bool:
        cases = ((self.summary.totals, after.totals), (self.summary.worst_totals, after.worst_totals))
        return any(
            then.get(pollutant, 0) < now.get(pollutant, 0) * Decimal("0.999")
            for now, then in cases
            for pollutant in self.pollutants_over
        )

    def _candidates(self) -> Iterator[_Candidate]:
        for unit in self.picked:
            for emissions in unit.by_worksheet:
                draft, conditions = offered_conditions(emissions, self.summary.tables)
                for condition in conditions.values():
                    yield _Candidate(unit, emissions, draft, condition)

    def _is_dirtier(self, candidate: _Candidate) -> bool:
        """True unless this is the unit's cleanest fuel for the pollutant furthest over its threshold."""
        fuels = [emissions for emissions in candidate.unit.by_fuel if emissions.tons]
        if len(fuels) < 2 or candidate.emissions.worksheet.is_process or not self.pollutants_over:
            return False
        pollutant = self.pollutants_over[0]
        cleanest = min(fuels, key=lambda fuel: fuel.worst.tons.get(pollutant, 0) / fuel.worst.hours)
        return candidate.emissions is not cleanest

    def _shared_fuel_limit(self) -> PermitOption | None:
        """One limit on all the fuel that the chosen units burn between them."""
        units = [unit for unit in self.picked if _fuels_with_heat(unit)]
        burning = [emissions for unit in units for emissions in _fuels_with_heat(unit)]
        if not burning:
            return None
        fuel, measure = _common_fuel_and_measure(burning)
        limit = SharedLimit(tuple(unit.id for unit in units), Decimal(0), measure, condition="", fuel=fuel)
        is_several = sum(unit.count for unit in units) > 1
        return PermitOption(
            code=SHARED,
            title="At most {} a year, for all together" if is_several else "At most {} a year",
            rank=30,
            change=lambda amount, condition: PermitChange(limit=replace(limit, amount=amount, condition=condition)),
            label=f"Amount that the permit allows a year, in {measure}",
            least=Decimal(1),
            most=sum((emissions.counted.uses[measure] for emissions in burning), Decimal(0)),
            shown=lambda amount: replace(limit, amount=amount).in_words,
            shuts_down=True,
        )


def pollutants_over(summary: Summary, margin_percent: Decimal) -> list[str]:
    """The pollutants that are past the margin, or that reach a threshold at worst. The furthest over comes first."""
    excess = {}
    for pollutant, at_worst in summary.worst_totals.items():
        past_margin = summary.excess({pollutant: summary.totals.get(pollutant, Decimal(0))}, margin_percent)
        excess[pollutant] = max(past_margin, summary.excess({pollutant: at_worst}))
    return sorted((pollutant for pollutant in excess if excess[pollutant] > 0), key=lambda key: -excess[key])


def largest_sources(summary: Summary, ranked: Sequence[EmissionUnit], margin_percent: Decimal) -> list[EmissionUnit]:
    """The units to limit first: for each pollutant that is too high, enough that the rest use half of what is
    allowed.
    """
    at_worst = tons_by_unit(ranked, (), summary.worst_case, fugitives=summary.fugitives_at_worst)
    chosen: set[str] = set()
    for pollutant in pollutants_over(summary, margin_percent):
        half_of_allowed = (summary.strictest_threshold_of(pollutant) or 0) * (1 - margin_percent / 100) / 2
        from_the_rest = summary.worst_totals[pollutant]
        for unit, tons in sorted(zip(ranked, at_worst, strict=True), key=lambda pair: -pair[1].get(pollutant, 0)):
            if from_the_rest <= half_of_allowed or not tons.get(pollutant):
                break
            chosen.add(unit.id)
            from_the_rest -= tons[pollutant]
    return [unit for unit in ranked if unit.id in chosen]


def fuel_burned_in(emissions: WorksheetEmissions, hours: Decimal) -> tuple[Decimal, str] | None:
    """What one of the identical units burns in so many hours, rounded down, with its unit of measure."""
    uses = emissions.counted.uses
    measure = min(uses.keys() - {HOURS, _HEAT}, default=_HEAT)
    if measure not in uses:
        return None
    hourly = uses[measure] / emissions.worksheet.unit.count / emissions.hours
    return rounded_down(hourly * min(hours, emissions.hours), 4), measure


def _fuels_with_heat(unit: EmissionUnit) -> list[WorksheetEmissions]:
    return [emissions for emissions in unit.by_fuel if _HEAT in emissions.counted.uses]


def _common_fuel_and_measure(burning: Sequence[WorksheetEmissions]) -> tuple[str, str]:
    """Their one fuel, with its own unit of measure. For several fuels, a blank and MMBtu."""
    fuels = {emissions.worksheet.unit.fuel for emissions in burning}
    measures = set.intersection(*(set(emissions.counted.uses) for emissions in burning)) - {_HEAT, HOURS}
    if len(fuels) == 1 and measures:
        return min(fuels), min(measures)
    return "", _HEAT


def _same_condition_on_each(candidates: list[_Candidate]) -> PermitOption:
    """One kind of condition, at the same amount, on every worksheet that is not already held to less."""

    def change(amount: Decimal, cited: str) -> PermitChange:
        return PermitChange(
            [
                ChangedWorksheet(unit, emissions, draft.with_answers(condition.answers_for(amount, cited)))
                for unit, emissions, draft, condition in candidates
                if not condition.label or amount < condition.most
            ]
        )

    first = candidates[0].condition
    is_several = len({candidate.unit.id for candidate in candidates}) > 1 or candidates[0].draft.unit.count > 1
    title = first.title
    if not first.label and any(candidate.condition.title != title for candidate in candidates):
        title = "A permit that requires their controls"
    return PermitOption(
        code=first.code,
        title=f"{title}, for each" if is_several and first.is_for_each else title,
        rank=first.rank,
        change=change,
        label=first.label,
        least=first.least,
        most=max(candidate.condition.most for candidate in candidates),
        step=first.step,
        digits=first.digits,
        shuts_down=first.is_for_each,
    )
