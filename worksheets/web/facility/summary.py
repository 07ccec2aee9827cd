"""The facility's page: its verdict, the way out, and its downloads."""

from collections.abc import Sequence

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.catalog.regulations import regulations
from worksheets.documents import facility_report
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.notices import ASSUMED, MISSING
from worksheets.major_source.summary import Summary
from worksheets.models import Agency, EquipmentList, Facility, State
from worksheets.services.companies import locations
from worksheets.services.core import access
from worksheets.services.facility import bulk_answers, summaries
from worksheets.services.signing import bulk_signing, certify_summary
from worksheets.web.core import tables
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.facility.bulk_answers import bulk_answer_form
from worksheets.web.facility.open_questions import QuestionForm, key_of
from worksheets.web.jobs import job_pages

UNITS_ON_A_PAGE = 100
QUESTIONS_AT_ONCE = 12
NOTICES_SHOWN = 100


@signed_in(access.facilities, BOTH, guests=True)
def facility(request: Request, place: Facility) -> HttpResponseBase:
    summary = summaries.summary(place)
    if request.method != "POST":
        return _page(request, place, summary)
    turn = next((turn for turn in summary.turns_on if key_of(turn) == request.POST.get("question")), None)
    if turn is None:
        messages.warning(
            request, "That question has changed or been settled since the page was shown. Nothing was saved."
        )
        return redirect(place)
    form = QuestionForm(turn, request.POST, summary.place)
    if form.is_valid():
        with form.refusals():
            form.save(request.user, place)
            messages.success(request, "Your answer is saved, and the verdict below allows for it.")
            return redirect(place)
    return _page(request, place, summary, form)


def _page(request: Request, place: Facility, summary: Summary, sent: QuestionForm | None = None) -> HttpResponseBase:
    table = tables.units_table(request, summary, UNITS_ON_A_PAGE)
    assumed = [*summary.notices[MISSING], *summary.notices[ASSUMED]]
    signers = access.signers(place.company)
    asked = summary.turns_on[:QUESTIONS_AT_ONCE]
    context = {
        **facility_report.report(summary, table.rows),
        "facility": place,
        "within": place.company,
        "table": table,
        "assumed": assumed[:NOTICES_SHOWN],
        "more_assumed": len(assumed[NOTICES_SHOWN:]),
        "form": sent,
        "questions": [
            sent if sent and sent.turn is turn else QuestionForm(turn, None, summary.place) for turn in asked
        ],
        "more_questions": len(summary.turns_on) - len(asked),
        "categories": regulations()["fugitives"]["categories"],
        "is_open": not (place.retired_at or place.company.retired_at),
        "unfinished_list": _unfinished_list(place, summary),
        "for_all": bulk_answer_form(bulk_answers.lacking_in(summary)),
        "unfinished_signings": bulk_signing.unfinished_signings(request.user, place),
        "has_complete": any(summary.by_block("ready", _has_one_ready_to_sign)),
        "certified": next(iter(certify_summary.revisions(place)), None),
        "could_certify": place.is_named and not any(summary.by_block("drafts", _has_a_draft)),
        "agency_here": _agency_that_has_joined(place, summary),
        "has_records": place.submissions.exists(),
        "long_downloads": job_pages.long_downloads(request, place),
        "jobs": job_pages.jobs_to_mention(request, place),
        "is_signer": signers.contains(request.user),
        "other_signers": signers.exclude(pk=request.user.pk),
    }
    return render(request, "facility/facility.html", context, status=sent.status if sent else 200)


def _agency_that_has_joined(place: Facility, summary: Summary) -> Agency | None:
    """For a facility under "another agency" whose county now has one on the site."""
    found = locations.agency_for(summary.place.county) if place.agency.is_other and summary.place.county else None
    return found if found and not found.is_other else None


def _unfinished_list(place: Facility, summary: Summary) -> EquipmentList | None:
    """One that is kept only for its questions is of no more use once they have been settled in other ways."""
    found = place.lists.filter(outcome="").defer("sheets").order_by("is_partly_imported", "pk").last()
    is_open = any(summary.by_block("open", lambda run: any(each.shares[0].filing.unit.open_question for each in run)))
    return found if found and (is_open or found.is_partly_imported or not found.choices.get("is_imported")) else None


def _has_a_draft(run: Sequence[EmissionUnit]) -> bool:
    return any(share.filing.form and share.filing.is_draft for each in run for share in each.shares)


def _has_one_ready_to_sign(run: Sequence[EmissionUnit]) -> bool:
    complete = (share.filing for each in run for share in each.shares if share.is_complete)
    return any(filing.standing in (State.DRAFT.label, State.READY.label) for filing in complete)


@signed_in(access.facilities, guests=True, costly=True)
def summary_pdf(request: Request, place: Facility) -> HttpResponseBase:
    return job_pages.run_now(request, place, "summary")


@signed_in(access.facilities, guests=True, costly=True)
def summary_workbook(request: Request, place: Facility) -> HttpResponseBase:
    return job_pages.run_now(request, place, "workbook")


@signed_in(access.facilities, guests=True)
def plant_file(request: Request, place: Facility) -> HttpResponseBase:
    return job_pages.run_now(request, place, "plant-file")


@signed_in(access.facilities)
def records_zip(request: Request, place: Facility) -> HttpResponseBase:
    return job_pages.run_now(request, place, "records")
