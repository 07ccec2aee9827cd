"""The conditions from which a plan chooses, each with the range of its amount."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_UP, Context, Decimal
from enum import IntEnum

from worksheets.calc.numbers import add_up, rounded_down, significant
from worksheets.calc.tons import SINGLE_HAP
from worksheets.catalog.permit_conditions import HOURS as HOURS_CONDITION
from worksheets.catalog.permit_conditions import ITS_CONTROLS, SULFUR_LIMIT, PermitCondition
from worksheets.catalog.pollutants import is_hazardous
from worksheets.major_source.counted_worksheets import HOURS
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.permit_request import actual_fuel
from worksheets.major_source.proposals import Granting, Proposal, UnitCondition
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.verdict import Determination
from worksheets.major_source.worksheet_emissions import WorksheetEmissions

_DIGITS = 3  # the significant figures of an amount
_HEAT = "MMBtu"
_ACTUAL_GIVES_WAY = Decimal("0.01")  # the share of capacity below which others are not pressed to spare today's use
_TIGHT = Decimal("0.05")  # the share of capacity that is hard to live with, where today's use is not known


class Kind(IntEnum):
    """From the least restrictive to the most."""

    CONTROLS = 1
    SULFUR = 2
    USE = 3
    HOURS = 4
    CAP = 5


@dataclass(frozen=True, eq=False)
class PlanOption:
    kind: Kind
    proposal: Proposal  # whose amount is yet to be chosen
    worksheets: Sequence[WorksheetEmissions] = ()  # those that it restricts
    least: Decimal = Decimal(0)
    most: Decimal = Decimal(0)  # at which it restricts nothing
    actual: Decimal | None = None  # a year's use today
    digits: int = _DIGITS

    def at(self, amount: Decimal) -> Proposal:
        return replace(self.proposal, amount=amount)

    def amount_at(self, share: Decimal) -> Decimal:
        """This share of its capacity, or today's use if that is more. It never falls as the share rises."""
        if share >= 1:
            return self.most
        amount = rounded_down(self.most * share, self.digits)
        if self.actual:
            today = significant(self.actual, 12).normalize(Context(prec=self.digits, rounding=ROUND_UP))
            amount = max(amount, rounded_down(today * min(Decimal(1), share / _ACTUAL_GIVES_WAY), self.digits))
        if self.kind != Kind.SULFUR:
            amount = Decimal(int(amount))
        return min(max(amount, self.least), self.most)

    def is_tight(self, amount: Decimal) -> bool:
        """Whether the plant could hardly live with this amount."""
        return amount < (significant(self.actual, 12) if self.actual else self.most * _TIGHT)


def options_on(unit: EmissionUnit, granting: Granting) -> Iterator[PlanOption]:
    """The conditions on a unit's own worksheets. A plan asks nobody to buy equipment, so new burners are left out."""
    for emissions in unit.by_worksheet:
        for condition in granting.offered_on(emissions).by_code.values():
            kind = _kind_of(condition)
            least = condition.least_to_ask or condition.least
            if kind and (kind == Kind.CONTROLS or least < condition.most):
                yield PlanOption(
                    kind,
                    UnitCondition.on(unit, emissions, condition.code),
                    [emissions],
                    least=least,
                    most=condition.most,
                    actual=None if kind == Kind.SULFUR else condition.actual,
                    digits=min(condition.digits, _DIGITS),
                )


def _kind_of(condition: PermitCondition) -> Kind | None:
    if condition.limits_use:
        return Kind.USE
    return {ITS_CONTROLS: Kind.CONTROLS, SULFUR_LIMIT: Kind.SULFUR, HOURS_CONDITION: Kind.HOURS}.get(condition.code)


def fuel_options(units: Iterable[EmissionUnit]) -> Iterator[PlanOption]:
    """One limit for each fuel and kind of burner, which its units share as they please. It changes no worksheet."""
    groups: dict[tuple[str, str, bool], dict[str, WorksheetEmissions]] = {}
    for unit in units:
        for emissions in unit.by_fuel:
            if _HEAT in emissions.counted.uses:
                record = emissions.worksheet.unit
                alike = (record.fuel, record.traits.burner, record.traits.for_emergencies)
                groups.setdefault(alike, {})[unit.id] = emissions
    for (fuel, *_), by_id in groups.items():
        burning = list(by_id.values())
        measures = set.intersection(*(set(emissions.worst.uses) for emissions in burning)) - {_HEAT, HOURS}
        measure = min(measures, default=_HEAT)
        yield PlanOption(
            Kind.USE,
            SharedLimit(tuple(by_id), Decimal(0), measure, condition="", fuel=fuel),
            burning,
            least=Decimal(1),
            most=add_up(max(each.counted.uses[measure], each.worst.uses.get(measure, Decimal(0))) for each in burning),
            actual=actual_fuel(burning, measure),
        )


def cap_option(facility: Determination, pollutant: str, margin_percent: Decimal) -> tuple[PlanOption, Decimal]:
    """A cap on the whole facility, and its tons. A HAP with no threshold of its own is capped as any one HAP."""
    threshold = facility.strictest_threshold_of(pollutant)
    assert threshold
    has_its_own = any(each.pollutant == pollutant for each in facility.strictest_thresholds)
    capped = SINGLE_HAP if is_hazardous(pollutant) and not has_its_own else pollutant
    tons = rounded_down(threshold * min(1 - margin_percent / 100, Decimal("0.999")), _DIGITS)
    return PlanOption(Kind.CAP, SharedLimit.cap(capped, tons, ""), least=tons, most=threshold), tons
