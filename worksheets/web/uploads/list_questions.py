"""An equipment list's questions, each asked once for all the rows that share it."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict

from worksheets.catalog.equipment import FUELS, KINDS
from worksheets.documents.content import digest
from worksheets.readers.equipment_list.columns import Column
from worksheets.readers.equipment_list.counts import bare_number
from worksheets.readers.equipment_list.evidence import efficiencies
from worksheets.readers.equipment_list.evidence.cell_readings import RowQuestion
from worksheets.readers.equipment_list.reader import ListReading
from worksheets.readers.equipment_list.rows import Row
from worksheets.readers.spreadsheets.cells import text_of
from worksheets.services.facility.bulk_answers import MissingAnswer
from worksheets.web.core.forms import Form
from worksheets.web.facility.bulk_answers import bulk_answer_field

AT_ONCE, ROWS_SHOWN, BOXES_AT_ONCE, MOST_PROPOSALS = 20, 6, 25, 300
_OPEN = {"": "Leave this open for now"}
_LABELS = {"id": "Unit ID", "capacity": "Capacity of one, with its unit", "count": "Number of units"}
_LABELS |= {"efficiency": "Efficiency", "sulfur": "Sulfur, in percent", "kind": "Type", "fuel": "Fuel"}


@dataclass
class Group:
    ask: RowQuestion
    rows: list[Row]
    headings: list[str]
    table: list[tuple[Row, list[str], Any]]  # each row with its cells, and its own box if it has one
    field: Any  # the one for them all, if there is one
    own_figure: Any = None  # a box for a figure of the person's own, in place of the one that we offer

    @property
    def more(self) -> int:
        return len(self.rows) - len(self.table)


class EfficiencyField(forms.CharField):
    def __init__(self) -> None:
        label = "Or its own efficiency, in percent, if you know it"
        super().__init__(label=label, required=False, widget=forms.TextInput({"class": "short"}))

    def clean(self, value: Any) -> str:
        """The percent sign tells a figure of the person's own from ours."""
        if not (typed := super().clean(value)):
            return ""
        figure = bare_number(typed.rstrip("% "))
        if figure is None or not efficiencies.LEAST <= figure <= efficiencies.MOST:
            raise forms.ValidationError(f"Enter a percentage from {efficiencies.LEAST} to {efficiencies.MOST}.")
        return f"{figure}%"


