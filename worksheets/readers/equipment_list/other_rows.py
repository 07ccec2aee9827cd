"""The rows of a list that are not equipment: totals, remarks, ruled lines and a template's empty rows."""

import re
from bisect import bisect_left

from worksheets.catalog.kinds import kind_with
from worksheets.readers.equipment_list import mentions, phrases, vocabulary
from worksheets.readers.equipment_list.columns import Column
from worksheets.readers.equipment_list.evidence.cell_readings import RowQuestion
from worksheets.readers.equipment_list.evidence.fuels import could_be_among
from worksheets.readers.equipment_list.rows import AnswersByRow, Row
from worksheets.readers.spreadsheets.cells import text_of
from worksheets.readers.spreadsheets.files import LONGEST_CELL, Cell

REMARK = "remark"  # The key of the answer to a question about a remark.
_TOTAL = re.compile(r"(?i)(\w+ ){0,2}(sub-? ?)?totals?:?|sum|totals? (of|for|all|heat|capacity|input|units|\().*")
_REMARK = re.compile(
    r"(?i)^[*#†]|:$|^(notes?|source|prepared|updated|exported|generated|printed|page|end of|building|area)\b"
)


def why_not_equipment(cells: list[Cell], header: list[Cell], columns: list[Column]) -> str:
    """Return a blank if the row may be equipment."""
    if cells == header:
        return "It repeats the headings."
    roles = {column.index: column.role for column in columns}
    text_by_index = {
        index: text
        for index, text in enumerate(map(text_of, cells))
        if text
        and roles.get(index)
        not in ("", "ignored", "notes", "facility", "possible count", "efficiency", "year", "period", "yearly use")
    }
    texts = list(text_by_index.values())
    if not texts:
        return "It has nothing in the columns that we read."
    if re.fullmatch(r"[-=_ |:+*`]*", " ".join(texts)):
        return "It is a ruled line."
    if _is_total(texts):
        return "It is a total."
    if len(texts) == 1 and _is_remark(texts[0]):
        return "It is a note or a heading."
    if _is_template_row(text_by_index, roles):
        return "It is an empty row of a template."
    return ""


def _is_total(texts: list[str]) -> bool:
    others = [text for text in texts if not _TOTAL.fullmatch(text)]
    return len(others) < len(texts) and not any(map(phrases.kind_in, others))


def _is_remark(text: str) -> bool:
    if re.search("(?i)btu|mbh", text) or vocabulary.pattern("errors").fullmatch(text):
        return False
    return bool(_REMARK.search(text)) or (text.count(" ") > 6 and not phrases.kind_in(text))


def _is_template_row(text_by_index: dict[int, str], roles: dict[int, str]) -> bool:
    has_name_column = not {"description", "kind"}.isdisjoint(roles.values())
    return has_name_column and all(_is_unfilled(text, roles.get(index, "")) for index, text in text_by_index.items())


def _is_unfilled(text: str, role: str) -> bool:
    """A template comes with its row numbers, units and counts, and with formulas that show zero."""
    if role in ("id", "other id"):
        return not phrases.kind_in(text) and not vocabulary.pattern("errors").fullmatch(text)
    is_default = text.lower() in ("0", "0.0", "0.00", "none", "no") or (role == "count" and text == "1")
    return role == "unit" or is_default or bool(phrases.NOTHING.fullmatch(text))


def ask_about_fuels_in_remarks(rows: list[Row], header: list[Cell], answers: AnswersByRow) -> None:
    """A remark such as “Note: all can burn No. 6 oil” is not left out if the units beside it lack that fuel."""
    units = [row for row in rows if not row.left_out]
    numbers = [row.number for row in units]
    for row in rows:
        if not row.left_out or row.reason is not None or REMARK in answers.get(str(row.number), {}):
            continue
        position = bisect_left(numbers, row.number)
        beside = {fuel for unit in units[max(position - 1, 0) : position + 1] for fuel in unit.fuels}
        named = () if row.cells == header else mentions.fuels_in(row.as_written[:LONGEST_CELL])
        if beside and not all(could_be_among(fuel, beside) for fuel in named):
            _ask_about_remark(row)


def _ask_about_remark(row: Row) -> None:
    row.left_out, row.kind = "", kind_with("").id
    row.name = row.whole_name = row.as_written[:120]
    question = f"The remark “{row.name}” names a fuel that the units beside it do not have."
    options = (("checked", "Every unit that can burn it has it in its own row"),)
    row.ask("fuel", f"{question} Put the fuel in their rows.", RowQuestion(REMARK, question, options))
