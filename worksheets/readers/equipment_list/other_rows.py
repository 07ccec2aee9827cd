"""The rows of a list that are not equipment: totals, remarks, ruled lines and a template's empty rows."""

import re

from worksheets.readers.equipment_list import phrases, vocabulary
from worksheets.readers.equipment_list.columns import Column
from worksheets.readers.spreadsheets.cells import text_of
from worksheets.readers.spreadsheets.files import Cell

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
        if text and roles.get(index) not in ("", "notes", "facility", "possible count", "year", "period", "yearly use")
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
