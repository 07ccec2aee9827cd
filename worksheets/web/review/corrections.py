"""Correcting or rescinding an approval."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from worksheets.models import State, Submission
from worksheets.services.core import access
from worksheets.services.review import corrections
from worksheets.web.core.forms import Form, form_page, long_text, posted
from worksheets.web.core.permissions import BOTH, Request, signed_in


class RescindForm(Form):
    reason = long_text(
        "Reason", 200, 2, help_text="It is printed on the new copy, and anyone who verifies the old one sees it."
    )
    seen = forms.IntegerField(widget=forms.HiddenInput)


class CorrectForm(RescindForm):
    permit_number = forms.CharField(max_length=40)
    notations = long_text("Notations", 600, required=False)
    field_order = ["permit_number", "notations"]


def _correction_page(
    request: Request, submission: Submission, form_class: type[Form], act: Any, **words: Any
) -> HttpResponseBase:
    back = reverse("review", args=[submission.pk])
    if request.method != "POST" and submission.state != State.APPROVED:
        return redirect(back)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        act(request.user, submission, **data)
        messages.success(request, f"{submission} has a new sealed copy, and the applicant has been emailed.")
        return redirect(back)

    initial = {name: getattr(submission.terms, name, "") for name in ("permit_number", "notations")}
    form = form_class(posted(request), initial={**initial, "seen": submission.corrections.count()})
    return form_page(request, form, save, cancel=back, **words)


@signed_in(access.reviewable, BOTH)
def correct(request: Request, submission: Submission) -> HttpResponseBase:
    intro = "This seals a new copy with the right entries. The earlier copy is kept, and verifies as corrected."
    words = {"title": f"Correct the approval of {submission}", "intro": intro, "submit": "Seal the corrected copy"}
    return _correction_page(request, submission, CorrectForm, corrections.correct_approval, **words)


@signed_in(access.reviewable, BOTH)
def rescind(request: Request, submission: Submission) -> HttpResponseBase:
    intro = (
        "This seals a new copy that says so, and cannot be undone. The record stops counting toward its facility, "
        "and the applicant can sign a new revision. The approved copy is kept, and verifies as rescinded."
    )
    words = {"title": f"Rescind the approval of {submission}", "intro": intro, "submit": "Rescind the approval"}
    return _correction_page(request, submission, RescindForm, corrections.rescind_approval, danger=True, **words)
