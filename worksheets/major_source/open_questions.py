"""What a verdict turns on: the few questions that would settle an incomplete one, or overturn a major one."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from worksheets.calc import tons as totals
from worksheets.calc.claims import Assumption
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import grouped, rounded_down, significant
from worksheets.calc.search import largest_that_fits
from worksheets.calc.tons import Tons
from worksheets.calc.worst_year import OperatingScenario
from worksheets.catalog.regulations import regulations
from worksheets.major_source import location_questions
from worksheets.major_source.claim_effects import Weigher, in_a_sentence, rises
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.totals import WORST, Baseline, Trial, tons_by_entry
from worksheets.major_source.verdict import INCOMPLETE, MAJOR
from worksheets.major_source.worksheet_emissions import WorksheetEmissions, at_best, worksheet_emissions
from worksheets.text import first_few, listed

if TYPE_CHECKING:
    from worksheets.major_source.summary import Summary

LISTED_CATEGORY, ONE_LIMIT = "listed_category", "one-limit"  # facts of the facility, not of a unit
_MOST_FOR_A_BREAK_EVEN, _STEPS = 40, 100_000
_HAIR = Decimal("1e-30")


@dataclass
class OpenQuestion:
    """One question, for all the units of which it can be asked alike."""

    assumption: Assumption
    members: list[tuple[EmissionUnit, WorksheetEmissions | None]] = field(default_factory=list)
    moves: dict[str, Decimal] = field(default_factory=dict)  # tons a year by which its other case changes the totals
    outcome: str = ""  # what the other case would do, and the break-even if there is one
    limit: SharedLimit | None = None  # that a "yes" would enter

    @cached_property
    def unit_ids(self) -> list[str]:
        """Not to be read until every member is added."""
        return list(dict.fromkeys(each.id for each, _ in self.members))

    @cached_property
    def about(self) -> str:
        """A short mark of which units and fuels it is asked of."""
        fuels = sorted({share.filing.unit.fuel for _, share in self.members if share})
        return hashlib.sha256(repr((sorted(self.unit_ids), fuels)).encode()).hexdigest()

    @property
    def units(self) -> str:
        return listed(first_few(self.unit_ids)) if self.members else "The facility"

    @property
    def message(self) -> str:
        return f"{self.assumption.message} {self.outcome}".strip()

    def to_json(self) -> Iterator[dict[str, str]]:
        said = {"code": self.assumption.code, "message": self.message, "question": self.assumption.question}
        return ({"unit": unit_id, **said} for unit_id in self.unit_ids or [""])

    def add(self, entry: EmissionUnit, share: WorksheetEmissions | None, moves: Tons) -> None:
        self.members.append((entry, share))
        for key, tons in moves.items():
            self.moves[key] = self.moves.get(key, Decimal(0)) + tons


def turns_of(summary: "Summary") -> list[OpenQuestion]:
    if summary.verdict == INCOMPLETE:
        open_matter = [OpenQuestion(summary.open_matter)] if summary.open_matter else []
        return [
            *open_matter,
            *_of_the_place(location_questions.could_make_it_major(summary)),
            *_open_questions(summary),
        ]
    if summary.verdict == MAJOR:
        return [*_of_the_place(location_questions.could_make_it_minor(summary)), *_could_overturn(summary)]
    return []


def _of_the_place(questions: list[tuple[Assumption, str]]) -> list[OpenQuestion]:
    return [OpenQuestion(assumption, outcome=outcome) for assumption, outcome in questions]


def excess(summary: "Summary", tons: Tons, margin_percent: Decimal = Decimal(0)) -> Decimal:
    """How far the nearest pollutant is past its ceiling, as a fraction of it. A threshold itself may not be reached."""
    room = 1 - margin_percent / 100
    over = (tons[key] / (limit * room) - 1 for key in tons if (limit := summary.ceiling_of(key)))
    nearest = max(over, default=Decimal(-1))
    return _HAIR if nearest == 0 and not margin_percent else nearest


def _open_questions(summary: "Summary") -> list[OpenQuestion]:
    at_risk = summary.reached_in(summary.worst_totals)
    turns = _all_that_could_raise(summary, at_risk)
    unbounded = sorted((turn for turn in turns if turn.assumption.unbounded), key=lambda turn: turn.unit_ids)
    # The weightiest first, until what the rest could add fits under every threshold.
    over = {key: summary.worst_totals[key] - (summary.threshold_of(key) or 0) for key in at_risk}
    needed = []
    for turn in sorted((turn for turn in turns if not turn.assumption.unbounded), key=_by_weight(summary, at_risk)):
        if any(over[key] >= 0 for key in turn.moves if key in over):
            needed.append(turn)
            over = {key: tons - turn.moves.get(key, 0) for key, tons in over.items()}
    if at_risk and not needed:  # they matter only in combination
        needed = [turn for turn in turns if not turn.assumption.unbounded]
    for turn in needed:
        _explain(summary, turn, at_risk, "At worst", 1)
    return [*needed, *unbounded]


def _all_that_could_raise(summary: "Summary", at_risk: list[str]) -> list[OpenQuestion]:
    weigher = Weigher(summary)

    def of_units(run: Sequence[EmissionUnit]) -> _Turns:
        turns = _Turns()
        for each in run:
            _add_what_could_raise(turns, each, weigher, at_risk, asks_category=summary.counts_fugitives is None)
        return turns

    key = ("could raise", tuple(at_risk), summary.counts_fugitives)
    return _merged(summary.by_block(key, of_units, everything=True, weighs=True))


def _add_what_could_raise(
    turns: "_Turns", each: EmissionUnit, weigher: Weigher, at_risk: list[str], *, asks_category: bool
) -> None:
    for doubt in each.doubts:
        in_full = {} if doubt.assumption.unbounded else tons_by_entry([each], (), WORST, fugitives=True)[0]
        turns.of(doubt.assumption, None).add(each, None, in_full)
    for share in each.shares:
        for doubt in share.doubts:
            if doubt.assumption.unbounded:
                turns.of(doubt.assumption, share).add(each, share, {})
            elif doubt.worst and any(doubt.worst.tons.get(key, 0) > share.tons.get(key, 0) for key in at_risk):
                turns.of(doubt.assumption, share).add(each, share, weigher.rise(each, share, doubt.worst))
        if share.is_fugitive and asks_category and any(key in share.worst.tons for key in at_risk):
            uncounted = tons_by_entry([replace(each, shares=[share])], (), WORST, fugitives=False)[0]
            turns.of(_category(), None).add(each, share, rises(uncounted, share.worst.tons))


def _could_overturn(summary: "Summary") -> list[OpenQuestion]:
    reached = summary.reached_in(summary.totals)
    if _is_beyond_hope(summary):
        return []
    hopes = summary.by_block(("hopes", tuple(reached)), lambda run: _hopes(run, reached, summary.tables))
    turns, pooled = _merged(each for each, _ in hopes), list(_perhaps_one_limit(summary, reached))
    if not turns and not pooled:
        return []
    best = {share: mode for _, modes in hopes for share, mode in modes.items()}
    limits = [*summary.limits, *(turn.limit for turn in pooled if turn.limit)]
    years = tons_by_entry(
        summary.entries, limits, lambda s: best.get(id(s), s.counted), fugitives=bool(summary.counts_fugitives)
    )
    if summary.reached_in(totals.total(years)):
        return []
    found = sorted([*turns, *pooled], key=_by_weight(summary, reached))
    for turn in found:
        _explain(summary, turn, reached, "If it is" if turn.limit else "At best", -1)
    return found


def _is_beyond_hope(summary: "Summary") -> bool:
    """Whether the units that no answer could lower reach a threshold by themselves."""

    def is_fixed(each: EmissionUnit) -> bool:
        return each.id not in summary.limited and not any(s.amount_limits or _hopes_for(s) for s in each.shares)

    fixed = summary.by_block("fixed", lambda run: totals.subtotal(e.tons for e in run if is_fixed(e)), weighs=True)
    return bool(summary.reached_in(totals.total(fixed)))


def _hopes_for(share: WorksheetEmissions) -> list[Assumption]:
    return [doubt.assumption for doubt in share.doubts if doubt.assumption.best or doubt.assumption.at_least]


def _hopes(
    run: Sequence[EmissionUnit], reached: list[str], tables: Tables
) -> tuple["_Turns", dict[int, OperatingScenario]]:
    """The assumptions that could lower a pollutant; and each share, by its identity, with its own at their best."""
    turns, best = _Turns(), {}
    for each in run:
        for share in each.shares:
            if not (hopes := _hopes_for(share)) or not any(share.tons.get(key) for key in reached):
                continue
            best[id(share)] = at_best(share, hopes, tables)
            for hope in hopes:
                mode = best[id(share)] if len(hopes) == 1 else at_best(share, [hope], tables)
                if any(key in reached for key in rises(mode.tons, share.tons)):
                    turns.of(hope, share).add(each, share, rises(mode.tons, share.tons))
    return turns, best


def _merged(runs: Iterable["_Turns"]) -> list[OpenQuestion]:
    """New turns, since those of a run are remembered."""
    merged = _Turns()
    for turns in runs:
        for key, turn in turns.items():
            whole = merged.setdefault(key, OpenQuestion(turn.assumption))
            whole.members += turn.members
            whole.moves = totals.subtotal([whole.moves, turn.moves])
    return list(merged.values())


def _perhaps_one_limit(summary: "Summary", reached: list[str]) -> Iterator[OpenQuestion]:
    """The same amount under the same condition on several units, each of which has been allowed all of it."""
    alike: dict[SharedLimit, list[tuple[EmissionUnit, WorksheetEmissions]]] = {}
    for each in summary.entries:
        for share in each.fuels:
            for amount, unit, condition, together in share.amount_limits:
                if together is None:
                    limit = SharedLimit((), amount, unit, condition, share.filing.unit.fuel)
                    alike.setdefault(limit, []).append((each, share))
    for limit, members in alike.items():
        limit = replace(limit, unit_ids=tuple(sorted(each.id for each, _ in members)))
        if sum(share.filing.count for _, share in members) < 2:
            continue
        moves = rises(Trial(summary.as_counted, limit.unit_ids).totals({}, [limit]), summary.totals)
        if any(key in reached for key in moves):
            message = f"Each is allowed the whole {limit.in_words} of permit condition “{limit.condition}”."
            assumption = Assumption(
                "limit-for-each", message, "Is that one limit for all of them together?", fact=ONE_LIMIT
            )
            yield OpenQuestion(assumption, list(members), moves, limit=limit)


def _explain(summary: "Summary", turn: OpenQuestion, keys: list[str], lead: str, sign: int) -> None:
    if moved := [key for key in keys if key in turn.moves]:
        key = max(moved, key=lambda key: turn.moves[key] / (summary.threshold_of(key) or 1))
        other = {key: max(Decimal(0), summary.totals.get(key, 0) + sign * turn.moves[key])}
        turn.outcome = f"{lead}, {in_a_sentence(key)} would be {summary.show(key, other)} tons a year."
    turn.outcome = f"{turn.outcome} {_break_even(summary, turn)}".strip()


def _break_even(summary: "Summary", turn: OpenQuestion) -> str:
    scale = turn.assumption.scale
    if scale is None or len(turn.members) > _MOST_FOR_A_BREAK_EVEN:
        return ""
    step = (scale.most - scale.least) / _STEPS

    def answered(steps: int) -> dict[str, EmissionUnit]:
        changed: dict[str, EmissionUnit] = {}
        for each, share in turn.members:
            assert share
            figure = significant(scale.least + step * steps, 12)
            on_record: dict[str, Any] = {turn.assumption.fact: figure}
            filing = share.filing.with_answers({scale.key: f"{figure:f}{scale.unit}"})
            filing = replace(filing, unit=replace(filing.unit, **on_record))
            changed[each.id] = changed.get(each.id, each).with_share(share, worksheet_emissions(filing, summary.tables))
        return changed

    def search(baseline: Baseline) -> int | None:
        trial = Trial(baseline, turn.unit_ids)
        return largest_that_fits(lambda steps: excess(summary, trial.totals(answered(steps))), 0, _STEPS)

    lead, found = "It is minor", search(summary.at_worst) if summary.is_complete else None
    if found is None:
        lead, found = "What is counted reaches no threshold", search(summary.as_counted)
    if found is None or found == _STEPS:
        return ""
    figure = scale.least + step * found
    return f"{lead} if {scale.name} is under {grouped(rounded_down(figure, 2 if figure < 1 else 3))}{scale.unit}."


def _category() -> Assumption:
    return Assumption(
        "listed-category",
        "Its emissions are fugitive. Those count toward every threshold only in the categories that "
        f"{regulations()['fugitives']['citation']} lists.",
        "Is the facility in one of the listed categories?",
        fact=LISTED_CATEGORY,
    )


def _by_weight(summary: "Summary", keys: list[str]) -> Callable[[OpenQuestion], tuple[Decimal, list[str]]]:
    def weight(turn: OpenQuestion) -> tuple[Decimal, list[str]]:
        fractions = (turn.moves.get(key, 0) / (summary.threshold_of(key) or Decimal(1)) for key in keys)
        return -max(fractions, default=Decimal(0)), sorted(turn.unit_ids)

    return weight


class _Turns(dict[tuple[str, str, str, bool, str], OpenQuestion]):
    def of(self, assumption: Assumption, share: WorksheetEmissions | None) -> OpenQuestion:
        """Units are alike if the same thing is assumed of them, on the same fuel."""
        fuel = share.filing.unit.fuel if share and assumption.fact else ""
        key = (assumption.code, assumption.message, assumption.question, assumption.unbounded, fuel)
        return self.setdefault(key, OpenQuestion(assumption))
