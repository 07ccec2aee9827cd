"""The facility's page: its verdict, its open questions and its downloads."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.catalog.regulations import regulations
from worksheets.documents import facility_report
from worksheets.major_source.notices import ASSUMED, MISSING
from worksheets.major_source.summary import Summary
from worksheets.models import Agency, EquipmentList, Facility
from worksheets.services.companies import locations
from worksheets.services.core import access
from worksheets.services.facility import bulk_answers, recertifying, summaries
from worksheets.services.signing import bulk_signing, certify_summary
from worksheets.web.core import page_forms, tables
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.facility.bulk_answers import bulk_answer_form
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
    key = request.POST.get("question") or page_forms.pressed_button(request, on_enter=[*questions, tables.SEARCH])
    if key == tables.SEARCH:
        return redirect(tables.search_address(request, "units"))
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
    table = tables.units_table(request, summary, UNITS_ON_A_PAGE)
    assumed = [*summary.notices[MISSING], *summary.notices[ASSUMED]]
    signers = access.signers(facility.company)
    asked = summary.open_questions[:QUESTIONS_AT_ONCE]
    context = {
        **facility_report.report(summary, table.rows),
        "facility": facility,
        "within": facility.company,
        "table": table,
        "assumed": assumed[:NOTICES_SHOWN],
        "more_assumed": len(assumed[NOTICES_SHOWN:]),
        "form": sent,
        "questions": [
            sent if sent and sent.question is question else QuestionForm(question, None, summary.location)
            for question in asked
        ],
        "more_questions": len(summary.open_questions) - len(asked),
        "categories": regulations()["fugitives"]["categories"],
        "is_open": not (facility.retired_at or facility.company.retired_at),
        "unfinished_list": _unfinished_list(facility, summary),
        "for_all": bulk_answer_form(bulk_answers.missing_answers_in(summary)),
        "unfinished_signings": bulk_signing.unfinished_signings(request.user, facility),
        "has_complete": _has_one_ready_to_sign(summary),
        "certified": next(iter(certify_summary.revisions(facility)), None),
        "due": recertifying.due_at_the_company(facility, summary),
        "could_certify": facility.is_named and not _has_a_draft(summary),
        "agency_here": _agency_that_has_joined(facility, summary),
        "has_records": facility.submissions.exists(),
        "long_downloads": job_pages.long_downloads(request, facility),
        "jobs": job_pages.jobs_to_mention(request, facility),
        "is_signer": signers.contains(request.user),
        "other_signers": signers.exclude(pk=request.user.pk),
    }
    _restore_typing(request, facility, context)
    return render(request, "facility/facility.html", context, status=sent.status if sent else 200)


def _restore_typing(request: Request, facility: Facility, context: dict[str, Any]) -> None:
    record = f"facility {facility.pk}"
    for form in context["questions"]:
        page_forms.restore_form(request, record, form.key, form)
    page_forms.restore_form(request, record, "for-all", context["for_all"])
    context["table"].join_page_form(request, record)
    first_signer = [str(signer.pk) for signer in context["other_signers"]][:1]
    context["signer_section"] = page_forms.restore_section(request, record, "signer", {"signer": first_signer})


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


def _has_one_ready_to_sign(summary: Summary) -> bool:
    finished = (each.worksheet for unit in summary.units for each in unit.by_worksheet if each.is_complete)
    return any(worksheet.is_draft and not worksheet.is_returned for worksheet in finished)


def _has_a_draft(summary: Summary) -> bool:
    return any(worksheet.form and worksheet.is_draft for unit in summary.units for worksheet in unit.worksheets)


@signed_in(access.facilities, guests=True, costly=True)
def summary_pdf(request: Request, facility: Facility) -> HttpResponseBase:
    return job_pages.run_now(request, facility, "summary")


@signed_in(access.facilities, guests=True, costly=True)
def summary_workbook(request: Request, facility: Facility) -> HttpResponseBase:
    return job_pages.run_now(request, facility, "workbook")


@signed_in(access.facilities, guests=True)
def plant_file(request: Request, facility: Facility) -> HttpResponseBase:
    return job_pages.run_now(request, facility, "plant-file")


@signed_in(access.facilities)
def records_zip(request: Request, facility: Facility) -> HttpResponseBase:
    return job_pages.run_now(request, facility, "records")
