"""The two pages with a checklist: what the plant has, and whether that is everything."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect

from worksheets.catalog.checklist import ChecklistItem, checklist, checklist_items
from worksheets.catalog.equipment import MOST_IDENTICAL
from worksheets.catalog.regulations import regulations
from worksheets.major_source.open_questions import LISTED_CATEGORY
from worksheets.models import Facility
from worksheets.services.companies.checklist import MOST_ONE_BY_ONE, add_from_checklist, is_one_record
from worksheets.services.core import access
from worksheets.services.core.transactions import writing
from worksheets.services.facility import answering
from worksheets.services.facility.tasks import key_before_unit
from worksheets.web.core.forms import Form, form_page, posted
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.core.task_list import address_after, task_list
from worksheets.web.uploads.equipment_list import UploadForm


class ChecklistForm(Form):
    def __init__(
        self, data: QueryDict | None, items: Mapping[str, Sequence[ChecklistItem]], **fields: forms.Field
    ) -> None:
        """`items` are those under each heading."""
        self.items = items
        counts = {item.id: _count_field(item) for group in items.values() for item in group}
        super().__init__(data, more_fields=counts | fields)

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(heading, [self[item.id] for item in items]) for heading, items in self.items.items()]

    def counts(self) -> list[tuple[ChecklistItem, int]]:
        every_item = (item for group in self.items.values() for item in group)
        return [(item, count) for item in every_item if (count := self.cleaned_data.get(item.id))]


def _count_field(item: ChecklistItem) -> forms.Field:
    most = MOST_IDENTICAL if is_one_record(item) else MOST_ONE_BY_ONE
    messages = {
        "invalid": f"{item.label}: enter a whole number, or leave it blank.",
        "min_value": f"{item.label}: enter a whole number, or leave it blank.",
        "max_value": f"{item.label}: this page takes up to {most:,}. For more, upload a list.",
    }
    widget = forms.TextInput(
        {"class": "form-control", "inputmode": "numeric", "autocomplete": "off", "placeholder": " "}
    )
    return forms.IntegerField(
        label=item.label,
        help_text=item.hint,
        min_value=0,
        max_value=most,
        required=False,
        widget=widget,
        error_messages=messages,
    )


class WhatForm(ChecklistForm):
    def clean(self) -> None:
        if not self.errors and not self.counts():
            self.add_error(None, "Enter how many you have of at least one thing, or upload your list.")


@signed_in(access.facilities, BOTH, guests=True)
def what_it_has(request: Request, facility: Facility) -> HttpResponseBase:
    form = WhatForm(posted(request), checklist())

    def save(_: dict[str, Any]) -> HttpResponseBase:
        first, *_others = add_from_checklist(request.user, facility, form.counts())
        return redirect(address_after(facility.pk, key_before_unit(first.pk)))

    context = {"facility": facility, "upload": UploadForm(), "tasks": task_list(facility, "2.0.")}
    return form_page(request, form, save, "interview/what.html", **context)


class EverythingForm(ChecklistForm):
    def __init__(self, data: QueryDict | None, *, asks_category: bool) -> None:
        forgotten = [item for item in checklist_items() if item.is_often_forgotten]
        category = forms.ChoiceField(
            label="Is the plant one of the kinds whose road and yard dust counts?",
            help_text="They are heavy industries, such as steel mills, refineries, and cement, lime or chemical "
            "plants. Most shops, hospitals and schools are not.",
            choices={"no": "No", "yes": "Yes"},
            widget=forms.RadioSelect,
            required=False,
        )
        fields = {LISTED_CATEGORY: category} if asks_category else {}
        super().__init__(data, {"How many more does it have?": forgotten}, **fields)

    def clean(self) -> None:
        if LISTED_CATEGORY in self.fields and not (self.counts() or self.cleaned_data.get(LISTED_CATEGORY)):
            self.add_error(LISTED_CATEGORY, "Say whether the plant is one of these kinds.")


@signed_in(access.facilities, BOTH, guests=True)
def is_that_everything(request: Request, facility: Facility) -> HttpResponseBase:
    """A count that is typed in is always added, whichever button was pressed, and then the question comes again."""
    tasks = task_list(facility, "5.0.")
    asks_category = any(question.assumption.fact == LISTED_CATEGORY for question in tasks.summary.open_questions)
    form = EverythingForm(posted(request), asks_category=asks_category)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        wants_to_add = bool(form.counts()) or "add" in request.POST
        with writing():
            if category := data.get(LISTED_CATEGORY):
                answering.record_category(request.user, facility, category == "yes")
            added = add_from_checklist(request.user, facility, form.counts())
            answering.record_completeness(request.user, facility, not wants_to_add)
        if added:
            return redirect(address_after(facility.pk, key_before_unit(added[0].pk)))
        return redirect("what", facility.pk) if wants_to_add else redirect(facility)

    context = {"facility": facility, "tasks": tasks, "categories": regulations()["fugitives"]["categories"]}
    return form_page(request, form, save, "interview/everything.html", **context)
