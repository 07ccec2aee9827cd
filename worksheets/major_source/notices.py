"""A summary's notes: what is missing, what is assumed, and which other rules are worth knowing of."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import chain
from typing import TYPE_CHECKING

from worksheets.calc import tons
from worksheets.calc.numbers import in_a_summary
from worksheets.calc.result import Notice
from worksheets.calc.worst_year import WHOLE_YEAR
from worksheets.catalog.pollutants import CRITERIA
from worksheets.catalog.regulations import regulations
from worksheets.major_source.claim_effects import largest_in_words
from worksheets.major_source.counted_worksheets import HOURS
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.worksheet_emissions import WorksheetEmissions
from worksheets.text import first_few, listed

if TYPE_CHECKING:
    from worksheets.major_source.summary import Summary

MISSING, ASSUMED, WORTH_KNOWING = "missing", "assumption", "advice"
STRICTER_COUNTY, NO_COUNTY = "stricter-county", "county-unknown"
# Said beside the verdict, whether or not it turns on them.
TO_CORRECT = ("differs-from-record", "signed-figure-low", STRICTER_COUNTY, NO_COUNTY)
_GAPS = ("no-figures", "no-factor", "no-hap-factors", *TO_CORRECT)
_DECIDES = {
    "doubtful-factor": ("doubt-changes-verdict", "A doubtful agency factor decides this verdict."),
    "pm-as-pm10": ("stand-in-changes-verdict", "Counting a form's PM as PM10 decides this verdict."),
}
_Found = Iterator[tuple[str, str, str]]  # code, message, unit


def notices_of(summary: "Summary") -> dict[str, list[Notice]]:
    method = Notice(
        "method",
        "Each unit runs at full capacity all year, unless a permit limits it. Without a finer factor, PM counts as "
        "PM10 and PM10 as PM2.5. Greenhouse gases decide no verdict.",
    )
    deciding = [
        Notice(_DECIDES[turn.assumption.code][0], f"{_DECIDES[turn.assumption.code][1]} {turn.outcome}")
        for turn in summary.turns_on
        if turn.assumption.code in _DECIDES
    ]
    return {
        MISSING: [*_by_message(summary, _missing), *_stricter_county(summary)],
        ASSUMED: [method, *_by_message(summary, _assumed), *_fugitives(summary)],
        WORTH_KNOWING: [*deciding, *_more_hours_than_counted(summary), *_psd(summary), *_nsps(summary)],
    }


def _stricter_county(summary: "Summary") -> list[Notice]:
    if summary.place.is_unplaced:
        message = "No county is given. In some counties a threshold is as low as 10 tons a year: name the county."
        return [Notice(NO_COUNTY, message)]
    return [Notice(STRICTER_COUNTY, summary.stricter_county)] if summary.stricter_county else []


def _missing(run: Sequence[EmissionUnit]) -> _Found:
    for each in run:
        for assumption in (doubt.assumption for share in each.shares for doubt in share.doubts):
            if assumption.code == "not-covered":
                yield assumption.code, "not covered by any worksheet, so its emissions are not counted.", each.id
            elif assumption.code in _GAPS:
                yield assumption.code, assumption.message, each.id


def _assumed(run: Sequence[EmissionUnit]) -> _Found:
    for each in run:
        if len(each.fuels) > 1:
            yield (
                "worst-fuel",
                "for each pollutant, its dirtiest fuel runs as long as it may, and then the next.",
                each.id,
            )
        for share in each.shares:
            yield from ((code, message, each.id) for code, message in _of_share(share))
        yield from ((doubt.assumption.code, doubt.assumption.message, each.id) for doubt in each.doubts)


def _of_share(share: WorksheetEmissions) -> Iterator[tuple[str, str]]:
    filing = share.filing
    if share.tons and filing.is_draft:
        yield "draft", "counted from a draft, which nobody has signed."
    if share.unanswered:
        yield (
            "unanswered",
            f"the draft cannot be signed until it has its {listed([q.lower() for q in share.unanswered])}.",
        )
    if filing.displaces and filing.form:
        yield "several-worksheets", f"of its worksheets, the last edited or signed counts: {filing.form.title}."
    if share.supplements:
        criteria = [key for key in share.supplements if key in CRITERIA]
        added = listed([*criteria, "hazardous pollutants", *["greenhouse gases"] * ("CO2e" in share.supplements)])
        yield "supplement", f"{added} that its worksheet has no line for are added from EPA's factors."
    assumed = [doubt.assumption for doubt in share.doubts if doubt.assumption.code not in (*_GAPS, "not-covered")]
    for assumption in assumed:
        is_on_the_paper = any(assumption.message.startswith(remark) for remark in share.remarks)
        yield "worksheet" if is_on_the_paper else assumption.code, assumption.message
    for remark in share.remarks:
        if not any(assumption.message.startswith(remark) for assumption in assumed):
            yield "worksheet", remark


def _fugitives(summary: "Summary") -> Iterator[Notice]:
    runs = summary.by_block("fugitive shares", lambda run: [s for each in run for s in each.shares if s.is_fugitive])
    shares = list(chain.from_iterable(runs))
    if not shares:
        return
    rule, added = regulations()["fugitives"], tons.total(share.tons for share in shares)
    if summary.counts_fugitives:
        by_boilers = f", as its fossil-fuel boilers total over {rule['boilers_above_mmbtu_hr']} MMBtu/hr"
        cause = "" if summary.listed_category else by_boilers
        message = f"Fugitive emissions count toward every threshold: the facility is in a listed category{cause}"
    else:
        left_out = largest_in_words({key: tons for key, tons in added.items() if key in CRITERIA}) or "nothing"
        message = f"Fugitive emissions count toward the HAP tests only. That leaves out, in tons a year: {left_out}"
    yield Notice("fugitives", f"{message} ({rule['citation']}).")


def _more_hours_than_counted(summary: "Summary") -> Iterator[Notice]:
    by_id = {each.id: each for each in summary.entries} if summary.limits else {}
    for limit in (limit for limit in summary.limits if limit.unit == HOURS):
        units = [by_id[unit_id] for unit_id in limit.unit_ids if unit_id in by_id]
        in_all = sum(each.shares[0].filing.unit.count for each in units)
        short = [e.id for e in units if any(s.counted.year * in_all < min(limit.amount, WHOLE_YEAR) for s in e.shares)]
        if short:
            message = (
                f"{listed(first_few(short))}: permit condition “{limit.condition}” allows more hours than emergency "
                "use is counted at. If the agency counts the permit's hours, enter them on the unit's worksheet."
            )
            yield Notice("more-hours-permitted", message)


def _psd(summary: "Summary") -> Iterator[Notice]:
    psd = regulations()["psd"]
    many = summary.fossil_boilers > Decimal(psd["boilers_above_mmbtu_hr"])
    limit = Decimal(psd["with_large_boilers" if many else "tons_per_year"])
    if over := [f"{k} ({in_a_summary(summary.totals[k])})" for k in CRITERIA if summary.totals.get(k, 0) >= limit]:
        why = f", because its fossil-fuel boilers total over {psd['boilers_above_mmbtu_hr']} MMBtu/hr" * many
        message = f"It may also be a PSD major source ({psd['citation']}), whose threshold here is {limit} tons a year"
        yield Notice("psd", f"{message}{why}: {listed(over)}.")


def _nsps(summary: "Summary") -> list[Notice]:
    """In the order of their rules."""
    found = list(_by_message(summary, _under_nsps))
    return [notice for rule in regulations()["nsps"] for notice in found if f"({rule['citation']})" in notice.message]


def _under_nsps(run: Sequence[EmissionUnit]) -> _Found:
    for each in run:
        size = max((share.heat_input or 0 for share in each.shares if share.boiler), default=0) / Decimal(10**6)
        for rule in regulations()["nsps"]:
            if "above_mmbtu_hr" in rule:
                applies = size > Decimal(rule["above_mmbtu_hr"])
            else:
                applies = Decimal(rule["from_mmbtu_hr"]) <= size <= Decimal(rule["to_mmbtu_hr"])
            if applies:
                message = f"NSPS subpart {rule['subpart']} ({rule['citation']}) applies if built or modified after"
                yield "nsps", f"{message} {rule['built_after']}.", each.id


def _by_message(summary: "Summary", find: Callable[[Sequence[EmissionUnit]], _Found]) -> Iterator[Notice]:
    """One notice for all the units of which the same is true."""

    def grouped(run: Sequence[EmissionUnit]) -> dict[tuple[str, str], dict[str, None]]:
        groups: dict[tuple[str, str], dict[str, None]] = {}
        for code, message, unit_id in find(run):
            groups.setdefault((code, message), {})[unit_id] = None
        return groups

    merged: dict[tuple[str, str], list[str]] = {}
    for groups in summary.by_block(find, grouped):
        for said, ids in groups.items():
            merged.setdefault(said, []).extend(ids)
    for (code, message), unit_ids in merged.items():
        yield Notice(code, f"{listed(first_few(unit_ids))}: {message}")
