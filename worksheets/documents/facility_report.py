"""A facility's summary laid out for reading: the chart and tables that its page and its PDF share."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from worksheets.calc.tons import ALL_HAP, SINGLE_HAP, total
from worksheets.major_source.claim_effects import ClaimEffect
from worksheets.major_source.emission_units import EmissionUnit, Exclusion
from worksheets.major_source.notices import MISSING, TO_CORRECT
from worksheets.major_source.summary import Summary
from worksheets.major_source.thresholds.checks import ThresholdCheck
from worksheets.major_source.wording import check_label, largest_in_words

UNITS_IN_PDF = 300
COLORS = ("#0b6570", "#e09f3e", "#3d5a98", "#b5495b", "#6a994e", "#8e6bb0")  # of the largest units in the chart
OTHERS = "#9aa7ab"
THRESHOLD_AT = 72  # percent of the chart's width, the same for every bar
COLUMNS = ("NOx", "CO", "SO2", "VOC", "PM10", "PM2.5")


@dataclass(frozen=True)
class Bar:
    label: str
    check: ThresholdCheck
    percent: str  # of its threshold
    segments: list[dict[str, str]]
    is_cut: bool  # too long for the chart, so drawn shorter than it is


def columns_of(summary: Summary) -> list[str]:
    return [*COLUMNS, *summary.hazardous[:1], ALL_HAP, "CO2e"]


def report(summary: Summary, shown: Sequence[EmissionUnit]) -> dict[str, Any]:
    """The template context for a summary. `shown` are the units to list in its table."""
    columns = columns_of(summary)
    claims = alike_claims(summary)
    return {
        **_chart(summary),
        "summary": summary,
        "columns": columns,
        "unit_rows": [(unit, _cells(summary, unit, columns)) for unit in shown],
        "has_supplements": any(emissions.supplements for unit in shown for emissions in unit.by_worksheet),
        "total_row": [summary.show(pollutant, summary.totals) for pollutant in columns],
        "all_totals": {pollutant: summary.show(pollutant, summary.totals) for pollutant in summary.totals},
        "claims": claims[:UNITS_IN_PDF],
        "more_claims": len(claims[UNITS_IN_PDF:]),
        "left_out": [(exclusion, _why_left_out(exclusion)) for exclusion in summary.excluded[:UNITS_IN_PDF]],
        "more_left_out": len(summary.excluded[UNITS_IN_PDF:]),
        "to_correct": to_correct(summary),
        "other_cases": other_cases(summary),
    }


def alike_claims(summary: Summary) -> list[ClaimEffect]:
    """One for all the units that make the same claim on the same basis, with their effects added."""
    groups: dict[tuple[object, ...], list[ClaimEffect]] = {}
    for claim in summary.claims:
        alike = (claim.claim.message, claim.claim.basis, claim.status, claim.effect is None)
        groups.setdefault(alike, []).append(claim)
    return sorted(map(_together, groups.values()), key=lambda claim: -claim.weight)


def left_out(summary: Summary) -> list[tuple[Exclusion, str]]:
    """Each thing that is left out, with its reason and, if we can tell, what it would add."""
    return [(exclusion, _why_left_out(exclusion)) for exclusion in summary.excluded]


def to_correct(summary: Summary) -> list[str]:
    """What is wrong with the facility's records, unless it is already among the open questions."""
    asked = {question.assumption.code for question in summary.open_questions}
    missing = summary.notices[MISSING]
    return [notice.message for notice in missing if notice.code in TO_CORRECT and notice.code not in asked]


def other_cases(summary: Summary) -> list[tuple[str, list[str], Decimal]]:
    """For each threshold, the tons as counted, at worst, and without controls and limits. Empty if none differs."""
    cases = [summary.check(tons) for tons in (summary.totals, summary.worst_totals, summary.unrestricted_totals)]
    rows = []
    for checks in zip(*cases, strict=True):
        threshold = checks[0].threshold
        label = "Largest single HAP" if threshold.pollutant == SINGLE_HAP else check_label(checks[0])
        rows.append((label, [check.shown for check in checks], threshold.limit))
    return rows if any(len(set(figures)) > 1 for _, figures, _ in rows) else []


def _together(claims: list[ClaimEffect]) -> ClaimEffect:
    first = claims[0]
    if len(claims) == 1:
        return first
    unit_ids = tuple(dict.fromkeys(unit_id for claim in claims for unit_id in claim.unit_ids))
    effect = None if first.effect is None else total(claim.effect or {} for claim in claims)
    return ClaimEffect(unit_ids, first.claim, first.status, effect, first.equipment_id if len(unit_ids) == 1 else None)


def _why_left_out(exclusion: Exclusion) -> str:
    reason = exclusion.reason or "No reason is given."
    if exclusion.is_claim:
        reason = f"No emissions: {reason}"
    elif exclusion.was_retired:
        reason = f"Retired: {reason}"
    if exclusion.retired_unit and (tons := largest_in_words(exclusion.retired_unit.tons)):
        return f"{reason.removesuffix('.')}. It would add, in tons a year: {tons}."
    return reason


def _cells(summary: Summary, unit: EmissionUnit, columns: list[str]) -> list[tuple[str, bool]]:
    """Each figure, and whether we added it because the unit's worksheet has no line for it."""
    added = {pollutant for emissions in unit.by_worksheet for pollutant in emissions.supplements}
    if added:
        added.add(ALL_HAP)
    return [(summary.show(pollutant, unit.tons), pollutant in added) for pollutant in columns]


def _chart(summary: Summary) -> dict[str, Any]:
    largest = [unit for unit in summary.largest_units_first[: len(COLORS) + 1] if unit.tons]
    colored = list(zip(largest, COLORS, strict=False))
    legend = [(unit.id, color) for unit, color in colored]
    if len(largest) > len(colored):
        legend.append(("All others", OTHERS))
    bars = [_bar(check, colored, summary.totals_before_facility_caps.get(check.substance)) for check in summary.checks]
    return {"bars": bars, "legend": legend, "threshold_at": THRESHOLD_AT}


def _bar(check: ThresholdCheck, colored: list[tuple[EmissionUnit, str]], of_all_units: Decimal | None) -> Bar:
    """The bar is as long as the total, and each unit has the part of it that it has of all the units' tons."""
    tons = check.tons or Decimal(0)
    fraction = tons / check.threshold.limit
    width = min(fraction * THRESHOLD_AT, Decimal(100))
    parts = [(unit.id, unit.tons.get(check.substance, Decimal(0)), color) for unit, color in colored]
    parts.append(("All others", (of_all_units or Decimal(0)) - sum(part for _, part, _ in parts), OTHERS))
    segments, start = [], Decimal(0)
    for name, part, color in parts:
        if of_all_units and (length := part / of_all_units * width) > Decimal("0.01"):
            segments.append({"name": name, "x": f"{start:.2f}", "width": f"{length:.2f}", "color": color})
            start += length
    return Bar(check_label(check), check, _percent(check, fraction), segments, is_cut=fraction * THRESHOLD_AT > 100)


def _percent(check: ThresholdCheck, fraction: Decimal) -> str:
    """A total that is under its threshold never shows as 100%."""
    if check.tons is None:
        return ""
    if fraction < Decimal("0.01"):
        return "under 1%"
    whole = round(fraction * 100)
    return f"{whole if check.reached else min(whole, 99):,}%"
