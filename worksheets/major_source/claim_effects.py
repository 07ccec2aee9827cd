"""Every claim under a facility's totals, with the tons that it takes off and how far it has got with the agency."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from worksheets.calc.claims import Claim
from worksheets.calc.numbers import plain
from worksheets.calc.tons import Tons, total
from worksheets.calc.worst_year import OperatingScenario
from worksheets.catalog.equipment import fuel_in_a_sentence
from worksheets.major_source.calculation import calculate
from worksheets.major_source.caps import GUIDANCE, within_facility_caps
from worksheets.major_source.counted_worksheets import APPROVED, DRAFT, RETURNED, SIGNED, CountedWorksheet
from worksheets.major_source.emission_units import EmissionUnit, with_fugitive_rule
from worksheets.major_source.shared_limits import LinkedUnits, SharedLimit
from worksheets.major_source.totals import AS_COUNTED, increases, tons_by_unit
from worksheets.major_source.verdict import Determination
from worksheets.major_source.wording import largest_in_words
from worksheets.major_source.worksheet_emissions import WorksheetEmissions, without_claim
from worksheets.text import first_few, listed


@dataclass(frozen=True, slots=True)
class ClaimEffect:
    unit_ids: tuple[str, ...]
    claim: Claim
    status: str  # DRAFT, SIGNED, APPROVED or RETURNED
    effect: Tons | None  # the tons a year that it takes off, largest first; None if we cannot tell
    equipment_id: int | None = None
    worksheet_id: int | None = None
    limit: SharedLimit | None = None  # if the claim is a shared limit

    @property
    def units(self) -> str:
        if self.limit and self.limit.is_for_whole_facility:
            return "The whole facility"
        return listed(first_few(self.unit_ids))

    @property
    def weight(self) -> Decimal:
        """For sorting: the most that it takes off any pollutant. An unknown effect sorts last."""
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
                "standing": self.status,
                "effect_tons_per_yr": self.effect and {key: plain(tons) for key, tons in self.effect.items()},
            }


class FacilityEffects:
    """Measures how far a facility's totals would move with something changed, allowing for its shared limits."""

    def __init__(self, facility: Determination) -> None:
        self.links = LinkedUnits(facility.shared_limits)
        self.fugitives = facility.fugitives_as_counted
        self.by_id = {unit.id: unit for unit in facility.possible_units}
        self.solver = facility.new_solver()
        self._limited_ids = facility.limited_ids
        self._totals_now: dict[frozenset[str], Tons] = {}  # of each group of linked units

    def rise(self, unit: EmissionUnit, emissions: WorksheetEmissions, scenario: OperatingScenario) -> Tons | None:
        """If one of a unit's worksheets gave the figures in `scenario`. None if that is too much work to measure."""
        totals = self.before_and_after([unit], [unit.replacing(emissions, replace(emissions, counted=scenario))])
        return increases(*totals) if totals else None

    def rise_without(self, limit: SharedLimit) -> Tons | None:
        """If one shared limit were lifted. None if that is too much work to measure."""
        totals = self.before_and_after(self._units(set(limit.unit_ids)), (), lifted=limit)
        return increases(*totals) if totals else None

    def before_and_after(
        self, units: Sequence[EmissionUnit], changed: Sequence[EmissionUnit], lifted: SharedLimit | None = None
    ) -> tuple[Tons, Tons] | None:
        """The totals of some units and of all that are linked to them: as they are, and with the changes made.

        None if we could find only upper bounds, since the difference between two of those means nothing.
        """
        if self._limited_ids.isdisjoint(unit.id for unit in units):
            return self.before_and_after_alone(units, changed or units)
        if self.solver.is_spent:
            return None
        linked_ids, limits = self.links.linked_to([unit.id for unit in units])
        linked = self._units(linked_ids)
        if (group := frozenset(linked_ids)) not in self._totals_now:
            self._totals_now[group] = self._total(linked, limits)
        changed_by_id = {unit.id: unit for unit in changed}
        still_in_force = [limit for limit in limits if limit is not lifted]
        after = self._total([changed_by_id.get(unit.id, unit) for unit in linked], still_in_force)
        return None if self.solver.gave_upper_bounds else (self._totals_now[group], after)

    def before_and_after_alone(
        self, units: Sequence[EmissionUnit], changed: Sequence[EmissionUnit]
    ) -> tuple[Tons, Tons]:
        """The totals of these units and of the changed ones, as if they shared no limit."""
        return self._total(units, ()), self._total(changed, ())

    def _units(self, unit_ids: set[str]) -> list[EmissionUnit]:
        return [self.by_id[unit_id] for unit_id in sorted(unit_ids) if unit_id in self.by_id]

    def _total(self, units: Sequence[EmissionUnit], limits: Sequence[SharedLimit]) -> Tons:
        their_tons = tons_by_unit(units, limits, AS_COUNTED, fugitives=self.fugitives, solver=self.solver)
        return their_tons[0] if len(their_tons) == 1 else total(their_tons)


