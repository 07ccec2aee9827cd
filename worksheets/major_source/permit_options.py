"""What a permit could require that would keep a facility minor. A what-if: nothing here changes a worksheet.

A remedy is the facility worked out again on other answers, and entering it stores those same answers.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from worksheets.calc.factors import Tables
from worksheets.calc.numbers import grouped, rounded_down
from worksheets.calc.search import largest_that_fits
from worksheets.calc.tons import Tons
from worksheets.catalog import form_with_limits
from worksheets.catalog.permit_conditions import HOURS as HOURS_LEVER
from worksheets.catalog.permit_conditions import PermitCondition
from worksheets.major_source.calculation import calculate
from worksheets.major_source.claim_effects import in_a_sentence
from worksheets.major_source.counted_worksheets import HOURS, CountedWorksheet
from worksheets.major_source.emission_units import EmissionUnit, emission_unit
from worksheets.major_source.open_questions import excess
from worksheets.major_source.shared_limits import SharedLimit, amount_in_words
from worksheets.major_source.summary import Summary
from worksheets.major_source.totals import WORST, Trial, tons_by_entry
from worksheets.major_source.verdict import INCOMPLETE, MAJOR, MINOR
from worksheets.major_source.worksheet_emissions import WorksheetEmissions
from worksheets.text import capitalized, first_few, listed

BACKUP, SHARED = "backup-fuel", "shared-cap"
_SOME_CONDITION, _ANY_FUEL = "what-if", "MMBtu"


@dataclass(frozen=True)
class Change:
    """What entering a remedy stores."""

    filings: list[tuple[EmissionUnit, WorksheetEmissions, CountedWorksheet]] = field(default_factory=list)
    limit: SharedLimit | None = None


@dataclass(frozen=True)
class Option:
    """One kind of remedy on the chosen units, for any amount."""

    code: str
    title: str  # with a place for the amount
    rank: int
    change: Callable[[Decimal, str], Change]  # for an amount and a permit condition
    label: str = ""  # of the amount; blank if it takes none
    least: Decimal = Decimal(0)
    most: Decimal = Decimal(0)
    step: Decimal = Decimal(1)
    shown: Callable[[Decimal], str] = grouped
    digits: int = 4
    shuts_down: bool = False  # at its least


@dataclass(frozen=True)
class Remedy:
    option: Option
    amount: Decimal  # the most that is enough; or, if none is, the least that there can be
    is_enough: bool
    change: Change
    after: Summary
    at_fault: Sequence[str] = ()

    @property
    def outcome(self) -> str:
        after = self.after
        figures = [
            f"{in_a_sentence(key)} would be {after.show(key, after.totals)}"
            for key in self.at_fault[:3]
            if key in after.totals
        ]
        verdict = {
            MAJOR: "The facility would still be a major source.",
            MINOR: f"The facility would be {after.headline.lower()}.",
            INCOMPLETE: "The verdict would still wait on open questions.",
        }[after.verdict]
        return f"{capitalized(listed(figures))} tons a year. {verdict}" if figures else verdict

    @property
    def changes_form(self) -> bool:
        return any(filing.form is not share.filing.form for _, share, filing in self.change.filings)

    @property
    def title(self) -> str:
        return self.option.title.format(self.option.shown(self.amount))

    @property
    def units(self) -> str:
        changed = [each.id for each, _, _ in self.change.filings]
        return listed(first_few(self.change.limit.unit_ids if self.change.limit else list(dict.fromkeys(changed))))

    @property
    def as_fuel(self) -> list[tuple[str, str]]:
        """For a limit on hours: the same as fuel a year, for each one of a unit."""
        if self.option.code not in (HOURS_LEVER, BACKUP):
            return []
        found = ((each, share, use_in(share, self.amount)) for each, share, _ in self.change.filings)
        return [(each.id, amount_in_words(*use)) for each, share, use in found if use and not share.filing.adds]


class WhatIf:
    def __init__(self, summary: Summary, picked: Sequence[EmissionUnit], margin_percent: Decimal) -> None:
        self.summary, self.picked, self.margin = summary, picked, margin_percent
        self.at_fault = at_fault(summary, margin_percent)

    @cached_property
    def _trials(self) -> tuple[Trial, Trial]:
        ids = [each.id for each in self.picked]
        return Trial(self.summary.as_counted, ids), Trial(self.summary.at_worst, ids)

    def remedies(self) -> list[Remedy]:
        """Those that lower a pollutant at fault: the ones that are enough, least restrictive first; then the rest."""
        found = [remedy for option in self.options() if (remedy := self.solve(option)) and self._helps(remedy.after)]
        # A limit of next to nothing that is still not enough is no remedy; a cleaner fuel or burner may be part of one.
        found = [remedy for remedy in found if remedy.is_enough or not remedy.option.shuts_down]
        return sorted(found, key=lambda remedy: (not remedy.is_enough, remedy.option.rank))

    def options(self) -> list[Option]:
        by_code: dict[str, list[tuple[EmissionUnit, WorksheetEmissions, CountedWorksheet, PermitCondition]]] = {}
        for each in self.picked:
            for share in each.shares:
                if not share.tons or share.filing.signed_count not in (None, share.filing.unit.count):
                    continue  # a new draft would settle how many there are, without anyone saying so
                filing = able_to_take_limits(share, self.summary.tables)
                sheet = filing.fill()
                for lever in sheet.form.permit_conditions(sheet) if sheet else ():
                    by_code.setdefault(lever.code, []).append((each, share, filing, lever))
        options = [_pulling(pulls) for pulls in by_code.values()]
        dirtier = [pull for pull in by_code.get(HOURS_LEVER, ()) if self._is_a_dirtier_fuel(pull[0], pull[1])]
        if dirtier:
            title = "At most {} hours a year on the dirtier fuel alone"
            options.append(replace(_pulling(dirtier), code=BACKUP, title=title, rank=20))
        return [*options, *self._shared_cap()]

    def solve(self, option: Option, *, at_worst_too: bool = True) -> Remedy | None:
        def over(amount: Decimal) -> Decimal:
            change = option.change(amount, _SOME_CONDITION)
            changed, limits = _entries_after(change, self.summary.tables), [change.limit] if change.limit else []
            counted, worst = self._trials
            past_margin = excess(self.summary, counted.totals(changed, limits), self.margin)
            return (
                max(past_margin, excess(self.summary, worst.totals(changed, limits))) if at_worst_too else past_margin
            )

        if not option.label:
            return self.at(option, Decimal(0), over(Decimal(0)) <= 0)
        least, most = (int(bound / option.step) for bound in (option.least, option.most))
        if least >= most:
            return None
        steps = largest_that_fits(lambda steps: over(steps * option.step), least, most)
        amount = option.least if steps is None else max(option.least, rounded_down(steps * option.step, option.digits))
        return self.at(option, amount, steps is not None)

    def at(self, option: Option, amount: Decimal, is_enough: bool = True, condition: str = _SOME_CONDITION) -> Remedy:
        summary, change = self.summary, option.change(amount, condition)
        changed = _entries_after(change, summary.tables)
        entries = [changed.get(each.id, each) for each in summary.entries]
        limits = [*summary.limits, *([change.limit] if change.limit else [])]
        after = replace(summary, entries=entries, limits=limits, signed=None)
        return Remedy(option, amount, is_enough, change, after, self.at_fault)

    def _helps(self, after: Summary) -> bool:
        pairs = ((self.summary.totals, after.totals), (self.summary.worst_totals, after.worst_totals))
        return any(
            then.get(key, 0) < now.get(key, 0) * Decimal("0.999") for now, then in pairs for key in self.at_fault
        )

    def _is_a_dirtier_fuel(self, each: EmissionUnit, share: WorksheetEmissions) -> bool:
        """Than the unit's cleanest, in whichever pollutant is furthest past its threshold."""
        fuels = [other for other in each.fuels if other.tons]
        if len(fuels) < 2 or share.filing.adds or not self.at_fault:
            return False
        return share is not min(fuels, key=lambda other: other.worst.tons.get(self.at_fault[0], 0) / other.worst.hours)

    def _shared_cap(self) -> Iterator[Option]:
        """On their one fuel, in its own unit; or on all of their fuels, as heat."""
        burning = [(each, share) for each in self.picked for share in each.fuels if _ANY_FUEL in share.counted.uses]
        if not burning:
            return
        unit_ids = tuple(dict.fromkeys(each.id for each, _ in burning))
        fuels = {share.filing.unit.fuel for _, share in burning}
        measures = set.intersection(*({*share.counted.uses} for _, share in burning)) - {_ANY_FUEL, HOURS}
        fuel, unit = (min(fuels), min(measures)) if len(fuels) == 1 and measures else ("", _ANY_FUEL)
        blank = SharedLimit(unit_ids, Decimal(0), unit, "", fuel)
        most = sum((share.counted.uses[unit] for _, share in burning), Decimal(0))
        is_several = sum(each.shares[0].filing.unit.count for each in self.picked if each.id in unit_ids) > 1
        yield Option(
            SHARED,
            "At most {} a year" + (", for all together" if is_several else ""),
            30,
            lambda amount, condition: Change(limit=replace(blank, amount=amount, condition=condition)),
            f"Amount that the permit allows a year, in {unit}",
            Decimal(1),
            most,
            shuts_down=True,
            shown=lambda amount: replace(blank, amount=amount).in_words,
        )


