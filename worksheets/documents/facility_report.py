"""A facility's summary laid out for reading: the chart and tables that its page and its PDF share."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from operator import itemgetter
from typing import Any

from worksheets.calc.tons import ALL_HAP, SINGLE_HAP, total
from worksheets.major_source.claim_effects import ClaimEffect, largest_in_words
from worksheets.major_source.emission_units import LEFT_OUT_OF_THE_LIST, EmissionUnit, Exclusion
from worksheets.major_source.notices import MISSING, TO_CORRECT
from worksheets.major_source.summary import Summary, label
from worksheets.major_source.thresholds.checks import ThresholdCheck

UNITS_IN_PDF = 300

COLORS = ("#0b6570", "#e09f3e", "#3d5a98", "#b5495b", "#6a994e", "#8e6bb0")
OTHERS = "#9aa7ab"
THRESHOLD_AT = 72  # percent of the chart's width, the same for every bar
COLUMNS = ("NOx", "CO", "SO2", "VOC", "PM10", "PM2.5")


@dataclass(frozen=True)
class Bar:
    label: str
    test: ThresholdCheck
    percent: str  # of its threshold
    segments: list[dict[str, str]]
    is_cut: bool  # too long for the chart, so drawn shorter than it is


def by_weight(summary: Summary, most: int | None = None) -> list[EmissionUnit]:
    """The units that do most to reach a threshold come first."""
    limits = tuple((test.substance, test.threshold.limit) for test in summary.tests)

    def ranked(run: Sequence[EmissionUnit]) -> list[tuple[Decimal, EmissionUnit]]:
        weights = (-max(each.tons.get(key, 0) / limit for key, limit in limits) for each in run)
        return sorted(zip(weights, run, strict=True), key=itemgetter(0))

    in_order = heapq.merge(*summary.by_block(("weights", limits), ranked), key=itemgetter(0))
    return [each for _, each in islice(in_order, most)]


def columns_of(summary: Summary) -> list[str]:
    return [*COLUMNS, *summary.hazardous[:1], ALL_HAP, "CO2e"]


def report(summary: Summary, shown: Sequence[EmissionUnit]) -> dict[str, Any]:
    """`shown` are the units to list in the table."""
    columns = columns_of(summary)
    return {
        **summary.once("report", lambda: _of_the_whole(summary)),
        "summary": summary,
        "has_supplements": any(share.supplements for each in shown for share in each.shares),
        "unit_rows": [
            (each, [(summary.show(key, each.tons), _is_supplement(each, key)) for key in columns]) for each in shown
        ],
    }


def _of_the_whole(summary: Summary) -> dict[str, Any]:
    ranked = [each for each in by_weight(summary, len(COLORS) + 1) if each.tons]
    named, columns, claims = list(zip(ranked, COLORS, strict=False)), columns_of(summary), alike_claims(summary)
    return {
        "bars": [_bar(test, named) for test in summary.tests],
        "legend": [(each.id, color) for each, color in named] + [("All others", OTHERS)] * (len(ranked) > len(named)),
        "threshold_at": THRESHOLD_AT,
        "columns": columns,
        "total_row": [summary.show(key, summary.totals) for key in columns],
        "all_totals": {key: summary.show(key, summary.totals) for key in summary.totals},
        "claims": claims[:UNITS_IN_PDF],
        "more_claims": max(len(claims) - UNITS_IN_PDF, 0),
        "left_out": left_out(summary)[:UNITS_IN_PDF],
        "more_left_out": max(len(summary.excluded) - UNITS_IN_PDF, 0),
        "to_correct": to_correct(summary),
        "other_cases": other_cases(summary),
    }


def alike_claims(summary: Summary) -> list[ClaimEffect]:
    """One for all the units that make the same claim on the same basis, with their effects added."""
    groups: dict[tuple[object, ...], list[ClaimEffect]] = {}
    for ground in summary.claims:
        key = (ground.claim.message, ground.claim.basis, ground.standing, ground.effect is None)
        groups.setdefault(key, []).append(ground)
    return sorted(map(_together, groups.values()), key=lambda ground: -ground.weight)


def _together(grounds: list[ClaimEffect]) -> ClaimEffect:
    first = grounds[0]
    if len(grounds) == 1:
        return first
    unit_ids = tuple(dict.fromkeys(unit_id for ground in grounds for unit_id in ground.unit_ids))
    effect = None if first.effect is None else total(ground.effect or {} for ground in grounds)
    return ClaimEffect(
        unit_ids, first.claim, first.standing, effect, first.equipment_id if len(unit_ids) == 1 else None
    )


def left_out(summary: Summary) -> list[tuple[Exclusion, str]]:
    """Each with its reason, and what it would add if we can tell."""
    found = []
    for each in summary.excluded:
        reason = each.reason or "No reason is given."
        if each.is_claim or (each.entry and not reason.startswith(LEFT_OUT_OF_THE_LIST)):
            reason = f"{'No emissions' if each.is_claim else 'Retired'}: {reason}"
        if each.entry and (tons := largest_in_words(each.entry.tons)):
            reason = f"{reason.removesuffix('.')}. It would add, in tons a year: {tons}."
        found.append((each, reason))
    return found


def to_correct(summary: Summary) -> list[str]:
    """Less what is already among the questions."""
    asked = {turn.assumption.code for turn in summary.turns_on}
    return [n.message for n in summary.notices[MISSING] if n.code in TO_CORRECT and n.code not in asked]


def other_cases(summary: Summary) -> list[tuple[str, list[str], Decimal]]:
    """For each test: as counted, at worst, and without controls and limits. Empty if those are all the same."""
    cases = [summary.tests_of(tons) for tons in (summary.totals, summary.worst_totals, summary.unrestricted_totals)]
    rows = [
        (
            "Largest single HAP" if tests[0].threshold.pollutant == SINGLE_HAP else label(tests[0]),
            [test.shown for test in tests],
            tests[0].threshold.limit,
        )
        for tests in zip(*cases, strict=True)
    ]
    return rows if any(len({*figures}) > 1 for _, figures, _ in rows) else []


def _is_supplement(entry: EmissionUnit, key: str) -> bool:
    return any(key in share.supplements or (key == ALL_HAP and share.supplements) for share in entry.shares)


def _bar(test: ThresholdCheck, named: list[tuple[EmissionUnit, str]]) -> Bar:
    tons = test.tons or Decimal(0)
    share = tons / test.threshold.limit
    width = min(share * THRESHOLD_AT, Decimal(100))
    parts = [(each.id, each.tons.get(test.substance, Decimal(0)), color) for each, color in named]
    parts.append(("All others", tons - sum(part for _, part, _ in parts), OTHERS))
    segments, start = [], Decimal(0)
    for name, part, color in parts:
        if tons and (length := part / tons * width) > Decimal("0.01"):
            segments.append({"name": name, "x": f"{start:.2f}", "width": f"{length:.2f}", "color": color})
            start += length
    whole = round(share * 100) if test.reached else min(round(share * 100), 99)
    percent = "" if test.tons is None else "under 1%" if share < Decimal("0.01") else f"{whole:,}%"
    return Bar(label(test), test, percent, segments, share * THRESHOLD_AT > 100)
