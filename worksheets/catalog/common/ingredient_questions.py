"""Asking for a product's ingredients: a row for each, and a box for pasting its data sheet's table."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from decimal import Decimal
from functools import lru_cache, partial

from worksheets.calc.units import Dimension
from worksheets.catalog import substances
from worksheets.catalog.common.composition import LONGEST_TABLE, MOST_LINES, Row, is_too_long, read_table
from worksheets.catalog.common.contents import PER_GALLON, PERCENT, Content, Portion
from worksheets.catalog.inputs import numbers_ever_used, numbers_in_use
from worksheets.catalog.questions import Action, Choice, Pasted, Question, Step, Text
from worksheets.errors import Refusal

MOST_INGREDIENTS, _BLANK_ROWS = 40, 2
TOO_MANY = f"A product takes up to {MOST_INGREDIENTS} ingredients. Leave out those that are not hazardous."
_LONGEST_TRIED = 500  # Every box is checked at each keystroke, so more than this is read only on request.
FIELDS = ("name", "cas", "content", "category")
PASTED, LISTS_NONE = "pasted", "lists_no_hap"
UPLOAD = "upload"  # the action that leads to the page for uploading a data sheet
ROUNDING = Decimal("100.5")  # percent; a data sheet's rounded figures can add to a little over the whole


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
        raise Refusal(
            "We could not read these lines for certain. Type any ingredient among them into a row, or add the words "
            "to the name that they belong to. Then clear this box."
        )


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
    row_ends = [question.key for question in asked if question.row and question.key.endswith(f"/{FIELDS[-1]}")]
    upload = Action(UPLOAD, "Upload its safety data sheet (PDF)", after=f"{prefix}{PASTED}", leads=True)
    read = Action(
        "read", "Read the table", partial(_rows_from_paste, prefix), after=f"{prefix}{PASTED}", on_continue=True
    )
    is_full = len(row_ends) == MOST_INGREDIENTS
    as_bounds = Action(
        "bounds",
        "Take these figures as upper bounds",
        partial(_as_upper_bounds, prefix),
        after=row_ends[-1 if is_full or len(row_ends) <= _BLANK_ROWS else -1 - _BLANK_ROWS],
        is_offered=lambda answers: bool(_as_upper_bounds(prefix, answers)),
        hint="These add up to more than 100%. Some data sheets give the most that there could be of each ingredient. "
        "If this one does, each still counts in full.",
    )
    more = [] if is_full else [Action("rows", "Add more rows", after=row_ends[-1])]
    return [upload, read, as_bounds, *more]


def prefix_in(step: Step) -> str | None:
    """The prefix of the answers about the product whose ingredients this step asks for, if it asks for any."""
    box = next((question for question in step.questions if isinstance(question, _Table)), None)
    return box.key.removesuffix(PASTED) if box else None


def _paste_box(prefix: str, subject: str) -> Question:
    return _Table(
        key=f"{prefix}{PASTED}",
        label="Paste its ingredients",
        hint="Copy the table in section 3 of its safety data sheet, and we will fill in the rows below for you to "
        "check before you go on. Or type them yourself.",
        subject=subject,
        is_tool=True,
    )


def _no_hap_question(prefix: str, subject: str, must_say: bool) -> Question:
    return Choice(
        key=f"{prefix}{LISTS_NONE}",
        label="If you enter no ingredients",
        options={"yes": "I have checked, and it holds no hazardous air pollutant"},
        missing="Enter its ingredients, or confirm that it holds no hazardous air pollutant." if must_say else "",
        needed_when="" if must_say else "for a product with no ingredients",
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
    if is_too_long(pasted := answers.get(f"{prefix}{PASTED}", "")):
        return {}
    rows, unread = read_table(pasted)
    return with_rows_added(prefix, answers, rows, unread) if rows else {}


def with_rows_added(
    prefix: str, answers: Mapping[str, str], rows: Sequence[tuple[Row, str]], unread: Sequence[str]
) -> dict[str, str]:
    """The changes that give new rows the free numbers. The box gets the unread lines, and any row that has no room."""
    left = list(unread)
    stem = f"{prefix}ingredients/"
    changes: dict[str, str] = {}
    used = numbers_in_use(answers, stem, MOST_INGREDIENTS)
    entered = {tuple(answers.get(f"{stem}{number}/{field}", "") for field in FIELDS[:3]) for number in used}
    free = (number for number in range(1, MOST_INGREDIENTS + 1) if number not in used)
    for row, line in rows:
        if astuple(row) in entered:
            continue
        if (number := next(free, None)) is None:
            left.append(line if read_table(line)[0] == [(row, line)] else row.as_a_line)
        else:
            changes |= {f"{stem}{number}/{field}": text for field, text in zip(FIELDS, astuple(row), strict=False)}
    return {**changes, f"{prefix}{PASTED}": "\n".join(left)}


def _as_upper_bounds(prefix: str, answers: Mapping[str, str]) -> dict[str, str]:
    """Each plain percentage as an upper bound, if the contents add up to too much and would then fit."""
    stem = f"{prefix}ingredients/"
    keys = (f"{stem}{number}/content" for number in range(1, MOST_INGREDIENTS + 1))
    portions = {key: portion for key in keys if (portion := _percentage_in(answers.get(key, "")))}
    plain = {key: portion.value for key, portion in portions.items() if portion.least == portion.value > 0}
    total = sum(portion.least for portion in portions.values())
    if total <= ROUNDING or total - sum(plain.values()) > ROUNDING:
        return {}
    return {key: f"<{value.normalize():f}%" for key, value in plain.items()}


def _percentage_in(typed: str) -> Portion | None:
    try:
        return Content(key="", label="", dimensions=(PERCENT,), bare_unit="%").read(typed) if typed else None
    except Refusal:
        return None
