"""One wizard step as a Django form. The catalog does the validating; this lays it out."""

import re
import secrets
from collections.abc import Mapping
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Any

from django import forms
from django.http import QueryDict
from django.template.loader import render_to_string

from worksheets.catalog.common.claims import cap_among
from worksheets.catalog.form import Sheet
from worksheets.catalog.list_notes import ListNotes, notes_in_words
from worksheets.catalog.questions import Capacities, Choice, Pasted, Question, Step
from worksheets.services.drafts.editing import SaveOrigin
from worksheets.text import whole_number
from worksheets.web.core.forms import Form
from worksheets.web.drafts.joined_steps import parts_of


@lru_cache(maxsize=4096)
def field_name(key: str) -> str:
    return re.sub(r"\W+", "-", key)


def typed_in(step: Step, data: QueryDict) -> dict[str, str]:
    """What was sent for this step. A question that was not sent is left alone, not cleared.

    A browser sends nothing for a checkbox that is clear, so the page names each of its checkboxes in a hidden field.
    """
    sent = {*data, *data.getlist("checkboxes")}
    return {q.key: str(data.get(field_name(q.key), "")) for q in step.questions if field_name(q.key) in sent}


def save_origin_in(data: QueryDict) -> SaveOrigin:
    def number(name: str) -> int:
        return whole_number(str(data.get(name, ""))) or 0

    return SaveOrigin(number("version"), re.sub(r"\W", "", str(data.get("tab", "")))[:16], number("keystroke"))


class StepForm(Form):
    def __init__(
        self,
        sheet: Sheet,
        step: Step,
        errors: Mapping[str | None, str],
        version: int,
        likely: Mapping[str, str] | None = None,
        notes: ListNotes | None = None,
    ) -> None:
        """A box with a `likely` answer starts with it. `notes` are the facts that the unit's equipment list gave."""
        likely = likely or {}
        super().__init__({field_name(q.key): likely.get(q.key) or sheet.answers.get(q.key, "") for q in step.questions})
        self.step, self.version, self.tab = step, version, secrets.token_hex(8)
        offered = [action for action in step.actions if action.is_offered(sheet.answers)]
        self._leading_buttons = [action for action in offered if action.leads]
        self._buttons = [action for action in offered if not action.leads]
        self.fields.update({field_name(question.key): _field(question, sheet) for question in step.questions})
        for question in step.questions:
            if said := notes_in_words(notes or {}, question.noted) or _as_shown(question, likely.get(question.key, "")):
                context = {"hint": question.hint, "said": said}
                self.fields[field_name(question.key)].help_text = render_to_string("wizard/from_list.html", context)
        self.full_clean()
        for key, message in errors.items():
            if key not in likely:
                self.add_error(key and field_name(key), message)

    @cached_property
    def groups(self) -> list[dict[str, Any]]:
        """Runs of fields. One with a title folds away until it is filled in; a row's stand side by side.

        The first run of each step on the page `begins` that step.
        """
        found = []
        buttons = {action.after for action in self._buttons}
        for step in parts_of(self.step):
            runs = groupby(
                step.questions, key=lambda q: (q.group, q.row, q.key if q.key in buttons and not q.row else "")
            )
            groups = [self._group(list(run)) for _, run in runs]
            for first in groups[:1]:
                first["begins"] = step
                first["leading_buttons"] = [action for action in self._leading_buttons if action in step.actions]
            found += groups
        return found

    def _group(self, questions: list[Question]) -> dict[str, Any]:
        fields = [self[field_name(question.key)] for question in questions]
        return {
            "title": questions[0].group,
            "row": questions[0].row,
            "is_paste_box": questions[0].is_tool and isinstance(questions[0], Pasted),
            "fields": fields,
            "open": any(field.value() or field.errors for field in fields),
            "has_errors": any(field.errors for field in fields),
            "buttons": [action for action in self._buttons if action.after == questions[-1].key],
        }

    @cached_property
    def folds_together(self) -> bool:
        """Groups after the seven criteria pollutants share one more fold."""
        return len(self.groups) > 7 and all(group["title"] for group in self.groups[7:])

    def open_beyond_seven(self) -> bool:
        return any(group["open"] for group in self.groups[7:])


def _as_shown(question: Question, answer: str) -> str:
    return question.options.get(answer, "") if isinstance(question, Choice) else answer


def readback(question: Question, sheet: Sheet) -> str:
    """What we understood by a quantity, to show under its box."""
    if question.key in sheet.readbacks:
        return sheet.readbacks[question.key]
    if question.reads_back and question.key in sheet.known:
        return f"We read this as {sheet.understood(question.key)}."
    return ""


def is_plainly_wrong(question: Question, sheet: Sheet) -> bool:
    """Whether to show a question's error before the person tries to go on.

    A blank is not wrong yet. A table's row may have been pasted, so its trouble is shown as a question instead.
    """
    return bool(sheet.answers.get(question.key)) and not question.row


def feedback(sheet: Sheet, step: Step, doubts: Mapping[str, str]) -> list[tuple[str, str, str]]:
    """For each box that has a line under it: its name, what we understood, and any doubt about what is typed."""
    return [
        (field_name(q.key), readback(q, sheet), doubts.get(q.key, "") if sheet.answers.get(q.key) else "")
        for q in step.questions
        if q.reads_back
    ]


class _LoneCheckbox(forms.RadioSelect):
    """A statement to confirm. As a radio button with no other beside it, it could never be taken back."""

    input_type = "checkbox"
    is_lone_checkbox = True


def _field(question: Question, sheet: Sheet) -> forms.Field:
    widget: forms.Widget
    if isinstance(question, Choice) and question.as_menu:
        widget = forms.Select(choices=[("", "Choose one"), *question.options.items()])
    elif isinstance(question, Choice) and list(question.options) == ["yes"]:
        widget = _LoneCheckbox(choices=list(question.options.items()))
    elif isinstance(question, Choice):
        widget = forms.RadioSelect(choices=list(question.options.items()))
    elif isinstance(question, Capacities | Pasted):
        widget = forms.Textarea({"rows": 3 if question.is_tool else 8, "spellcheck": "false"})
    else:
        widget = forms.TextInput({"spellcheck": "false"} if question.reads_back else {})
    field = forms.Field(label=question.label, help_text=question.hint, widget=widget, required=False)
    field.__dict__.update(question=question, readback=readback(question, sheet), doubt=sheet.errors.get(question.key))
    if typed := sheet.answers.get(question.key):
        field.__dict__["holds_a_cap"] = cap_among({question.key: typed}) is not None
    return field
