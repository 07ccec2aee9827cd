"""What would bring a major source below its thresholds. A what-if: nothing here changes a worksheet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_DOWN, Context, Decimal

from worksheets.calc import totals
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import grouped, settle, significant
from worksheets.calc.terms import POUNDS_PER_TON
from worksheets.calc.totals import SINGLE_HAP, Run, Test
from worksheets.catalog import epa, form_with_limits
from worksheets.catalog.equipment import CONTROLS
from worksheets.catalog.facility.shares import Filing, Share, share_of
from worksheets.catalog.facility.summary import Entry, Summary
from worksheets.catalog.shared import CONTROL_ANSWERS

_FOUR_FIGURES_DOWN = Context(prec=4, rounding=ROUND_DOWN)


@dataclass(frozen=True)
class Burners:
    name: str
    unit_ids: list[str]
    nox: Test
    verdict: str


@dataclass(frozen=True)
class WayOut:
    hours: int  # a year, for each picked unit; zero if no limit on them is enough
    fuel: list[tuple[Entry, list[str]]]  # the same limit as fuel a year, for each one of a unit
    after: list[Test]  # with the limit; or, if there is none, with the picked units shut down
    too_high: list[Test]  # those that no limit on these units can bring within the margin
    burners: list[Burners]


def way_out(summary: Summary, picked: Sequence[Entry], margin_percent: Decimal) -> WayOut:
    ids = {each.id for each in picked}
    others = totals.total(each.tons for each in summary.entries if each.id not in ids)
    runs = [[Run(share.tons, share.hours) for share in each.shares] for each in picked]
    ceilings: dict[str, Decimal] = {}
    for test in summary.tests:
        ceiling = test.threshold.limit * (1 - margin_percent / 100)
        for key in summary.hazardous if test.threshold.pollutant == SINGLE_HAP else [test.substance]:
            ceilings[key] = min(ceiling, ceilings.get(key, ceiling))
    binding = {key: ceiling for key, ceiling in ceilings.items() if summary.totals.get(key, 0) >= ceiling}
    exact = totals.largest_cap(others, runs, binding, inclusive=margin_percent > 0)
    hours = int(exact)
    after = summary.tests_of(
        {k: totals.with_cap(k, others, runs, Decimal(hours)) for k in ceilings if k in summary.totals}
    )
    too_high = [] if hours else [t for t in after if (t.tons or 0) >= t.threshold.limit * (1 - margin_percent / 100)]
    fuel = [(each, _as_fuel(each, exact, summary)) for each in picked] if hours else []
    burners = [found for control in ("low-nox", "low-nox-fgr") if (found := _burners(summary, picked, control))]
    return WayOut(hours, fuel, after, too_high, burners)


def _as_fuel(entry: Entry, hours: Decimal, summary: Summary) -> list[str]:
    amounts = []
    for share in (share for share in entry.shares if share.tons):
        unit, allowed = share.filing.unit, min(hours, share.hours)
        sheet = share.filing.fill()
        heat = (share.heat_input or 0) * allowed
        stated = sheet.given("heating_value") if sheet else None
        heating_value = stated or summary.tables[epa.HEATING_VALUES].figure(unit.fuel)
        if heating_value is None or len(entry.shares) > 1:
            amounts.append((heat / 10**6, "MMBtu of all fuels together" if len(entry.shares) > 1 else "MMBtu"))
            continue
        scale, name = {"Btu/scf": (10**6, "million ft³"), "Btu/gal": (1, "gallons"), "Btu/ton": (1, "tons")}[
            heating_value.unit
        ]
        amounts.append((heat / heating_value.value / scale, name))
    amount, name = min(amounts)
    return [grouped(_FOUR_FIGURES_DOWN.plus(amount)), name]


def _burners(summary: Summary, picked: Sequence[Entry], control: str) -> Burners | None:
    saved: dict[str, Decimal] = {}
    for each in picked:
        nox = max(_nox_with(share, control, summary) for share in each.shares)
        if nox < each.tons.get("NOx", 0):
            saved[each.id] = each.tons["NOx"] - nox
    if not saved:
        return None
    after = {**summary.totals, "NOx": summary.totals["NOx"] - sum(saved.values())}
    test = next(test for test in summary.tests_of(after) if test.substance == "NOx")
    return Burners(CONTROLS[control], list(saved), test, summary.verdict_of(after))


def _nox_with(share: Share, control: str, summary: Summary) -> Decimal:
    """On the unit's own form if that gives credit for burners, and otherwise on ours."""
    filing, now = share.filing, share.tons.get("NOx", Decimal(0))
    unit = replace(filing.unit, heat_input=share.heat_input)
    sources = epa.sources_for(unit)
    if unit.kind not in ("boiler", "process-heater") or not sources or not share.heat_input or not filing.form:
        return now
    if not sources[0].variant(sources[0].is_large(share.heat_input, None), control):
        return now
    if "control" not in filing.answers:
        form = form_with_limits()
        filing = replace(filing, form=form, answers=form.estimate(unit, summary.tables))
    permitted = {"control": control, "control_required_by_permit": "yes", "permit_number": "what-if"}
    changed = replace(filing, answers={**filing.answers, **permitted}, tables=summary.tables, signed_tons=None)
    return min(now, share_of(changed, summary.tables).tons.get("NOx", now))


def on_the_form_with_limits(share: Share, tables: Tables) -> dict[str, str]:
    """Answers that give the same figures as an agency's form did, so that a limit does what the what-if promised.

    Where that form's figure is not EPA's, it is carried over as a site factor.
    """
    form, filing = form_with_limits(), share.filing
    assert filing.form
    assert share.heat_input
    unit = replace(filing.unit, heat_input=settle(share.heat_input), control="none", count=1)
    answers = form.estimate(unit, tables) | {k: filing.answers[k] for k in CONTROL_ANSWERS if k in filing.answers}
    epas = share_of(Filing(unit, form, answers, tables), tables).tons
    asked = form.fill(answers, tables).question_keys()
    count = filing.unit.count if filing.form.covers_count else filing.count
    for key, all_tons in share.tons.items():
        tons, stem = all_tons / count, f"site_factors/{key}/"
        follows = key == "PM2.5" and all_tons == share.tons.get("PM10")
        if (
            f"{stem}value" in asked
            and tons
            and not follows
            and significant(epas.get(key, Decimal(0)), 9) != significant(tons, 9)
        ):
            per_mmbtu = tons * POUNDS_PER_TON.value / share.hours / share.heat_input.scaleb(-6)
            own = filing.answers.get(f"{stem}basis") or filing.answers.get("factor_source")
            answers[f"{stem}value"] = f"{Context(prec=10, rounding=ROUND_DOWN).normalize(per_mmbtu):f} lb/MMBtu"
            answers[f"{stem}basis"] = (f"As on {filing.form.title}" + (f": {own}" if own else ""))[:120]
    return answers
