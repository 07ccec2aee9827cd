"""Finding the plan.

1. Require the controls that the plant already has, and its cleanest fuel.
2. For each pollutant that could still reach its threshold, hold its sources to one share of their capacity.
3. Give back whatever room a later limit has made for an earlier one, and for sulfur.
4. Drop each condition that "minor" does not need, and tighten the rest if that has used up the margin.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal

from worksheets import processor_time
from worksheets.calc.search import largest_that_fits
from worksheets.major_source.permit_options import pollutants_over
from worksheets.major_source.permit_request import PermitRequest
from worksheets.major_source.plan.options import Kind, PlanOption, cap_option, options_on
from worksheets.major_source.plan.sources import MOST_UNITS, Sources, units_to_consider
from worksheets.major_source.plan.trials import Amounts, OutOfWork, PlanTrials, proposals_of, restricts
from worksheets.major_source.proposals import Granting
from worksheets.major_source.summary import Summary
from worksheets.major_source.verdict import MINOR

USUAL_MARGIN = Decimal(10)  # percent
_SHARES = 10**6  # the steps between none of a unit's capacity and all of it
_SECONDS_TO_SHOW_IT = 0.6
_CUT_SHORT = "It was too much work to find a plan for this facility."
_TANGLED = "The facility's shared limits overlap in too many ways for us to find a plan."
_IS_MINOR = "It is already a minor source, so it needs no condition."
_NOTHING_TO_LIMIT = (
    "Nothing that is counted reaches a threshold, even at worst, so no condition would help. "
    "The verdict waits on its open questions."
)


@dataclass(frozen=True)
class Plan:
    request: PermitRequest[Summary] | None  # None if there is no plan
    why_none: str = ""
    was_cut_short: bool = False  # if there is a plan all the same, it is enough but may restrict more than it must


def find_plan(summary: Summary, margin_percent: Decimal = USUAL_MARGIN) -> Plan:
    """Conditions under which no threshold is reached at worst. Whatever is already proposed plays no part."""
    if summary.verdict == MINOR:
        return Plan(None, _IS_MINOR)
    if summary.totals_are_upper_bounds:
        return Plan(None, _TANGLED, was_cut_short=True)
    facility = replace(summary, proposals=()) if summary.proposals else summary
    granting = Granting(facility)
    search, is_finished = None, False
    with suppress(processor_time.OutOfTime, OutOfWork), processor_time.keeping_back(_SECONDS_TO_SHOW_IT):
        search = _Search(facility, granting, margin_percent)
        search.run()
        is_finished = True
    if search and search.enough:
        return Plan(PermitRequest(facility, proposals_of(search.enough), granting), was_cut_short=not is_finished)
    return Plan(None, _NOTHING_TO_LIMIT if is_finished else _CUT_SHORT, was_cut_short=not is_finished)


class _Search:
    def __init__(self, facility: Summary, granting: Granting, margin_percent: Decimal) -> None:
        self.facility = facility
        self.margin = margin_percent
        self.enough: Amounts = {}  # the best set so far that makes it minor
        self.too_high = pollutants_over(facility, Decimal(0))
        units = units_to_consider(facility, self.too_high)
        self.trials = PlanTrials(facility, units, granting)
        options = [option for unit in units[:MOST_UNITS] for option in options_on(unit, granting)]
        self.first_choices = {option: option.least for option in options if option.kind in (Kind.CONTROLS, Kind.SULFUR)}
        self.sources = Sources(facility, units, self.trials.units_under(self.first_choices), options, self.too_high)
        self.unbounded_ids = self.trials.outcome(self.first_choices).unbounded_ids  # which no condition can help

    def run(self) -> None:
        amounts: Amounts = self.first_choices
        lowered_for: dict[PlanOption, str] = {}  # the last pollutant for which each limit was lowered
        settled = set()
        while pollutant := self._furthest_over(amounts):
            if pollutant in settled:
                raise OutOfWork
            settled.add(pollutant)
            lower = self._within_margin(amounts, pollutant)
            lowered_for |= {option: pollutant for option in lower if lower[option] != amounts.get(option)}
            amounts = lower
        self.enough = amounts
        for pollutant in list(dict.fromkeys(lowered_for.values()))[:-1]:
            self._loosen([option for option in lowered_for if lowered_for[option] == pollutant])
        self._loosen([option for option in self.enough if option.kind == Kind.SULFUR])
        fair = self.enough
        self._prune()
        while self._restore_margin(fair):
            self._prune()

    def _furthest_over(self, amounts: Amounts) -> str:
        """The pollutant that is furthest over its threshold at worst. Blank if none reaches one."""
        excess = {key: self.facility.excess({key: tons}) for key, tons in self.trials.outcome(amounts).at_worst.items()}
        return max((key for key in excess if excess[key] > 0), key=excess.__getitem__, default="")

    def _excess(self, amounts: Amounts, pollutant: str) -> Decimal:
        """Zero or less if its total is within the margin, and its worst case is under the threshold."""
        outcome = self.trials.outcome(amounts)
        counted, at_worst = (
            {pollutant: tons.get(pollutant, Decimal(0))} for tons in (outcome.counted, outcome.at_worst)
        )
        return max(self.facility.excess(counted, self.margin), self.facility.excess(at_worst))

    def _within_margin(self, amounts: Amounts, pollutant: str) -> Amounts:
        """The first set of limits that the plant could live with; or else the widest that works; or else a cap."""
        found = None
        for options in self.sources.likely_sets(pollutant):
            if lower := self._lowered(amounts, options, pollutant):
                found = lower
                if not any(option.is_tight(lower[option]) for option in options if option in lower):
                    break
        if found := found or self._lowered(amounts, self.sources.widest_set(pollutant), pollutant):
            return found
        cap, tons = cap_option(self.facility, pollutant, self.margin)
        return {**amounts, cap: tons}

    def _lowered(self, amounts: Amounts, options: Sequence[PlanOption], pollutant: str) -> Amounts | None:
        """With these options at the largest share that brings one pollutant within the margin, if any does."""

        def at(share: Decimal) -> Amounts:
            lower = {option: min(option.amount_at(share), amounts.get(option, option.most)) for option in options}
            return {**amounts, **lower}

        return _largest_share(at, lambda tried: self._excess(tried, pollutant)) if options else None

    def _loosen(self, options: Sequence[PlanOption]) -> None:
        """Raise these amounts as far as they can go, with no pollutant leaving its margin or going further past it."""
        amounts = self.enough
        if not (options := [option for option in options if option.kind != Kind.CAP]):
            return
        allowed = {pollutant: max(self._excess(amounts, pollutant), Decimal(0)) for pollutant in self.too_high}

        def at(share: Decimal) -> Amounts:
            return {**amounts, **{option: max(option.amount_at(share), amounts[option]) for option in options}}

        def excess(tried: Amounts) -> Decimal:
            outcome = self.trials.outcome(tried)
            past_margin = (self._excess(tried, pollutant) - most for pollutant, most in allowed.items())
            return max([self.facility.excess(outcome.at_worst), *past_margin])

        self.enough = _largest_share(at, excess) or amounts

    def _is_enough(self, amounts: Amounts) -> bool:
        outcome = self.trials.outcome(amounts)
        return outcome.unbounded_ids <= self.unbounded_ids and self.facility.excess(outcome.at_worst) <= 0

    def _prune(self) -> None:
        """Try without each condition: the most restrictive kind first, and within a kind the smallest unit first."""
        self.enough = {option: amount for option, amount in self.enough.items() if restricts(option, amount)}
        while True:
            before = len(self.enough)
            for dropped in sorted(self.enough, key=lambda option: option.kind)[::-1]:
                without = {option: amount for option, amount in self.enough.items() if option is not dropped}
                if self._is_enough(without):
                    self.enough = without
            if len(self.enough) == before:
                return

    def _restore_margin(self, fair: Amounts) -> bool:
        """Tighten the limits that are left, to no less than today's use or half of a fair share. True if any was."""
        before = self.enough
        for pollutant in self.too_high:
            if self._excess(self.enough, pollutant) <= 0:
                continue
            options = [option for option in self.enough if self._would_lower(option, pollutant)]
            lower = self._lowered(self.enough, options, pollutant)
            if lower and not any(self._is_too_tight(option, lower[option], fair[option]) for option in options):
                self.enough = lower
        return self.enough != before

    def _would_lower(self, option: PlanOption, pollutant: str) -> bool:
        if option.kind == Kind.SULFUR:
            return self._excess({**self.enough, option: option.least}, pollutant) < self._excess(self.enough, pollutant)
        return option.kind in (Kind.USE, Kind.HOURS) and self.sources.is_behind(option, pollutant)

    def _is_too_tight(self, option: PlanOption, amount: Decimal, fair: Decimal) -> bool:
        return amount < fair / 2 or (option.is_tight(amount) and not option.is_tight(fair))


def _largest_share(at: Callable[[Decimal], Amounts], excess: Callable[[Amounts], Decimal]) -> Amounts | None:
    steps = largest_that_fits(lambda steps: excess(at(Decimal(steps) / _SHARES)), 0, _SHARES)
    return None if steps is None else at(Decimal(steps) / _SHARES)