def at_fault(summary: Summary, margin_percent: Decimal) -> list[str]:
    """The pollutants that are past the margin, or that reach a threshold at worst; the furthest past first."""
    past = {}
    for key, worst in summary.worst_totals.items():
        counted = {key: summary.totals.get(key, Decimal(0))}
        if (over := max(excess(summary, counted, margin_percent), excess(summary, {key: worst}))) > 0:
            past[key] = over
    return sorted(past, key=lambda key: -past[key])


def units_at_fault(summary: Summary, ranked: Sequence[EmissionUnit], margin_percent: Decimal) -> list[EmissionUnit]:
    """The largest sources of each pollutant at fault: enough that the others leave them half of the room."""
    chosen: set[str] = set()
    years: list[Tons] = tons_by_entry(ranked, (), WORST, fugitives=summary.counts_fugitives is not False)
    for key in at_fault(summary, margin_percent):
        room = (summary.ceiling_of(key) or 0) * (1 - margin_percent / 100) / 2
        others = summary.worst_totals[key]
        for each, tons in sorted(zip(ranked, years, strict=True), key=lambda pair: -pair[1].get(key, 0)):
            if others <= room or not tons.get(key):
                break
            chosen.add(each.id)
            others -= tons[key]
    return [each for each in ranked if each.id in chosen]


