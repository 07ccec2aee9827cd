"""The forms on an equipment list's preview: its columns, and the questions about its rows."""

from typing import Any

from django import forms
from django.http import QueryDict

from worksheets.catalog.equipment import BURN_TYPES, FUELS, KINDS
from worksheets.readers.equipment_list.columns import ROLES
from worksheets.readers.equipment_list.reader import ListReading
from worksheets.readers.equipment_list.rows import Row
from worksheets.readers.equipment_list.several_facilities import EVERY_ROW
from worksheets.readers.spreadsheets.files import Sheet
from worksheets.web.core.forms import Form

ROW_FIELDS = ("id", "kind", "fuel", "capacity", "count", "burn", "sulfur")


class LayoutForm(Form):
    sheet = forms.TypedChoiceField(coerce=int)
    header = forms.IntegerField(label="Row of the headings", min_value=0, widget=forms.TextInput({"class": "short"}))

    def __init__(self, data: QueryDict | None, sheets: list[Sheet], reading: ListReading) -> None:
        self.reading, self.current = reading, next(at for at, sheet in enumerate(sheets) if sheet is reading.sheet)
        fields: dict[str, forms.Field] = {}
        for column in reading.columns:
            name = f"Column {column.letter}"
            fields[f"role-{column.index}"] = forms.ChoiceField(
                label=f"{name} holds", choices=ROLES, initial=column.role, required=False
            )
            fields[f"unit-{column.index}"] = forms.CharField(
                label=f"{name}'s unit", initial=column.unit, max_length=30, required=False
            )
        super().__init__(data, initial={"sheet": self.current, "header": reading.header_row}, more_fields=fields)
        self.offer("sheet", {str(at): sheet.name or "The file" for at, sheet in enumerate(sheets)})

    def clean_header(self) -> int:
        number = int(self.cleaned_data["header"])
        if self.cleaned_data.get("sheet") == self.current and number not in dict(self.reading.sheet.rows):
            raise forms.ValidationError(f"Row {number} is empty. Enter the row that holds the headings.")
        return number

    def columns(self) -> list[tuple[Any, forms.BoundField, forms.BoundField]]:
        return [(column, self[f"role-{column.index}"], self[f"unit-{column.index}"]) for column in self.reading.columns]

    def layout(self) -> dict[str, Any]:
        """Another sheet or header row has other columns, so those are read afresh."""
        data = self.cleaned_data
        if data["sheet"] != self.current:
            return {"sheet": data["sheet"]}
        chosen = {"sheet": data["sheet"], "header": data["header"]}
        if data["header"] != self.reading.header_row:
            return chosen
        indexes = [str(column.index) for column in self.reading.columns]
        return chosen | {f"{part}s": {index: data[f"{part}-{index}"] for index in indexes} for part in ("role", "unit")}


class FacilityChoiceForm(Form):
    facility = forms.ChoiceField(label="Your facility")

    def __init__(self, data: QueryDict | None, reading: ListReading, picked: str) -> None:
        super().__init__(data, initial={"facility": picked})
        named = {each.key: f"{each.key} ({each.rows:,} row{'s' * (each.rows != 1)})" for each in reading.facilities}
        self.offer("facility", {"": "Choose one", **named, EVERY_ROW: "They are all one facility"})


class RowForm(Form):
    """A blank leaves that part of the row as it was read."""

    id = forms.CharField(label="Unit ID", required=False)
    kind = forms.ChoiceField(label="Type", choices={"": "Choose a type", **KINDS}, required=False)
    fuel = forms.MultipleChoiceField(label="Fuels", choices=FUELS, widget=forms.CheckboxSelectMultiple, required=False)
    capacity = forms.CharField(label="Heat input or power of one, with its unit", required=False)
    count = forms.CharField(label="Number of units", required=False, widget=forms.TextInput({"class": "short"}))
    burn = forms.ChoiceField(label="Gas engine type", choices={"": "Choose a type", **BURN_TYPES}, required=False)
    sulfur = forms.CharField(label="Sulfur, in percent", required=False, widget=forms.TextInput({"class": "short"}))
    skip = forms.BooleanField(label="Leave this row out", required=False)
    reason = forms.CharField(label="If you leave it out, why", help_text="The summary prints it.", required=False)

    def __init__(
        self, row: Row, answers: dict[str, str], data: QueryDict | None = None, *, whole: bool = False
    ) -> None:
        super().__init__(data, prefix=f"row-{row.number}", initial={**answers, "fuel": answers.get("fuel", "").split()})
        self.row = row
        # "It burns no fuel" is an answer to a question about the fuel.
        asked = {*row.doubts, *answers, *(["kind"] if "fuel" in row.doubts and not row.kind else [])}
        for name in ROW_FIELDS:
            if not whole and name not in asked:
                del self.fields[name]

    def answers(self) -> dict[str, str]:
        self.is_valid()
        data = {
            name: " ".join(value) if isinstance(value, list) else value for name, value in self.cleaned_data.items()
        }
        return {name: ("yes" if value is True else value or "")[:200] for name, value in data.items()}
