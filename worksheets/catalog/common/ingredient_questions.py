"""Asking for a product's ingredients: a row for each, and a box for pasting its data sheet's table."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from functools import lru_cache, partial

from worksheets.calc.units import Dimension
from worksheets.catalog import substances
from worksheets.catalog.common.composition import LONGEST_TABLE, MOST_LINES, is_too_long, read_table
from worksheets.catalog.common.contents import PER_GALLON, PERCENT, Content
from worksheets.catalog.inputs import numbers_ever_used, numbers_in_use
from worksheets.catalog.questions import Action, Choice, Pasted, Question, Text
from worksheets.errors import Refusal

MOST_INGREDIENTS, _BLANK_ROWS = 40, 2
TOO_MANY = f"A product takes up to {MOST_INGREDIENTS} ingredients. Leave out those that are not hazardous."
_LONGEST_TRIED = 500  # Every box is checked at each keystroke, so more than this is read only on request.
FIELDS = ("name", "cas", "content", "category")
PASTED, LISTS_NONE = "pasted", "lists_no_hap"


@dataclass(frozen=True, kw_only=True)
class _Cas(Question):
    reads_back = True

    def read(self, typed: str) -> str:
        return substances.read_cas(typed)


@dataclass(frozen=True, kw_only=True)
class _Name(Text):
    reads_back = True


@dataclass(frozen=True, kw_only=True)
class _Table(Pasted):
    def read(self, typed: str) -> str:
        """Whatever is in the box has not become a row, so it is not counted."""
        if is_too_long(typed):
            raise Refusal(
                f"This box takes up to {MOST_LINES:,} lines and {LONGEST_TABLE:,} characters. "
                "Paste only the table in section 3."
            )
        if len(typed) > _LONGEST_TRIED:
            raise Refusal(
                "This is not counted yet. Choose “Read the table”. Then type any ingredient that is left here into a "
                f"row, and clear this box. {TOO_MANY}"
            )
        if read_table(typed)[0]:
            raise Refusal(f"This is not counted until you choose “Read the table” and it has room. {TOO_MANY}")
        raise Refusal("We could not read these lines. Type any ingredient among them into a row, then clear this box.")


def questions(
    answers: Mapping[str, str], prefix: str, subject: str = "", *, per_gallon: bool = False, must_say: bool = True
) -> list[Question]:
    """With `must_say`, a person who enters no ingredients must confirm that the product holds no HAP."""
    used = numbers_ever_used(answers, f"{prefix}ingredients/", MOST_INGREDIENTS)
    shown = min(max(used, default=0) + _BLANK_ROWS, MOST_INGREDIENTS)
    dimensions = (PERCENT, PER_GALLON) if per_gallon else (PERCENT,)
    asked: list[Question] = [_paste_box(prefix, subject)]
    for number in range(1, shown + 1):
        asked += _row_questions(prefix, subject, number, dimensions)
    if not any(used.values()):
        asked.append(_no_hap_question(prefix, subject, must_say))
    return asked


def actions(prefix: str, asked: list[Question]) -> list[Action]:
    last_row = next(question for question in reversed(asked) if question.row)
    read = Action(
        "read", "Read the table", partial(_rows_from_paste, prefix), after=f"{prefix}{PASTED}", on_continue=True
    )
    is_full = last_row.key.startswith(f"{prefix}ingredients/{MOST_INGREDIENTS}/")
    return [read] if is_full else [read, Action("rows", "Add more rows", after=last_row.key)]


def _paste_box(prefix: str, subject: str) -> Question:
    return _Table(
        key=f"{prefix}{PASTED}",
        label="Paste its ingredients",
        hint="Copy the table in section 3 of its safety data sheet, and we will fill in the rows below for you to "
        "check. Or type them yourself.",
        subject=subject,
        is_tool=True,
    )


def _no_hap_question(prefix: str, subject: str, must_say: bool) -> Question:
    return Choice(
        key=f"{prefix}{LISTS_NONE}",
        label="If you enter no ingredients",
        options={"yes": "I have checked, and it holds no hazardous air pollutant"},
        missing="Enter its ingredients, or confirm that it holds no hazardous air pollutant." if must_say else "",
        default="yes" if must_say else "",
        subject=subject,
    )


@lru_cache(maxsize=4_096)
def _row_questions(prefix: str, subject: str, number: int, dimensions: tuple[Dimension, ...]) -> tuple[Question, ...]:
    name, cas, content, category = (f"{prefix}ingredients/{number}/{field}" for field in FIELDS)
    row = f"Ingredient {number}"
    return (
        _Name(key=name, label="Name", subject=subject, row=row),
        _Cas(key=cas, label="CAS number", subject=subject, row=row),
        Content(
            key=content,
            label="Content",
            dimensions=dimensions,
            bare_unit="%",
            missing="Enter how much of it there is, such as 10-20%.",
            needed_with=(name, cas, category),
            subject=subject,
            row=row,
        ),
        Choice(
            key=category,
            label="HAP category",
            options={**substances.categories(), substances.NOT_HAZARDOUS: "It is not a hazardous air pollutant"},
            as_menu=True,
            subject=subject,
            row=row,
        ),
    )


def _rows_from_paste(prefix: str, answers: Mapping[str, str]) -> dict[str, str]:
    """New rows take the free numbers. What cannot be read, or has no room, stays in the box."""
    if is_too_long(pasted := answers.get(f"{prefix}{PASTED}", "")):
        return {}
    rows, unread = read_table(pasted)
    if not rows:
        return {}
    stem = f"{prefix}ingredients/"
    changes: dict[str, str] = {}
    used = numbers_in_use(answers, stem, MOST_INGREDIENTS)
    entered = {tuple(answers.get(f"{stem}{number}/{field}", "") for field in FIELDS[:3]) for number in used}
    free = (number for number in range(1, MOST_INGREDIENTS + 1) if number not in used)
    for row, line in rows:
        if astuple(row) in entered:
            continue
        if (number := next(free, None)) is None:
            unread.append(line)
        else:
            changes |= {f"{stem}{number}/{field}": text for field, text in zip(FIELDS, astuple(row), strict=False)}
    return {**changes, f"{prefix}{PASTED}": "\n".join(unread)}
