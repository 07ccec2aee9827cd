"""Every claim under a facility's totals, with its basis, its standing and its effect in tons."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain
from typing import TYPE_CHECKING, Any

from worksheets.calc import tons
from worksheets.calc.claims import Claim
from worksheets.calc.numbers import in_a_summary, plain, significant
from worksheets.calc.tons import ALL_HAP, Tons
from worksheets.calc.worst_year import OperatingScenario
from worksheets.catalog.equipment import fuel_in_a_sentence
from worksheets.catalog.pollutants import GREENHOUSE, is_hazardous, name_of
from worksheets.major_source.calculation import calculate
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.totals import COUNTED, Links, as_it_counts, tons_by_entry
from worksheets.major_source.worksheet_emissions import WorksheetEmissions, without_claim
from worksheets.text import first_few, listed

if TYPE_CHECKING:
    from worksheets.major_source.summary import Summary

DRAFT, SIGNED, APPROVED, RETURNED = "draft", "signed", "approved", "returned"
_MOST_LINKED = 50  # past this many units under shared limits, a claim is weighed on its own unit alone


@dataclass(frozen=True, slots=True)
class ClaimEffect:
    unit_ids: tuple[str, ...]
    claim: Claim
    standing: str
    effect: Tons | None  # tons a year that it takes off, largest first; None if we cannot tell
    equipment_id: int | None = None
    worksheet_id: int | None = None
    limit: SharedLimit | None = None

    @property
    def units(self) -> str:
        return listed(first_few(self.unit_ids))

    @property
    def weight(self) -> Decimal:
        return Decimal(-1) if self.effect is None else max(self.effect.values(), default=Decimal(0))

    @property
    def effect_in_words(self) -> str:
        if self.effect is None:
            return "Not known"
        return largest_in_words(self.effect) or "None"

    def to_json(self) -> Iterator[dict[str, Any]]:
        """A shared limit is listed under each of its units, with its whole effect."""
        for unit_id in self.unit_ids:
            yield {
                "unit": unit_id,
                "code": self.claim.code,
                "message": self.claim.message,
                "basis": self.claim.basis,
                "standing": self.standing,
                "effect_tons_per_yr": self.effect and {key: plain(tons) for key, tons in self.effect.items()},
            }


def claims_of(summary: "Summary") -> list[ClaimEffect]:
    weigher = Weigher(summary)

    def of_units(run: Sequence[EmissionUnit]) -> list[ClaimEffect]:
        return [ground for each in run for ground in _of_unit(each, weigher, summary.standing)]

    found = list(
        chain.from_iterable(summary.by_block(("claims", summary.standing, weigher.fugitives), of_units, weighs=True))
    )
    for limit in summary.limits:
        claim = Claim("shared-limit", "Permit limit claimed", limit.message, limit.condition, restricts=True)
        found.append(ClaimEffect(limit.unit_ids, claim, summary.standing, weigher.rise_without(limit), limit=limit))
    for left_out in summary.excluded:
        if left_out.is_claim:
            claim = Claim("no-emissions", "No emissions claimed", "It has no emissions.", left_out.reason)
            found.append(ClaimEffect((left_out.id,), claim, summary.standing, None, left_out.equipment_id))
    return sorted(found, key=lambda ground: (-ground.weight, ground.unit_ids, ground.claim.code))


def _of_unit(each: EmissionUnit, weigher: "Weigher", its_own_standing: str) -> Iterator[ClaimEffect]:
    yield from (
        ClaimEffect((each.id,), credit.claim, its_own_standing, None, each.equipment_id) for credit in each.credits
    )
    for share in each.shares:
        for credit in share.credits:
            effect = weigher.rise(each, share, credit.without) if credit.without else None
            standing, claim = standing_of(credit.claim, share.filing), credit.claim
            if len(each.fuels) > 1 and not share.filing.adds:
                claim = replace(claim, message=f"On {fuel_in_a_sentence(share.filing.unit.fuel)}: {claim.message}")
            yield ClaimEffect((each.id,), claim, standing, effect, each.equipment_id, share.filing.worksheet_id)


def claims_on(filing: CountedWorksheet) -> list[ClaimEffect]:
    """One worksheet's claims, each weighed on that worksheet alone. Largest effect first."""
    working = calculate(filing, filing.tables)
    if working is None or not working.sheet.result.claims:
        return []
    counted, found = working.mode(), []
    for claim in working.sheet.result.claims:
        without = without_claim(filing, claim, counted, filing.tables)
        effect = rises(*(as_it_counts(mode, False).tons for mode in (counted, without))) if without else None
        found.append(ClaimEffect((), claim, standing_of(claim, filing), effect))
    return sorted(found, key=lambda ground: -ground.weight)