def able_to_take_limits(share: WorksheetEmissions, tables: Tables) -> CountedWorksheet:
    """As a draft on today's tables. An agency's form has no place for a limit, so its figures come over to ours."""
    filing = replace(share.filing, tables=tables, signed_tons=None, signed_count=None, is_draft=True, is_approved=False)
    assert filing.form
    if filing.form.takes_limits or filing.adds or (working := calculate(filing, tables)) is None:
        return filing
    form, units = form_with_limits(), filing.unit.count
    if form.why_not(filing.unit):
        return filing
    of_one = {key: term.value / units for key, term in working.terms.items()}
    return replace(filing, form=form, answers=form.carry_over(working.sheet, filing.unit, of_one, tables))


def use_in(share: WorksheetEmissions, hours: Decimal) -> tuple[Decimal, str] | None:
    """What one of the identical units burns in so many hours, rounded down."""
    uses = share.counted.uses
    if not (unit := min(uses.keys() - {HOURS, _ANY_FUEL}, default=_ANY_FUEL if _ANY_FUEL in uses else "")):
        return None
    return rounded_down(uses[unit] / share.filing.unit.count / share.hours * min(hours, share.hours), 4), unit


def _pulling(pulls: list[tuple[EmissionUnit, WorksheetEmissions, CountedWorksheet, PermitCondition]]) -> Option:
    """The same lever, to the same amount, on every worksheet that is not already held to less."""

    def change(amount: Decimal, condition: str) -> Change:
        return Change(
            [
                (each, share, filing.with_answers(lever.answers_for(amount, condition)))
                for each, share, filing, lever in pulls
                if not lever.label or amount < lever.most
            ]
        )

    levers = [lever for *_, lever in pulls]
    first, most = levers[0], max(lever.most for lever in levers)
    is_several = len({each.id for each, *_ in pulls}) > 1 or pulls[0][2].unit.count > 1
    title = first.title + (", for each" if is_several and first.is_for_each else "")
    return Option(
        first.code,
        title,
        first.rank,
        change,
        first.label,
        first.least,
        most,
        first.step,
        digits=first.digits,
        shuts_down=first.is_for_each,
    )


def _entries_after(change: Change, tables: Tables) -> dict[str, EmissionUnit]:
    new = {id(share): filing for _, share, filing in change.filings}
    return {
        each.id: emission_unit(
            each.id, [new.get(id(share), share.filing) for share in each.shares], tables, each.equipment_id
        )
        for each in {each.id: each for each, _, _ in change.filings}.values()
    }
