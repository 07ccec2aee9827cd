"""A facility's potential to emit, and whether it is a major source."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, partial
from typing import Any

from worksheets._compat.blocks import Block, Remembering, T, blocks_of
from worksheets.calc import tons as totals
from worksheets.calc.claims import Assumption
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import add_up, in_a_summary, plain
from worksheets.calc.result import Notice
from worksheets.calc.tons import ALL_HAP, SINGLE_HAP, Tons
from worksheets.catalog.pollutants import CRITERIA, GREENHOUSE, is_hazardous, name_of
from worksheets.catalog.regulations import regulations
from worksheets.major_source import claim_effects, notices, open_questions
from worksheets.major_source.emission_units import EmissionUnit, Exclusion
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.thresholds import checks, explanations
from worksheets.major_source.thresholds.checks import Threshold, ThresholdCheck
from worksheets.major_source.thresholds.location import Location
from worksheets.major_source.totals import (
    COUNTED,
    UNRESTRICTED,
    UNRESTRICTED_WORST,
    WORST,
    Baseline,
    Case,
    tons_by_entry,
)
from worksheets.major_source.verdict import INCOMPLETE, MAJOR, MINOR, verdict


def label(test: ThresholdCheck) -> str:
    if test.threshold.pollutant == SINGLE_HAP:
        return "Largest single HAP" + (f" ({test.substance})" if test.tons is not None else "")
    return "All HAPs together" if test.substance == ALL_HAP else name_of(test.substance)


def _in_a_sentence(test: ThresholdCheck) -> str:
    is_of_haps = test.threshold.pollutant in (SINGLE_HAP, ALL_HAP)
    return label(test).replace("Largest", "the largest").replace("All", "all") if is_of_haps else label(test)


@dataclass
class Summary:
    entries: list[EmissionUnit]
    area: str
    tables: Tables
    limits: Sequence[SharedLimit] = ()
    excluded: Sequence[Exclusion] = ()
    listed_category: bool | None = None  # whether its fugitive emissions count; None if nobody has said
    signed: "Summary | None" = None  # from signed worksheets alone, where that is another set
    place: Location = field(default_factory=Location)
    open_matter: Assumption | None = None  # about the whole facility; while it is open, the verdict is not "minor"
    standing: str = claim_effects.DRAFT  # of the claims that only a certified summary can carry to the agency
    blocks: Sequence[Block] = field(default=(), repr=False, compare=False)  # given, those of an earlier summary

    def __post_init__(self) -> None:
        """An entry's own tons know nothing of the limits that it shares, or of the facility's category."""
        self.once, earlier = Remembering().once, self.blocks
        self.blocks = blocks_of(self.entries, earlier)
        if not self.limited and not any(self.by_block("fugitive", _fugitive)):
            return
        touched = [each for each in self.entries if each.id in self.limited or any(s.is_fugitive for s in each.shares)]
        years = tons_by_entry(touched, self.limits, COUNTED, fugitives=bool(touched and self.counts_fugitives))
        placed = {e.id: replace(e, tons=tons) for e, tons in zip(touched, years, strict=True) if tons != e.tons}
        self.entries = [placed.get(each.id, each) for each in self.entries]
        self.blocks = blocks_of(self.entries, self.blocks)

    @cached_property
    def limited(self) -> frozenset[str]:
        """The units that share a limit."""
        return frozenset(unit_id for limit in self.limits for unit_id in limit.unit_ids)

    def by_block(
        self,
        key: Hashable,
        work_out: Callable[[Sequence[EmissionUnit]], T],
        *,
        everything: bool = False,
        weighs: bool = False,
    ) -> list[T]:
        """For each run of units. `key` names all else that it depends on; if it `weighs` them, their limits too."""
        found = []
        for block in [*self.blocks, *self._unexplained] if everything else self.blocks:
            if weighs and not self.limited.isdisjoint(block.ids):
                found.append(work_out(block.entries))
            else:
                found.append(block.once(key, partial(work_out, block.entries)))
        return found

    @cached_property
    def _unexplained(self) -> list[Block]:
        found = list(filter(None, (each.unexplained() for each in self.excluded)))
        return [Block(found)] if found else []

    @cached_property
    def everything(self) -> list[EmissionUnit]:
        """With the units that are left out for no stated reason, which a worst case must allow for."""
        return [*self.entries, *(each for block in self._unexplained for each in block.entries)]

    @cached_property
    def fossil_boilers(self) -> Decimal:
        """In MMBtu/hr."""
        return add_up(self.by_block("boilers", _fossil_boilers)).scaleb(-6)

    @cached_property
    def counts_fugitives(self) -> bool | None:
        if self.fossil_boilers > Decimal(regulations()["fugitives"]["boilers_above_mmbtu_hr"]):
            return True
        return self.listed_category

    @cached_property
    def totals(self) -> dict[str, Decimal]:
        """Criteria pollutants, hazardous ones from the largest down, then greenhouse gases."""
        return _in_order(totals.total(self.by_block("totals", lambda run: totals.subtotal(each.tons for each in run))))

    @cached_property
    def worst_totals(self) -> dict[str, Decimal]:
        """With every assumption that has a bound at its worst."""
        return self._totals_in(WORST, self.limits, fugitives=self.counts_fugitives is not False)

    @cached_property
    def unrestricted_totals(self) -> dict[str, Decimal]:
        return self._totals_in(UNRESTRICTED, (), fugitives=bool(self.counts_fugitives))

    def _totals_in(self, case: Case, limits: Sequence[SharedLimit], *, fugitives: bool) -> dict[str, Decimal]:
        def of_the_free(run: Sequence[EmissionUnit]) -> Tons:
            free = [each for each in run if each.id not in self.limited]
            return totals.subtotal(tons_by_entry(free, (), case, fugitives=fugitives))

        sharing = [each for each in self.everything if each.id in self.limited] if self.limited else []
        free = self.by_block(("case", case, fugitives), of_the_free, everything=True, weighs=True)
        return _in_order(totals.total([*free, *tons_by_entry(sharing, limits, case, fugitives=fugitives)]))

    @cached_property
    def as_counted(self) -> Baseline:
        """For trying changes to the totals."""
        return Baseline(self.everything, self.limits, COUNTED, bool(self.counts_fugitives))

    @cached_property
    def at_worst(self) -> Baseline:
        return Baseline(self.everything, self.limits, WORST, self.counts_fugitives is not False)

    @cached_property
    def hazardous(self) -> list[str]:
        return [key for key in self.totals if is_hazardous(key)]

    @cached_property
    def tests(self) -> list[ThresholdCheck]:
        return self.tests_of(self.totals)

    @cached_property
    def worst_tests(self) -> list[ThresholdCheck]:
        return self.tests_of(self.worst_totals, self.strictest)

    def tests_of(self, tons: Tons, thresholds: Sequence[Threshold] = ()) -> list[ThresholdCheck]:
        return checks.check_thresholds(tons, thresholds or self.thresholds, sorted(filter(is_hazardous, tons)))

    @cached_property
    def thresholds(self) -> list[Threshold]:
        return self.place.thresholds(self.area)

    @cached_property
    def strictest(self) -> list[Threshold]:
        """With the lower ones that may apply, under which a minor source must be too."""
        return self.place.strictest(self.area)

    @property
    def threshold_notes(self) -> list[str]:
        return explanations.notes(self.area, self.place)

    @property
    def stricter_county(self) -> str:
        return explanations.stricter_county(self.area, self.place)

    def threshold_of(self, key: str) -> Decimal | None:
        """The lowest that applies to a pollutant."""
        return _limit_for(key, self._limits)

    def ceiling_of(self, key: str) -> Decimal | None:
        """The lowest that may apply to a pollutant."""
        return _limit_for(key, self._ceilings)

    @cached_property
    def _limits(self) -> dict[str, Decimal]:
        return {each.pollutant: each.limit for each in self.thresholds}

    @cached_property
    def _ceilings(self) -> dict[str, Decimal]:
        return {each.pollutant: each.limit for each in self.strictest}

    def reached_in(self, tons: Tons) -> list[str]:
        return [key for key in tons if (limit := self.threshold_of(key)) and tons[key] >= limit]

    def show(self, key: str, tons: Tons) -> str:
        """A figure that never rounds up to its threshold; blank if there is none."""
        if key not in tons:
            return ""
        limit = self.threshold_of(key)
        return (
            ThresholdCheck(checks.Threshold(key, limit, ""), key, tons[key]).shown if limit else in_a_summary(tons[key])
        )

    @cached_property
    def is_complete(self) -> bool:
        """Every unit has figures or a reason for having none, and no assumption is without a bound."""
        has_units = bool(self.entries) or any(each.is_claim for each in self.excluded)
        return has_units and not self.open_matter and all(self.by_block("accounted", _accounted_for, everything=True))

    @cached_property
    def verdict(self) -> str:
        return verdict(self.tests, self.worst_tests, all_accounted_for=self.is_complete)

    def verdict_of(self, tons: Tons) -> str:
        """For other totals, with as much allowed for the assumptions as now."""
        allowed = {key: tons.get(key, 0) + worst - self.totals.get(key, 0) for key, worst in self.worst_totals.items()}
        at_worst = self.tests_of({**tons, **allowed}, self.strictest)
        return verdict(self.tests_of(tons), at_worst, all_accounted_for=self.is_complete)

    @cached_property
    def is_synthetic(self) -> bool:
        """Minor only through controls or permit limits."""
        return self.verdict == MINOR and bool(self.reached_in(self.unrestricted_totals))

    @cached_property
    def _reached_if_unrestricted_at_worst(self) -> list[ThresholdCheck]:
        if self.verdict != MINOR:
            return []
        tons = self._totals_in(UNRESTRICTED_WORST, (), fugitives=self.counts_fugitives is not False)
        return [test for test in self.tests_of(tons, self.strictest) if test.reached]

    @property
    def headline(self) -> str:
        minor = "A minor source" if self._reached_if_unrestricted_at_worst else "A true minor source"
        minor = "A synthetic minor source" if self.is_synthetic else minor
        return {MAJOR: "A major source", MINOR: minor, INCOMPLETE: "No answer yet"}[self.verdict]

    @property
    def sentence(self) -> str:
        citation = regulations()["major_source"]["citation"]
        if any(not each.citation.startswith(citation) for each in self.thresholds):
            citation += " and the lower thresholds that apply here"
        if self.verdict == MAJOR:
            reached = [
                f"{label(t)}: {t.shown} tons a year, against a threshold of {t.threshold.limit}"
                for t in self.tests
                if t.reached
            ]
            return f"This facility screens as a major source under {citation}. {'. '.join(reached)}."
        if self.verdict == INCOMPLETE:
            cause = "one could, on what is not yet known" if self.is_complete else "some figures are missing"
            if self.open_matter:
                cause = "something is still open"
            return (
                f"We cannot yet say whether this facility is a major source under {citation}. "
                f"What has been counted reaches no threshold, but {cause}."
            )
        sentence = f"This facility screens as a minor source: nothing reaches a threshold of {citation}."
        nearest = max(self.tests, key=lambda test: (test.tons or 0) / test.threshold.limit)
        if nearest.tons:
            sentence += f" The nearest is {_in_a_sentence(nearest)}, "
            sentence += f"at {nearest.shown} tons a year against {nearest.threshold.limit}."
        if self.is_synthetic:
            over = [
                f"{_in_a_sentence(t)} would be {t.shown}" for t in self.tests_of(self.unrestricted_totals) if t.reached
            ]
            sentence += f" It is minor only through its controls and permit limits: without them, {'; '.join(over)}."
        elif over := [
            f"{_in_a_sentence(test)} could be {test.shown}" for test in self._reached_if_unrestricted_at_worst
        ]:
            sentence += (
                " It may be minor only through its controls and permit limits: without them, and at the worst case of "
                f"what we assumed, {'; '.join(over)}."
            )
        return sentence

    @cached_property
    def on_the_signed_record(self) -> str:
        """Blank unless unsigned or returned work changes the verdict."""
        if self.signed is None or self.signed.verdict == self.verdict:
            return ""
        if not any(each.tons for each in self.signed.entries):
            return "No signed worksheet stands behind this verdict yet."
        unsigned = sum(not all(share.tons for share in each.shares) for each in self.signed.entries)
        if self.signed.verdict == INCOMPLETE and unsigned:
            lacking = f"{unsigned:,} units have" if unsigned > 1 else "one unit has"
            return f"On signed worksheets alone there is no answer yet, because {lacking} none that stands."
        return f"On signed worksheets alone, the verdict is “{self.signed.verdict}”. {self.signed.sentence}"

    @cached_property
    def claims(self) -> list[claim_effects.ClaimEffect]:
        """Largest effect first."""
        return claim_effects.claims_of(self)

    @cached_property
    def turns_on(self) -> list[open_questions.OpenQuestion]:
        """The assumptions and open questions that decide the verdict, the weightiest first."""
        return open_questions.turns_of(self)

    @cached_property
    def notices(self) -> dict[str, list[Notice]]:
        return notices.notices_of(self)

    def to_json(self) -> dict[str, Any]:
        result = {
            "totals": _plain(self.totals),
            "unrestricted_totals": _plain(self.unrestricted_totals),
            "worst_case_totals": _plain(self.worst_totals),
            "verdict": self.verdict,
            "synthetic_minor": self.is_synthetic,
            "sentence": self.sentence,
            "area": self.area,
            "county": self.place.county.code if self.place.county else None,
            "threshold_notes": self.threshold_notes,
            "thresholds": [
                {
                    "pollutant": test.threshold.pollutant,
                    "substance": test.substance,
                    "tons_per_yr": None if test.tons is None else plain(test.tons),
                    "limit": plain(test.threshold.limit),
                    "reached": test.reached,
                    "citation": test.threshold.citation,
                }
                for test in self.tests
            ],
            "claims": [item for ground in self.claims for item in ground.to_json()],
            "turns_on": [item for turn in self.turns_on for item in turn.to_json()],
            "excluded": [{"id": each.id, "reason": each.reason} for each in self.excluded],
            "warnings": [{"code": n.code, "message": n.message} for group in self.notices.values() for n in group],
        }
        return result | ({"signed_verdict": self.signed.verdict} if self.signed else {})


def _fugitive(run: Sequence[EmissionUnit]) -> bool:
    return any(share.is_fugitive for each in run for share in each.shares)


def _fossil_boilers(run: Sequence[EmissionUnit]) -> Decimal:
    sizes = ([s.boiler.heat_input for s in each.shares if s.boiler and s.boiler.is_fossil] for each in run)
    return add_up(max(each, default=Decimal(0)) for each in sizes)


def _accounted_for(run: Sequence[EmissionUnit]) -> bool:
    return all(each.is_accounted_for for each in run)


def _limit_for(key: str, limits: dict[str, Decimal]) -> Decimal | None:
    names = (key, SINGLE_HAP) if is_hazardous(key) else (key,)
    return min((limits[name] for name in names if name in limits), default=None)


def _in_order(found: Tons) -> dict[str, Decimal]:
    hazardous = sorted(filter(is_hazardous, found), key=lambda key: (-found[key], key))
    return {key: found[key] for key in (*CRITERIA, ALL_HAP, *hazardous, *GREENHOUSE) if key in found}


def _plain(tons: Tons) -> dict[str, str]:
    return {key: plain(value) for key, value in tons.items()}
