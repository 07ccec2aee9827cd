"""The page "What to do next": the permit, the questions that could settle a rule, and the rules by unit."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.major_source.counted_worksheets import DRAFT
from worksheets.models import Facility
from worksheets.requirements.report import as_shown
from worksheets.requirements.screening import Requirements
from worksheets.services.core import access
from worksheets.services.facility import rule_answers, summaries
from worksheets.services.signing import certify_summary
from worksheets.web.core import tables
from worksheets.web.core.forms import posted
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.facility.rule_questions import RuleAnswersForm, subjects_of

_CHANGED = "Some questions have changed or been settled since the page was shown, so those answers were not saved."


@signed_in(access.facilities, BOTH, guests=True)
def next_steps_page(request: Request, facility: Facility) -> HttpResponseBase:
    summary = summaries.facility_summary(facility)
    requirements = rule_answers.requirements_of(facility, summary)
    shown = as_shown(requirements)
    table = tables.rules_table(request, shown)
    on_this_page = {unit_id for row in table.rows for unit_id in row["ids"]}
    years = rule_answers.years_in_the_list(facility)
    subjects, more = subjects_of(requirements, years, on_this_page, apart=request.GET.get("apart", ""))
    form = RuleAnswersForm(posted(request), subjects)
    if form.is_valid():
        with form.refusals():
            return _save(request, facility, form)
    context: dict[str, Any] = {
        "facility": facility,
        "within": facility.named_company,
        "summary": summary,
        "shown": shown,
        "table": table,
        "form": form,
        "asking": [subject for subject in subjects if subject.asked],
        "answered": [subject for subject in subjects if not subject.asked],
        "more_questions": more,
        "has_uncertified_answers": _has_uncertified_answers(facility, requirements),
        "is_signer": access.signers(facility.company).contains(request.user),
        "is_open": facility.is_open,
    }
    return render(request, "requirements/next_steps.html", context, status=form.status)


def _has_uncertified_answers(facility: Facility, requirements: Requirements) -> bool:
    """Only while the certified summary is otherwise up to date. If it is not, the facility's page says so."""
    if requirements.summary.certification_status == DRAFT:
        return False
    return not rule_answers.are_as_certified(certify_summary.revisions(facility)[0], requirements.answered)


def _save(request: Request, facility: Facility, form: RuleAnswersForm) -> HttpResponseBase:
    of_the_site, by_equipment = form.changes()
    rule_answers.save_answers(request.user, facility, of_the_site, by_equipment)
    if form.has_lost_answers:
        messages.warning(request, _CHANGED)
    if of_the_site or by_equipment:
        messages.success(request, "Your answers are saved, and the rules below allow for them.")
    elif not form.has_lost_answers:
        messages.info(request, "No answer was changed.")
    return redirect("next_steps", facility.pk)
