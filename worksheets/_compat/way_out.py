"""The limit on hours, and the burners, that would bring a major source's counted totals below its thresholds.

`remedies` offers these among others, and allows for the worst case too.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from worksheets.calc.factors import Tables
from worksheets.calc.numbers import grouped, rounded_down
from worksheets.catalog.permit_conditions import HOURS
from worksheets.major_source.counted_worksheets import HOURS as HOURS_RUN
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.permit_changes import draft_that_takes_limits
from worksheets.major_source.permit_options import PermitOffer, WhatIf, fuel_burned_in
from worksheets.major_source.summary import Summary
from worksheets.major_source.thresholds.checks import ThresholdCheck
from worksheets.major_source.worksheet_emissions import WorksheetEmissions
from worksheets.models import Facility, User
from worksheets.services.core import factor_tables
from worksheets.services.facility import permit_limits

_AS_WRITTEN = {"ft3": (10**6, "million ft³"), "gal": (1, "gallons")}


@dataclass(frozen=True)
class Burners:
    name: str
    unit_ids: list[str]
    nox: ThresholdCheck
    verdict: str


@dataclass(frozen=True)
class WayOut:
    hours: int  # a year, for each picked unit; zero if no limit on them is enough
    fuel: list[tuple[EmissionUnit, list[str]]]  # the same limit as fuel a year, for each one of a unit
    after: list[ThresholdCheck]  # with the limit; or, if there is none, with the picked units shut down
    too_high: list[ThresholdCheck]  # those that no limit on these units can bring within the margin
    burners: list[Burners]


def way_out(summary: Summary, picked: Sequence[EmissionUnit], margin_percent: Decimal) -> WayOut:
    what_if = WhatIf(summary, picked, margin_percent)
    options = what_if.options()
    devices = (what_if.offer_at(option, Decimal(0)) for option in options if not option.label)
    burners = [_burners(each) for each in devices if each.after.totals.get("NOx", 0) < summary.totals.get("NOx", 0)]
    by_hours = (replace(option, step=Decimal("0.001"), digits=7) for option in options if option.code == HOURS)
    limit = next((what_if.solve(option, at_worst_too=False) for option in by_hours), None)
    if limit and limit.is_enough:
        after = what_if.offer_at(limit.option, Decimal(int(limit.amount))).after
        return WayOut(
            int(limit.amount), [(each, _as_fuel(each, limit.amount)) for each in picked], after.checks, [], burners
        )
    ids = {each.id for each in picked}
    shut_down = replace(summary, units=[each for each in summary.units if each.id not in ids])
    tests = summary.check(dict.fromkeys(summary.totals, Decimal(0)) | shut_down.totals)
    too_high = [test for test in tests if (test.tons or 0) >= test.threshold.limit * (1 - margin_percent / 100)]
    return WayOut(0, [], tests, too_high, burners)


def on_the_form_with_limits(share: WorksheetEmissions, tables: Tables) -> dict[str, str]:
    """Answers that give the figures that an agency's form did. One that is not EPA's comes over as a site factor."""
    return dict(draft_that_takes_limits(share, tables).answers)


def _burners(remedy: PermitOffer) -> Burners:
    nox = next(test for test in remedy.after.checks if test.substance == "NOx")
    return Burners(
        remedy.title, list(dict.fromkeys(e.id for e, _, _ in remedy.change.worksheets)), nox, remedy.after.verdict
    )


def _as_fuel(entry: EmissionUnit, hours: Decimal) -> list[str]:
    fuels = [share for share in entry.by_fuel if share.tons]
    if len(fuels) > 1:
        heat = min((share.heat_input or 0) * min(hours, share.hours) for share in fuels)
        return [grouped(rounded_down(heat.scaleb(-6), 4)), "MMBtu of all fuels together"]
    amount, unit = (fuels and fuel_burned_in(fuels[0], hours)) or (hours, HOURS_RUN)
    scale, name = _AS_WRITTEN.get(unit, (1, unit))
    return [grouped(amount / scale), name]


def enter_limit(user: User, facility: Facility, picked: Sequence[EmissionUnit], hours: str, condition: str) -> int:
    """Put a limit on hours on the worksheets of these units. Returns how many drafts now claim it."""
    what_if = WhatIf(
        Summary(list(picked), facility.area, factor_tables.tables_in_force(facility.agency_id)), picked, Decimal(0)
    )
    changes = [option.change(Decimal(hours), condition) for option in what_if.options() if option.code == HOURS]
    return sum(permit_limits.enter_permit_change(user, facility, change) for change in changes)
