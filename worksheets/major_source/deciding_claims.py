"""Whether a facility's verdict turns on a claim: what it would be if the agency did not accept that claim."""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

from worksheets.calc.claims import Claim
from worksheets.calc.tons import Tons, total
from worksheets.major_source.assumption_bounds import worst_case
from worksheets.major_source.caps import within_facility_caps
from worksheets.major_source.claim_effects import ClaimEffect
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.summary import Summary
from worksheets.major_source.thresholds.checks import ThresholdCheck
from worksheets.major_source.totals import Trial, increases
from worksheets.major_source.verdict import MAJOR
from worksheets.major_source.wording import check_label
from worksheets.major_source.worksheet_emissions import MAY_BE_ANY_HAP, as_any_hap


class TurnsOnIt(StrEnum):
    YES = "yes"  # without it, a total reaches a threshold
    AT_WORST = "at-worst"  # without it, a total could reach one at the worst case
    WITH_OTHERS = "with-others"  # a total reaches one only without this claim and others too
    NO = "no"
    MAJOR_ANYWAY = "major-anyway"
    UNKNOWN = "unknown"  # we cannot work out the figures without it


@dataclass(frozen=True)
class WithoutClaim:
    turns_on_it: TurnsOnIt
    reached: tuple[ThresholdCheck, ...] = ()  # with the facility's totals as they would then be

    @property
    def figures(self) -> list[tuple[str, ThresholdCheck]]:
        return [(check_label(check), check) for check in self.reached]


class DecidingClaims:
    """Tries a facility without each of its claims in turn."""

    def __init__(self, facility: Summary) -> None:
        self.facility = facility
        self._solver = facility.new_solver()

    def without(self, effect: ClaimEffect) -> WithoutClaim:
        """`effect` is one of the facility's own `claims`."""
        facility = self.facility
        if facility.verdict == MAJOR:
            return WithoutClaim(TurnsOnIt.MAJOR_ANYWAY)
        if effect.effect is None:
            return WithoutClaim(TurnsOnIt.UNKNOWN)
        other_caps = [cap for cap in facility.shared_limits if cap.is_for_whole_facility and cap is not effect.limit]
        lifted = {} if effect.limit and effect.limit.is_for_whole_facility else effect.effect
        uncapped = total([facility.totals_before_facility_caps, lifted])
        as_counted = facility.check(within_facility_caps(uncapped, other_caps))
        if reached := tuple(check for check in as_counted if check.reached):
            return WithoutClaim(TurnsOnIt.YES, reached)
        if (rise := self._rise_at_worst(effect)) is None:
            return WithoutClaim(TurnsOnIt.UNKNOWN)
        worst_totals = within_facility_caps(total([facility.worst_totals, rise]), other_caps)
        at_worst = facility.check(worst_totals, facility.strictest_thresholds)
        if reached := tuple(check for check in at_worst if check.reached and check.substance in rise):
            return WithoutClaim(TurnsOnIt.AT_WORST, reached)
        # Of two limits that each hold the same tons down, neither has an effect alone.
        lowered = effect.effect or (facility.totals if effect.claim.restricts else {})
        is_one_of_several = any(pollutant in lowered for pollutant in self._reached_without_any)
        return WithoutClaim(TurnsOnIt.WITH_OTHERS if is_one_of_several else TurnsOnIt.NO)

    @cached_property
    def _reached_without_any(self) -> set[str]:
        facility = self.facility
        with_every_effect = total([facility.totals, *(claim.effect or {} for claim in facility.claims)])
        checks = [*facility.check(with_every_effect), *facility.check(facility.unrestricted_totals)]
        return {check.substance for check in checks if check.reached}

    def _rise_at_worst(self, effect: ClaimEffect) -> Tons | None:
        """How far the worst case would rise. A limit on hours saves more tons if the sulfur is at its worst.

        None if we could find only upper bounds, since the difference between two of those means nothing.
        """
        is_limited = not self.facility.limited_ids.isdisjoint(effect.unit_ids)
        if is_limited and self._solver.is_spent:
            return None
        trial = Trial(self.facility.worst_baseline, effect.unit_ids, self._solver)
        before = trial.totals({})
        trial.limits = [limit for limit in trial.limits if limit is not effect.limit]
        trial.facility_caps = [cap for cap in trial.facility_caps if cap is not effect.limit]
        changed = {unit.id: self._unit_without(unit, effect) for unit in trial.affected if unit.id in effect.unit_ids}
        rise = increases(before, trial.totals(changed))
        return None if is_limited and self._solver.gave_upper_bounds else rise or effect.effect

    def _unit_without(self, unit: EmissionUnit, effect: ClaimEffect) -> EmissionUnit:
        for emissions in unit.by_worksheet:
            worksheet = emissions.worksheet
            makes_it = any(is_same_claim(made.claim, effect.claim) for made in emissions.claims)
            if makes_it and worksheet.worksheet_id == effect.worksheet_id:
                worst = worst_case(worksheet.with_answers(effect.claim.without), self.facility.tables)
                if worst and MAY_BE_ANY_HAP in emissions.worst.tons:
                    worst = as_any_hap(worst)
                unit = unit.replacing(emissions, replace(emissions, worst=worst or emissions.worst))
        return unit


def is_same_claim(claim: Claim, other: Claim) -> bool:
    """A facility words a claim with its fuel where a unit has several, so the words are left out of this."""
    return replace(claim, message="") == replace(other, message="")
