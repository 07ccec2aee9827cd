"""A facility's summary as an Excel workbook whose formulas run from the inputs to the verdict.

Each cell's formula is written from the same term that gave our figure. Text is always written as text.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from worksheets.calc.numbers import plain, significant
from worksheets.calc.tons import ALL_HAP, SINGLE_HAP
from worksheets.catalog.pollutants import UNSPECIFIED_HAP, is_hazardous, name_of
from worksheets.documents import facility_report
from worksheets.documents.excel.book import Book, Formula, Rows
from worksheets.documents.excel.checks import Checks
from worksheets.documents.excel.formulas import MOST_ARGUMENTS, CalculationRows
from worksheets.documents.excel.units_sheet import Units
from worksheets.major_source.caps import any_caps_a_hap
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.summary import Summary
from worksheets.major_source.thresholds.checks import ThresholdCheck
from worksheets.major_source.thresholds.explanations import threshold_name
from worksheets.major_source.wording import check_label

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FIRST_POLLUTANT = 3  # column of the Units sheet
_FIRST_CHECK = 6  # row of the Summary sheet


def facility_workbook(summary: Summary, title: str, *, progress: Callable[[int, int], None] | None = None) -> bytes:
    """`progress` hears, after each unit, how many are written and how many there are."""
    with Book() as book:
        summary_sheet = book.sheet("Summary", [38, 16, 22, 10, 16, 12, 18])
        claims_sheet = book.sheet("Rests on", [18, 70, 34, 34, 12])
        units = book.sheet("Units", [14, 32, 22, *[12] * len(summary.totals)])
        calculations = CalculationRows(
            book.sheet("Working", [14, 20, 58, 18, 16, 40]), book.sheet("Factors", [30, 14, 16, 110])
        )
        checks = Checks(book.sheet("Checks", [14, 70, 70]))
        Units(summary, units, calculations, checks).write(progress)
        _write_summary(summary, title, summary_sheet, checks, units.rows)
        _write_claims(summary, claims_sheet)
        return book.finish()


def _write_summary(summary: Summary, title: str, summary_sheet: Rows, checks: Checks, last_unit: int) -> None:
    last_check = _FIRST_CHECK + len(summary.checks) - 1
    keys = [*summary.totals, *(key for key in summary.worst_totals if key not in summary.totals)]
    row_of = {key: last_check + 3 + position for position, key in enumerate(keys)}
    caps = [limit for limit in summary.shared_limits if limit.is_for_whole_facility]
    cap_cells = {f"B{row}": cap for row, cap in enumerate(caps, last_check + len(keys) + 5)}
    summary_sheet.add(f"Potential to emit: {title}", style="title")
    summary_sheet.add(
        "Screening for the agency to confirm. Shaded cells on Working and Factors are inputs; the rest are formulas."
    )
    summary_sheet.add("Verdict", Formula(_verdict(summary, checks, last_check), summary.verdict), style="head")
    summary_sheet.add(
        f"As downloaded: {summary.headline.lower()}. The sheet “Rests on” has its claims and open questions."
    )
    summary_sheet.head("Test", "Tons a year", "Threshold", "Reached", "Citation", "At worst", "Threshold at worst")
    for check, at_worst in zip(summary.checks, summary.worst_checks, strict=True):
        _write_check(summary_sheet, check, at_worst, row_of)
    summary_sheet.add()
    summary_sheet.head("Pollutant", "Tons a year", "With no controls or limits, as downloaded", "", "", "At worst")
    for position, key in enumerate(keys, _FIRST_POLLUTANT):
        column, tons, worst = (
            xl_col_to_name(position),
            summary.totals.get(key),
            summary.worst_totals.get(key, Decimal(0)),
        )
        units = f"SUM(Units!{column}2:{column}{last_unit})"
        total = None if tons is None else Formula(_within_caps(summary, key, units, cap_cells, row_of), tons)
        allowance = plain(significant(max(worst - (tons or 0), Decimal(0)), 15))
        unrestricted = summary.unrestricted_totals.get(key)
        without = None if unrestricted is None else Formula(f"={plain(significant(unrestricted, 15))}", unrestricted)
        summary_sheet.add(
            name_of(key), total, without, None, None, Formula(f"=B{row_of[key]}+{allowance}", worst), style="tons"
        )
    if caps:
        summary_sheet.add()
        summary_sheet.head("Cap on the whole facility", "Tons a year", "Permit condition")
        for cap in caps:
            row = summary_sheet.add(threshold_name(cap.pollutant), cap.amount, cap.condition, style="tons")
            consequence = "the worst case of what we assumed does not follow an edit of a cap"
            if summary.worst_totals != summary.totals:
                checks.unchanged("The facility", f"Summary!B{row}", cap.amount, consequence, only_minor=True)
    summary_sheet.add()
    summary_sheet.head("Missing figures, assumptions and notes")
    for notices in summary.notices.values():
        for notice in notices:
            summary_sheet.add(notice.message)
    for note in summary.threshold_notes:
        summary_sheet.add(note)


def _within_caps(
    summary: Summary, pollutant: str, units: str, cap_cells: dict[str, SharedLimit], row_of: dict[str, int]
) -> str:
    """The formula for one total, given that for the sum of the units. It follows `caps.within_facility_caps`."""
    bounds = [cell for cell, cap in cap_cells.items() if cap.caps(pollutant)]
    if pollutant == ALL_HAP and any_caps_a_hap(list(cap_cells.values())) and UNSPECIFIED_HAP not in summary.totals:
        rows = [row_of[hap] for hap in summary.hazardous]  # these stand together
        bounds.append(f"SUM(B{min(rows)}:B{max(rows)})")
    return f"=MIN({units},{','.join(bounds)})" if bounds else f"={units}"


def _verdict(summary: Summary, checks: Checks, last_check: int) -> str:
    """The formula for the verdict. It follows `major_source.verdict.verdict`."""
    reached, limits, at_worst = (f"{column}{_FIRST_CHECK}:{column}{last_check}" for column in "DGF")
    could_be = f"SUMPRODUCT(--(ROUND({at_worst},10)>={limits}))>0"
    otherwise = f'IF({could_be},"incomplete","minor")' if summary.is_complete else '"incomplete"'
    verdict = f'IF(COUNTIF({reached},"yes")>0,"major",{checks.unless_void(otherwise, only_minor=True)})'
    return f"={checks.unless_void(verdict)}"


def _write_check(summary_sheet: Rows, check: ThresholdCheck, at_worst: ThresholdCheck, row_of: dict[str, int]) -> None:
    row, threshold = summary_sheet.rows + 1, check.threshold
    is_single = threshold.pollutant == SINGLE_HAP
    rows = [at for key, at in row_of.items() if (is_hazardous(key) if is_single else key == check.substance)]
    tons, worst = ("=" + _greatest([f"{column}{at}" for at in rows]) for column in "BF")
    reached = Formula(f'=IF(ROUND(B{row},10)>=C{row},"yes","no")', "yes" if check.reached else "no")
    counted = (
        ("No figure", threshold.limit, None)
        if check.tons is None
        else (Formula(tons, check.tons), threshold.limit, reached)
    )
    name = "Largest single HAP" if is_single else check_label(check)
    lowest = Formula(f"=MIN(C{row},{plain(at_worst.threshold.limit)})", at_worst.threshold.limit)
    if at_worst.threshold.limit == threshold.limit:  # then it follows a threshold that someone changes
        lowest = Formula(f"=C{row}", threshold.limit)
    summary_sheet.add(
        name, *counted, threshold.citation, Formula(worst, at_worst.tons or Decimal(0)), lowest, style="tons"
    )


def _greatest(cells: list[str]) -> str:
    if len(cells) > MOST_ARGUMENTS:
        cells = [_greatest(cells[at : at + MOST_ARGUMENTS]) for at in range(0, len(cells), MOST_ARGUMENTS)]
    return f"MAX({','.join(cells) or 0})"


def _write_claims(summary: Summary, sheet: Rows) -> None:
    sheet.add(f"As downloaded: {summary.headline.lower()}", style="title")
    if_granted = summary.request.outcome if summary.request else ""
    for sentence in filter(
        None, (summary.sentence, if_granted, summary.signed_verdict_sentence, *facility_report.to_correct(summary))
    ):
        sheet.add(None, sentence, style="text")
    sheet.add()
    sheet.head("Unit", "What the verdict turns on", "Question")
    for question in summary.open_questions:
        sheet.add(question.units, question.message, question.assumption.question, style="text")
    sheet.add()
    sheet.head("Unit", "Claim", "Basis", "Tons a year that it saves", "Status")
    for effect in summary.claims:
        claim = effect.claim
        sheet.add(
            effect.units,
            claim.message,
            claim.basis or "None given",
            effect.effect_in_words,
            effect.status,
            style="text",
        )
    if summary.request:
        _write_request(summary.request.shown, sheet)
    sheet.add()
    sheet.head("Unit", "Why it is left out", "Description")
    for each, reason in facility_report.left_out(summary):
        sheet.add(each.id, reason, each.name, style="text")


def _write_request(request: dict[str, Any], sheet: Rows) -> None:
    sheet.add()
    sheet.head("Unit", "Proposed condition, which is not counted", "Records", "Tons a year that it would save")
    for condition in request["conditions"]:
        worded = f"{condition['requirement'] or condition['title']} {condition['why_not']}".strip()
        sheet.add(condition["units"], worded, condition["records"], condition["effect"], style="text")


def template_workbook(headings: Sequence[str], advice: Sequence[str], choices: dict[int, list[str]]) -> bytes:
    """An empty equipment list; `choices` gives some columns a drop-down."""
    with Book() as book:
        sheet = book.sheet("Equipment", [22] * len(headings))
        sheet.head(*headings)
        notes = book.sheet("How to fill it in", [120])
        for line in advice:
            notes.add(line)
        for column, values in choices.items():  # in cells, since a list written into the rule holds 255 characters
            notes.add()
            notes.head(f"{headings[column]} can be")
            rows = [notes.add(value) for value in values]
            source = f"='{notes.sheet.name}'!$A${rows[0]}:$A${rows[-1]}"
            sheet.sheet.data_validation(
                1, column, 10_000, column, {"validate": "list", "source": source, "show_error": False}
            )
        return book.finish()