def standing_of(claim: Claim, filing: CountedWorksheet) -> str:
    if filing.was_returned(claim):
        return RETURNED
    return DRAFT if filing.is_draft else APPROVED if filing.is_approved else SIGNED


class Weigher:
    """How far the facility's totals would rise with one thing changed."""

    def __init__(self, summary: "Summary") -> None:
        self.links, self.fugitives = Links(summary.limits), bool(summary.counts_fugitives)
        self.by_id = {each.id: each for each in summary.everything} if summary.limits else {}
        self._groups: dict[str, tuple[set[str], list[SharedLimit]]] = {}

    def rise(self, entry: EmissionUnit, share: WorksheetEmissions, mode: OperatingScenario) -> Tons:
        """With one share run as `mode`."""
        changed = entry.with_share(share, replace(share, counted=mode))
        unit_ids, limits = self._group(entry.id)
        if len(unit_ids) > _MOST_LINKED:
            unit_ids, limits = {entry.id}, []
        others = [self.by_id[unit_id] for unit_id in unit_ids if unit_id != entry.id and unit_id in self.by_id]
        return rises(self._total([entry, *others], limits), self._total([changed, *others], limits))

    def rise_without(self, limit: SharedLimit) -> Tons:
        unit_ids, limits = self.links.of(limit.unit_ids)
        entries = [self.by_id[unit_id] for unit_id in unit_ids if unit_id in self.by_id]
        return rises(self._total(entries, limits), self._total(entries, [each for each in limits if each is not limit]))

    def _group(self, unit_id: str) -> tuple[set[str], list[SharedLimit]]:
        if unit_id not in self._groups:
            group = self.links.of([unit_id])
            self._groups |= dict.fromkeys(group[0], group)
        return self._groups[unit_id]

    def _total(self, entries: Sequence[EmissionUnit], limits: Sequence[SharedLimit]) -> Tons:
        years = tons_by_entry(entries, limits, COUNTED, fugitives=self.fugitives)
        return years[0] if len(years) == 1 else tons.total(years)


def rises(before: Tons, after: Tons) -> dict[str, Decimal]:
    """Largest first. Greenhouse gases decide nothing, and would dwarf the rest."""
    moved = {key: tons - before.get(key, 0) for key, tons in after.items() if key not in GREENHOUSE}
    real = {key: significant(tons, 20) for key, tons in moved.items() if tons > after[key].scaleb(-15)}
    return dict(sorted(real.items(), key=lambda item: -item[1]))


def largest_in_words(tons: Tons, most: int = 3) -> str:
    """Such as "NOx 118.35, CO 35.58 and PM10 3.22"."""
    largest = sorted((key for key in tons if key not in GREENHOUSE and tons[key]), key=lambda key: -tons[key])
    # PM, PM10 and PM2.5 are often one figure, as are one HAP and all of them.
    distinct = [key for at, key in enumerate(largest) if all(tons[key] != tons[other] for other in largest[:at])]
    shown = distinct[:1] + [key for key in distinct[1:most] if tons[key] >= Decimal("0.01")]
    return listed([f"{in_a_sentence(key)} {in_a_summary(tons[key])}" for key in shown])


def in_a_sentence(key: str) -> str:
    return "all HAPs" if key == ALL_HAP else key if is_hazardous(key) else name_of(key)
