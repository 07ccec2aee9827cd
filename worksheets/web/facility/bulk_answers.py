"""Giving one answer to all of a facility's drafts that lack it."""

from typing import Any

from django import forms
from django.http import HttpResponseBase
from django.shortcuts import redirect

from worksheets.models import Facility
from worksheets.services.core import access
from worksheets.services.facility import bulk_answers, summaries
from worksheets.services.facility.bulk_answers import MissingAnswer
from worksheets.web.core.forms import Form, form_page, posted
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.jobs import job_pages


def bulk_answer_field(each: MissingAnswer, initial: str = "") -> forms.Field:
    hint = f"It goes on {len(each.worksheet_ids):,} of “{each.form_title}”, and you can change it on any of them."
    short = forms.TextInput({"class": "short"})
    return forms.CharField(label=each.question.label, help_text=hint, initial=initial, required=False, widget=short)


@signed_in(access.facilities, BOTH, guests=True)
def answer_for_all(request: Request, facility: Facility) -> HttpResponseBase:
    if not (lacking := bulk_answers.missing_answers_in(summaries.facility_summary(facility))):
        return redirect(facility)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        return job_pages.run_now_or_start_job(request, facility, "for-all", **bulk_answers.check_answers(lacking, data))

    words = {"title": "One answer for all the forms", "submit": "Put it on them all"}
    return form_page(request, bulk_answer_form(lacking, posted(request)), save, within=facility, **words)


def bulk_answer_form(lacking: list[bulk_answers.MissingAnswer], data: Any = None) -> Form:
    return Form(data, more_fields={each.question.key: bulk_answer_field(each) for each in lacking})