class QuestionsForm(Form):
    """A field's name comes from its question, so that an answer cannot land on another."""

    def __init__(
        self, reading: ListReading, lacking: list[MissingAnswer], for_all: dict[str, str], data: QueryDict | None
    ) -> None:
        self.reading, self.lacking = reading, lacking
        self.asked = reading.questions()
        self.rows_set_aside = [row for row in reading.equipment if row.is_set_aside]
        self.proposed = [row for row in reading.equipment if row.proposal and not row.doubts and not row.is_set_aside]
        self.targets: dict[str, tuple[str, list[Row]]] = {}  # by field: the answer's key, and the rows that get it
        fields: dict[str, forms.Field] = {}
        for ask, rows in self.asked[:AT_ONCE]:
            for own in ([row] for row in rows[:BOXES_AT_ONCE]) if ask.is_for_one_row else [rows]:
                fields[_name(ask, own)], self.targets[_name(ask, own)] = _field(ask, own), (ask.key, own)
            if ask.key == "efficiency":  # It follows the offer, and so overrides it.
                fields[_own_figure_name(ask)], self.targets[_own_figure_name(ask)] = EfficiencyField(), (ask.key, rows)
        # Past the boxes that are shown, "all the rest" is one more.
        shown, rest = self.proposed[:MOST_PROPOSALS], self.proposed[MOST_PROPOSALS:]
        labels = {str(row.number): f"{row.unit_id}: {row.name}. {row.proposal}" for row in shown}
        labels |= {"rest": f"And {len(rest):,} more like these"} if rest else {}
        fields["unemitting"] = forms.MultipleChoiceField(
            label="Units with no emissions",
            choices=labels,
            initial=[*(str(r.number) for r in shown if r.no_emissions or not r.is_decided), *["rest"] * bool(rest)],
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )
        if self.rows_set_aside:
            fields["set_aside"] = forms.ChoiceField(
                label="Shall we set them aside?",
                choices={"yes": "Yes, none of them gives off anything", "no": "No, import each as a unit"},
                initial="yes",
                required=False,
                widget=forms.RadioSelect,
            )
        for each in lacking:
            fields[each.question.key] = bulk_answer_field(each, for_all.get(each.question.key, ""))
        super().__init__(data, more_fields=fields)

    @property
    def more(self) -> int:
        return max(len(self.asked) - AT_ONCE, 0)

    @property
    def are_all_likely(self) -> bool:
        """True if the person can import on the answers that are already chosen."""
        return not self.more and all(ask.likely for ask, _ in self.asked)

    @property
    def has_unconfirmed(self) -> bool:
        return any(not row.is_decided for row in (*self.proposed, *self.rows_set_aside))

    @property
    def has_proposals(self) -> bool:
        return bool(self.proposed or self.rows_set_aside)

    def names_set_aside(self) -> list[tuple[str, int]]:
        """Each name once, with its number of rows."""
        return Counter(row.name for row in self.rows_set_aside).most_common()

    def for_all_fields(self) -> list[Any]:
        return [self[each.question.key] for each in self.lacking]

    def groups(self) -> list[Group]:
        found = []
        for ask, rows in self.asked[:AT_ONCE]:
            shown = rows[: BOXES_AT_ONCE if ask.is_for_one_row else ROWS_SHOWN]
            columns = [column for column in self.reading.columns if _is_worth_showing(column, shown)]
            table = [
                (row, [_cell(row, c.index) for c in columns], self[_name(ask, [row])] if ask.is_for_one_row else None)
                for row in shown
            ]
            field = None if ask.is_for_one_row else self[_name(ask, rows)]
            own_figure = self[name] if (name := _own_figure_name(ask)) in self.fields else None
            headings = [column.heading or column.letter for column in columns]
            found.append(Group(ask, rows, headings, table, field, own_figure))
        return found

    def answers(self) -> dict[str, dict[str, str]]:
        """By row number."""
        given: dict[str, dict[str, str]] = {}
        for name, (key, rows) in self.targets.items():
            value = self.cleaned_data.get(name) or ""
            for row in rows if value else ():
                given.setdefault(str(row.number), {})[key] = (" ".join(value) if isinstance(value, list) else value)[
                    :200
                ]
        for position, row in enumerate(self.proposed if "proposals" in self.data else ()):
            is_ticked = (str(row.number) if position < MOST_PROPOSALS else "rest") in self.cleaned_data["unemitting"]
            given.setdefault(str(row.number), {})["no_emissions"] = "yes" if is_ticked else "no"
        for row in self.rows_set_aside if self.cleaned_data.get("set_aside") else ():
            given.setdefault(str(row.number), {})["no_emissions"] = self.cleaned_data["set_aside"]
        return given


def _is_worth_showing(column: Column, rows: list[Row]) -> bool:
    if any(column.index in row.unexplained_columns for row in rows):
        return True
    is_of_the_unit = column.is_read and column.role not in ("facility", "other id")
    return is_of_the_unit and any(_cell(row, column.index) for row in rows)


def _name(ask: RowQuestion, rows: list[Row]) -> str:
    return f"row-{rows[0].number}-{ask.key}" if ask.is_for_one_row else f"ask-{digest([ask.key, ask.question])[:10]}"


def _own_figure_name(ask: RowQuestion) -> str:
    return f"own-{digest([ask.key, ask.question])[:10]}"


def _field(ask: RowQuestion, rows: list[Row]) -> forms.Field:
    label = _LABELS.get(ask.key, "Which is right?")
    if ask.is_for_one_row:
        label = f"{label.removesuffix('?')}, for row {rows[0].number}"
    common: dict[str, Any] = {"label": label, "initial": ask.likely, "required": False}
    if ask.options:
        choices = {value: text + " (likely)" * (value == ask.likely) for value, text in ask.options}
        return forms.ChoiceField(choices=choices | _OPEN, widget=forms.RadioSelect, **common)
    if ask.key == "kind":
        return forms.ChoiceField(choices=_OPEN | KINDS, **common)
    if ask.key == "fuel" and ask.is_for_one_row:
        return forms.ChoiceField(choices=_OPEN | FUELS, **common)
    if ask.key == "fuel":
        return forms.MultipleChoiceField(choices=FUELS, widget=forms.CheckboxSelectMultiple, **common)
    return forms.CharField(widget=forms.TextInput({"class": "short"}), **common)


def _cell(row: Row, index: int) -> str:
    return text_of(row.cells[index]) if index < len(row.cells) else ""