def facility_claims(facility: Determination) -> list[ClaimEffect]:
    """The claims on its worksheets, its shared limits, and its units that are said to emit nothing. Largest first."""
    effects = FacilityEffects(facility)
    status = facility.certification_status
    claims = []
    # The limits on the most units are measured first, in case the budget of work does not reach to every claim.
    for limit in sorted(facility.shared_limits, key=lambda limit: -len(limit.unit_ids)):
        claims.append(_effect_of_limit(limit, facility, effects))
    for unit in facility.units:
        claims += _claims_of_unit(unit, effects, status)
    for exclusion in facility.excluded:
        if exclusion.is_claim:
            claim = Claim("no-emissions", "No emissions claimed", "It has no emissions.", exclusion.reason)
            claims.append(ClaimEffect((exclusion.id,), claim, status, None, exclusion.equipment_id))
    return sorted(claims, key=lambda effect: (-effect.weight, effect.unit_ids, effect.claim.code))


def _about_identical_units(cap: SharedLimit, facility: Determination) -> str:
    """One ID can stand for several units, and a permit may well allow the tons to each of them."""
    capped = set(cap.unit_ids)
    count = sum(unit.count for unit in facility.units if unit.id in capped)
    if count <= len(capped):
        return ""
    return f" That is for all {count:,} units together. If the permit allows it to each, enter their sum."


def _effect_of_limit(limit: SharedLimit, facility: Determination, effects: FacilityEffects) -> ClaimEffect:
    claim = Claim("shared-limit", "Permit limit claimed", limit.message, limit.condition, restricts=True)
    if limit.pollutant:
        message = f"{limit.message}{_about_identical_units(limit, facility)} {GUIDANCE}"
        claim = replace(claim, code="emission-cap", heading="Cap in tons claimed", message=message)
    if not limit.is_for_whole_facility:
        return ClaimEffect(
            limit.unit_ids, claim, facility.certification_status, effects.rise_without(limit), limit=limit
        )
    # Caps on one HAP and on all of them overlap, so each is measured as if it were the only one.
    uncapped = facility.totals_before_facility_caps
    effect = increases(within_facility_caps(uncapped, [limit]), uncapped)
    emitting = tuple(unit.id for unit in facility.units if any(map(limit.caps, unit.tons)))
    return ClaimEffect(emitting or ("",), claim, facility.certification_status, effect, limit=limit)


def worksheet_claims(worksheet: CountedWorksheet) -> list[ClaimEffect]:
    """One worksheet's claims, each measured on that worksheet alone. Largest first."""
    calculation = calculate(worksheet, worksheet.tables)
    if calculation is None or not calculation.sheet.result.claims:
        return []
    counted = calculation.scenario()
    claims = []
    for claim in calculation.sheet.result.claims:
        effect = None
        if without := without_claim(worksheet, claim, counted, worksheet.tables):
            before, after = (with_fugitive_rule(scenario, fugitives=False) for scenario in (counted, without))
            effect = increases(before.tons, after.tons)
        claims.append(ClaimEffect((), claim, claim_status(claim, worksheet), effect))
    return sorted(claims, key=lambda effect: -effect.weight)


def claim_status(claim: Claim, worksheet: CountedWorksheet) -> str:
    if worksheet.was_returned(claim):
        return RETURNED
    if worksheet.is_draft:
        return DRAFT
    return APPROVED if worksheet.is_approved else SIGNED


def _claims_of_unit(unit: EmissionUnit, effects: FacilityEffects, certification_status: str) -> Iterator[ClaimEffect]:
    for made in unit.claims:
        yield ClaimEffect((unit.id,), made.claim, certification_status, None, unit.equipment_id)
    for emissions in unit.by_worksheet:
        worksheet = emissions.worksheet
        for made in emissions.claims:
            claim = made.claim
            if len(unit.by_fuel) > 1 and not worksheet.is_process:
                claim = replace(claim, message=f"On {fuel_in_a_sentence(worksheet.unit.fuel)}: {claim.message}")
            yield ClaimEffect(
                unit_ids=(unit.id,),
                claim=claim,
                status=claim_status(claim, worksheet),
                effect=effects.rise(unit, emissions, made.without) if made.without else None,
                equipment_id=unit.equipment_id,
                worksheet_id=worksheet.worksheet_id,
            )
