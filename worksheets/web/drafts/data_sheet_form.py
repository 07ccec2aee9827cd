"""The form on which a person checks what was found in a data sheet, each value beside the text that it came from."""

from collections.abc import Mapping
from dataclasses import asdict, astuple, dataclass
from typing import Any

from django import forms
from django.core import signing
from django.http import QueryDict

from worksheets.catalog.common import ingredient_questions
from worksheets.catalog.common.composition import LONGEST_TABLE, Row
from worksheets.catalog.common.ingredient_questions import FIELDS, MOST_INGREDIENTS
from worksheets.catalog.inputs import numbers_in_use
from worksheets.catalog.questions import Step
from worksheets.errors import Refusal
from worksheets.readers.data_sheet.properties import Finding
from worksheets.readers.data_sheet.reader import DataSheet
from worksheets.services.drafts.data_sheets import Confirmed
from worksheets.web.core.forms import Form, long_text

PREFIX = "sheet"
_VALUES = ("name", "voc", "density", "solids")
_ROW_LABELS = dict(zip(FIELDS, ("Name", "CAS number", "Content"), strict=False))


@dataclass(frozen=True)
class Upload:
    """What was read from a file. It travels in the page, so that nothing need be stored for it."""

    file_name: str
    digest: str  # of the file, if that is held to be attached
    found: DataSheet

    def signed(self) -> str:
        return signing.dumps(asdict(self), salt=PREFIX, compress=True)

    @classmethod
    def from_signed(cls, text: str) -> "Upload":
        try:
            upload = signing.loads(text, salt=PREFIX)
        except signing.BadSignature:
            raise Refusal("That page was out of date, so nothing was saved. Upload the data sheet again.") from None
        found = upload["found"]
        findings = {key: Finding(**finding) for key, finding in found["findings"].items()}
        rows = [(Row(**row), source) for row, source in found["rows"]]
        return cls(upload["file_name"], upload["digest"], DataSheet(findings, rows, found["unread"], found["warnings"]))


class ConfirmationForm(Form):
    prefix = PREFIX

    def __init__(self, data: QueryDict | None, found: DataSheet, step: Step, answers: Mapping[str, str]) -> None:
        super().__init__(data)
        self.stem = ingredient_questions.prefix_in(step) or ""
        self.rows_entered = len(numbers_in_use(answers, f"{self.stem}ingredients/", MOST_INGREDIENTS))
        labels = {question.key: question.label for question in step.questions}
        self.values = [
            self._add_value(key, labels[self.stem + key], found.findings.get(key), answers.get(self.stem + key, ""))
            for key in _VALUES
            if self.stem + key in labels
        ]
        self.rows = [self._add_row(number, *row) for number, row in enumerate(found.rows[:MOST_INGREDIENTS], 1)]
        if unread := [*found.unread, *(row.as_a_line for row, _ in found.rows[MOST_INGREDIENTS:])]:
            self._add_unread_lines(unread)
        if self.rows_entered and found.rows:
            self.fields["existing"] = forms.ChoiceField(
                label="You have already entered ingredients for this product",
                choices=[("replace", "Put these in their place"), ("keep", "Keep them, and add these")],
                widget=forms.RadioSelect,
                error_messages={"required": "Say what to do with the ingredients that you have already entered."},
            )

    def _add_value(self, key: str, label: str, finding: Finding | None, entered: str) -> dict[str, Any]:
        """One that is doubtful, or would replace an answer, is used only if the person ticks it."""
        if finding is None:
            return {"label": label, "entered": entered}
        replaced = "" if entered == finding.value else entered
        is_ticked = not (finding.is_doubtful or replaced)
        self.fields[f"use-{key}"] = forms.BooleanField(required=False, initial=is_ticked)
        self.fields[key] = forms.CharField(label=label, required=False, initial=finding.value, max_length=200)
        return {"label": label, "entered": replaced, "finding": finding, "use": self[f"use-{key}"], "box": self[key]}

    def _add_row(self, number: int, row: Row, source: str) -> dict[str, Any]:
        self.fields[f"use-{number}"] = forms.BooleanField(required=False, initial=True)
        for (field, label), text in zip(_ROW_LABELS.items(), astuple(row), strict=True):
            self.fields[f"{number}-{field}"] = forms.CharField(label=label, required=False, initial=text)
        boxes = [self[f"{number}-{field}"] for field in _ROW_LABELS]
        return {"use": self[f"use-{number}"], "boxes": boxes, "source": source}

    def _add_unread_lines(self, lines: list[str]) -> None:
        self.fields["unread"] = long_text(
            "Lines that we could not read for certain",
            most=LONGEST_TABLE,
            rows=min(len(lines) + 2, 10),
            required=False,
            initial="\n".join(lines),
            help_text="Delete those that name no ingredient. The rest will wait on the next page, for you to type "
            "into rows.",
        )

    def clean(self) -> dict[str, Any] | None:
        """A value that began unticked and was then corrected must not be dropped without a word."""
        for key in _VALUES:
            if key in self.fields and self[key].data and key in self.changed_data:
                tick = self[f"use-{key}"]
                if not (tick.initial or tick.data):
                    self.add_error(key, "You changed this. Tick “Use this”, or clear the box.")
        return super().clean()

    def confirmed(self) -> Confirmed:
        data = self.cleaned_data
        values = {self.stem + key: data[key] for key in _VALUES if data.get(f"use-{key}") and data[key]}
        ticked = (number for number in range(1, len(self.rows) + 1) if data[f"use-{number}"])
        rows = [Row(*(data[f"{number}-{field}"] for field in _ROW_LABELS)) for number in ticked]
        return Confirmed(
            values,
            rows=[(row, row.as_a_line) for row in rows if row.filled],
            unread=data.get("unread", "").splitlines(),
            replaces_rows=data.get("existing") == "replace",
        )
