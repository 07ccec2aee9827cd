"""A facility's answer with its open questions, its equipment, and what the answer rests on."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.catalog.regulations import regulations
from worksheets.documents import facility_report
from worksheets.major_source import wording
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.notices import ASSUMED, MISSING
from worksheets.major_source.summary import Summary
from worksheets.models import Agency, EquipmentList, Facility
from worksheets.requirements.next_steps import permit_step
from worksheets.requirements.screening import Requirements
from worksheets.services.companies import locations
from worksheets.services.core import access
from worksheets.services.facility import recertifying, summaries
from worksheets.services.signing import bulk_signing
from worksheets.web.core import page_forms, tables
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.core.task_list import task_list
from worksheets.web.facility.open_questions import QuestionForm, key_of
from worksheets.web.jobs import job_pages

UNITS_ON_A_PAGE = 100
QUESTIONS_AT_ONCE = 12
NOTICES_SHOWN = 100


@signed_in(access.facilities, BOTH, guests=True)
def facility_page(request: Request, facility: Facility) -> HttpResponseBase:
    summary = summaries.facility_summary(facility)
    if request.method != "POST":
        return _page(request, facility, summary)
    questions = {key_of(question): question for question in summary.open_questions}
    key = request.POST.get("question") or page_forms.pressed_button(request, on_enter=questions)
    if not key and page_forms.is_whole_page(request):
        page_forms.ask_for_a_button(request)
        return redirect(facility)
    question = questions.get(key)
    if question is None:
        messages.warning(
            request, "That question has changed or been settled since the page was shown. Nothing was saved."
        )
        return redirect(facility)
    form = QuestionForm(question, request.POST, summary.location)
    if form.is_valid():
        with form.refusals():
            form.save(request.user, facility)
            messages.success(request, "Your answer is saved, and the verdict below allows for it.")
            return redirect(facility)
    return _page(request, facility, summary, form)


def _page(request: Request, facility: Facility, summary: Summary, sent: QuestionForm | None = None) -> HttpResponseBase:
    asked = summary.open_questions[:QUESTIONS_AT_ONCE]
    questions = [
        sent if sent and sent.question is question else QuestionForm(question, None, summary.location)
        for question in asked
    ]
    for form in questions:
        page_forms.restore_form(request, f"facility {facility.pk}", form.key, form)
    context = {
        **_shared_context(facility, summary),
        "form": sent,
        "tasks": task_list(facility, summary=summary),
        "first_step": permit_step(Requirements(summary, territory=facility.agency.territory)),
        "without_restrictions": wording.without_restrictions(summary),
        "citation": wording.thresholds_citation(summary),
        "questions": questions,
        "more_questions": len(summary.open_questions) - len(asked),
        "categories": regulations()["fugitives"]["categories"],
        "unfinished_list": _unfinished_list(facility, summary),
        "unfinished_signings": bulk_signing.unfinished_signings(request.user, facility),
        "due": recertifying.due_at_the_company(facility, summary),
        "is_signer": access.signers(facility.company).contains(request.user),
        "agency_here": _agency_that_has_joined(facility, summary),
        "has_records": facility.submissions.exists(),
        "jobs": job_pages.jobs_to_mention(request, facility),
    }
    return render(request, "facility/facility.html", context, status=sent.status if sent else 200)


@signed_in(access.facilities, guests=True)
def equipment_page(request: Request, facility: Facility) -> HttpResponseBase:
    summary = summaries.facility_summary(facility)
    table = tables.units_table(request, summary, UNITS_ON_A_PAGE)
    return render(
        request, "facility/equipment.html", {**_shared_context(facility, summary, table.rows), "table": table}
    )


@signed_in(access.facilities, guests=True)
def claims_page(request: Request, facility: Facility) -> HttpResponseBase:
    summary = summaries.facility_summary(facility)
    assumed = [*summary.notices[MISSING], *summary.notices[ASSUMED]]
    context = {"assumed": assumed[:NOTICES_SHOWN], "more_assumed": len(assumed[NOTICES_SHOWN:])}
    return render(request, "facility/rests_on.html", {**_shared_context(facility, summary), **context})


def _shared_context(facility: Facility, summary: Summary, units: Sequence[EmissionUnit] = ()) -> dict[str, Any]:
    return {
        **facility_report.report(summary, units),
        "facility": facility,
        "within": facility.named_company,
        "is_open": facility.is_open,
    }


def _agency_that_has_joined(facility: Facility, summary: Summary) -> Agency | None:
    """The agency of its county, if that has joined the site since the facility chose "another agency"."""
    agency = (
        locations.agency_for(summary.location.county) if facility.agency.is_other and summary.location.county else None
    )
    return agency if agency and not agency.is_other else None


def _unfinished_list(facility: Facility, summary: Summary) -> EquipmentList | None:
    """The upload to carry on with. One that was kept only for its questions is of no use once those are settled."""
    upload = facility.lists.filter(outcome="").defer("sheets").order_by("is_partly_imported", "pk").last()
    if upload is None or upload.is_partly_imported or not upload.choices.get("is_imported"):
        return upload
    return upload if any(unit.worksheets[0].unit.open_question for unit in summary.units) else None
