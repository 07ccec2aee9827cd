"""The wizard: one address for each step, saving as the person types."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase, JsonResponse, QueryDict
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from worksheets.calc.factors import Tables
from worksheets.catalog.checklist import advice_for
from worksheets.catalog.common.ingredient_questions import prefix_in
from worksheets.catalog.form import Sheet
from worksheets.catalog.questions import Step
from worksheets.errors import Refusal, Unavailable
from worksheets.models import Comment, State, Worksheet
from worksheets.services.companies import products
from worksheets.services.core import access, factor_tables
from worksheets.services.drafts import editing, factor_changes, filling
from worksheets.services.drafts.likely_answers import likely_answers
from worksheets.web.core import kept_typing
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.core.task_list import TASK, address_after, task_list
from worksheets.web.drafts import data_sheet, heat_input_prompts, step_actions
from worksheets.web.drafts.joined_steps import JOINER, find_step, parts_of, slug_of_needed_steps, slugs_in
from worksheets.web.drafts.step_form import StepForm, feedback, field_name, is_plainly_wrong, save_origin_in, typed_in

_GONE = "This step no longer applies: an earlier answer has been changed."
_CHANGED = "This was changed in another tab, or by someone else. Continue to compare."


@signed_in(access.worksheets, BOTH, keeps_typing=True, guests=True)
def step(request: Request, worksheet: Worksheet, slug: str) -> HttpResponseBase:
    sheet = filling.fill_worksheet(worksheet)
    current = find_step(worksheet, sheet, slug)
    if request.method == "POST":
        return _save(request, worksheet, sheet, slug)
    if not worksheet.editable or current is None:
        return redirect("check" if worksheet.editable else "worksheet", worksheet.pk)
    if sent := kept_typing.for_page(request):
        cause = "This is what you typed before you signed in again. It is not saved yet: choose Continue."
        return _unsaved_page(request, worksheet, sheet, current, sent, cause)
    # A blank is not an error until the person tries to go on.
    wrong = (q for q in current.questions if q.key in sheet.errors)
    errors = {q.key: sheet.errors[q.key] for q in wrong if "errors" in request.GET or is_plainly_wrong(q, sheet)}
    return _page(request, worksheet, sheet, current, errors)


@signed_in(access.worksheets, guests=True)
def needed_steps(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    """Go to one page that has every step which still needs an answer."""
    slug = slug_of_needed_steps(worksheet, filling.fill_worksheet(worksheet))
    return redirect(_step_address(request, worksheet, slug or None))


def _save(request: Request, worksheet: Worksheet, sheet: Sheet, slug: str) -> HttpResponseBase:
    current = find_step(worksheet, sheet, slug)
    if current is None:
        messages.warning(request, "That step no longer applies, because an earlier answer was changed in another tab.")
        return redirect("check", worksheet.pk)
    typed, action = typed_in(current, request.POST), request.POST.get("action", "continue")
    is_finishing = action == "finish"  # like Continue, but it skips the steps that need nothing more
    changes, action = step_actions.take_action(
        "continue" if is_finishing else action, worksheet, _as_typed(worksheet, typed, sheet.tables), current
    )
    typed.update(changes)
    problems: dict[Any, str]
    try:
        conflicts = editing.save_answers(request.user, worksheet, typed, save_origin_in(request.POST))
        problems = {key: _conflict(sheet, key, other) for key, other in conflicts.items()}
    except Unavailable as refusal:
        page = _unsaved_page(request, worksheet, sheet, current, request.POST, str(refusal))
        page.status_code = 503
        return page
    except Refusal as refusal:
        problems = {None: f"{refusal} What you typed is still below."}
    kept_typing.forget(request, request.path)
    if problems:
        return _page(request, worksheet, _as_typed(worksheet, typed, sheet.tables), current, problems)
    sheet = filling.fill_worksheet(worksheet)
    if message := step_actions.after_saving(action, request.user, worksheet, sheet, slug):
        messages.success(request, message)
    return redirect(_next_address(request, worksheet, sheet, slug, action, is_finishing))


def _next_address(
    request: Request, worksheet: Worksheet, sheet: Sheet, slug: str, action: str, is_finishing: bool
) -> str:
    """Where the button that was pressed leads. An action such as "go:fuel" names its target after the colon."""
    verb, _, target = action.partition(":")
    if verb == "exit":
        where = "in this browser" if request.user.is_guest else "on any device"
        messages.success(request, f"Your answers are saved. Come back {where}.")
        return (worksheet.equipment.facility if TASK in request.GET else worksheet).get_absolute_url()
    address = partial(_step_address, request, worksheet)
    if verb == "go":
        return address(target if find_step(worksheet, sheet, target) else None)
    current = find_step(worksheet, sheet, slug)
    if current is None:
        return address(None)
    if verb == step_actions.UPLOAD:
        with_ingredients = next((part for part in parts_of(current) if prefix_in(part) is not None), current)
        return data_sheet.address_of(worksheet, with_ingredients.slug, back_to=address(slug))
    if verb == "back":
        return address(_neighbor(sheet, slug, -1) or slug)
    if verb == "stay":
        return f"{address(slug)}#id_{field_name(target)}"
    if verb not in ("continue", "then"):
        return address(slug)
    if _needs_attention(worksheet, sheet, current):
        return address(slug, show_errors=True)
    return address(target if verb == "then" else _step_after(request, worksheet, sheet, slug, is_finishing))


def _step_address(request: Request, worksheet: Worksheet, slug: str | None, *, show_errors: bool = False) -> str:
    """The address of a step; or, for None, of the page for checking the answers, or of the interview's next task."""
    task = request.GET.get(TASK)
    if slug is None:
        return (
            reverse("check", args=[worksheet.pk])
            if task is None
            else address_after(worksheet.equipment.facility_id, task)
        )
    flags = [flag for flag, is_set in (("errors", show_errors), ("change", "change" in request.GET)) if is_set]
    if task is not None:
        flags.append(urlencode({TASK: task}))
    return reverse("step", args=[worksheet.pk, slug]) + (f"?{'&'.join(flags)}" if flags else "")


def _neighbor(sheet: Sheet, slug: str, offset: int) -> str | None:
    on_the_page = slugs_in(slug)
    slugs = [step.slug for step in sheet.steps if not step.is_spare or step.slug in on_the_page]
    positions = [position for position, each in enumerate(slugs) if each in on_the_page]
    position = (min(positions, default=0) if offset < 0 else max(positions, default=0)) + offset
    return slugs[position] if 0 <= position < len(slugs) else None


def _step_after(request: Request, worksheet: Worksheet, sheet: Sheet, slug: str, is_finishing: bool) -> str | None:
    """Someone who is finishing, is in the interview, or came to change one answer skips the steps that need nothing."""
    if TASK in request.GET:
        return slug_of_needed_steps(worksheet, sheet) or None
    if is_finishing or "change" in request.GET:
        unfinished = sheet.first_unfinished()
        return unfinished.slug if unfinished else None
    return _neighbor(sheet, slug, +1)


def _needs_attention(worksheet: Worksheet, sheet: Sheet, step: Step) -> bool:
    return (
        any(question.key in sheet.errors for question in step.questions)
        or any(prompt.step in slugs_in(step.slug) for prompt in heat_input_prompts.prompts_for(worksheet, sheet))
        or any(mismatch.step.slug in slugs_in(step.slug) for mismatch in products.mismatches(worksheet, sheet))
    )


@signed_in(access.worksheets, BOTH, repeatable=True, guests=True)
def live(request: Request, worksheet: Worksheet, slug: str) -> HttpResponseBase:
    """Save what has been typed so far, and send back the paper as it now stands.

    A GET gives a page that has outlived its CSRF token a new one.
    """
    if request.method != "POST":
        return JsonResponse({"token": get_token(request)})
    tables = factor_tables.tables_in_force(worksheet.agency.pk)
    if JOINER in slug:
        current = find_step(worksheet, _as_typed(worksheet, {}, tables), slug)
    else:
        current = worksheet.form.step_named(slug, worksheet.answers, tables, worksheet.unit)
    typed = typed_in(current, request.POST) if current else {}
    outcome, problem = _save_live(request, worksheet, typed) if current else ("refused", _GONE)
    if outcome == "saved":
        kept_typing.forget(request, reverse("step", args=[worksheet.pk, slug]))
    sheet = _as_typed(worksheet, {key: text.strip() for key, text in typed.items()}, tables)
    doubts = {
        **sheet.errors,
        **{prompt.key: prompt.message for prompt in heat_input_prompts.prompts_for(worksheet, sheet)},
    }
    message = feedback(sheet, current, doubts) if current else []
    context = {"paper": filling.draft_content(worksheet, sheet), "paper_form": sheet.form, "feedback": message}
    page = render(request, "wizard/live.html", {**context, "problem": problem, "is_conflict": problem == _CHANGED})
    page["Save-Outcome"] = outcome
    return page


def _save_live(request: Request, worksheet: Worksheet, typed: Mapping[str, str]) -> tuple[str, str]:
    """The outcome for `saving.js`, which tries "again" by itself, and the cause if it is not "saved"."""
    try:
        conflicts = editing.save_answers(request.user, worksheet, typed, save_origin_in(request.POST))
    except Refusal as refusal:
        return "again" if isinstance(refusal, Unavailable) else "refused", str(refusal)
    return ("refused", _CHANGED) if conflicts else ("saved", "")


def _unsaved_page(
    request: Request, worksheet: Worksheet, sheet: Sheet, current: Step, sent: QueryDict, cause: str
) -> HttpResponseBase:
    """The page as it was sent, with the version that it was loaded at, so that a colleague's change since
    then is still a conflict.
    """
    as_typed = _as_typed(worksheet, typed_in(current, sent), sheet.tables)
    return _page(
        request,
        worksheet,
        as_typed,
        find_step(worksheet, as_typed, current.slug) or current,
        {},
        save_origin_in(sent),
        cause,
    )


def _page(
    request: Request,
    worksheet: Worksheet,
    sheet: Sheet,
    current: Step,
    errors: Mapping[Any, str],
    origin: editing.SaveOrigin | None = None,
    unsaved: str = "",
) -> HttpResponseBase:
    likely = {key: text for key, text in likely_answers(worksheet, [current]).items() if key not in sheet.answers}
    form = StepForm(sheet, current, errors, worksheet.version, likely, worksheet.equipment.list_notes)
    if origin:
        form.version, form.tab = origin.version, origin.tab
    slugs, offered = slugs_in(current.slug), step_actions.suggestions(worksheet, sheet, current)
    of_later_parts = [suggestion for part in parts_of(current)[1:] for suggestion in part.suggestions]
    context = {
        "worksheet": worksheet,
        "within": worksheet.equipment,
        "slugs": slugs,
        "all_suggestions": offered,
        "step": current,
        "form": form,
        "keystroke": origin.keystroke if origin else 0,
        "unsaved": unsaved,
        "rest_is_optional": _rest_is_optional(sheet, current),
        "suggestions": {action: each for action, each in offered.items() if each not in of_later_parts},
        "siblings": [
            each for each in sheet.steps if current.within and each.within == current.within and not each.is_spare
        ],
        "comments": [comment for comment in open_comments(worksheet) if comment.step in slugs],
        **shared_context(worksheet, sheet, slugs[0]),
    }
    if TASK in request.GET:
        tasks = task_list(worksheet.equipment.facility, request.GET[TASK])
        context |= {"tasks": tasks, "within": None, "advice": advice_for(worksheet.equipment.list_notes)}
        return render(request, "interview/worksheet.html", context)
    return render(request, "wizard/step.html", context)


def _rest_is_optional(sheet: Sheet, current: Step) -> bool:
    slugs = [each.slug for each in sheet.steps]
    later = (
        [each for each in sheet.steps[slugs.index(current.slug) + 1 :] if not each.is_spare]
        if current.slug in slugs
        else []
    )
    return bool(later) and not any(question.key in sheet.errors for each in later for question in each.questions)


def shared_context(worksheet: Worksheet, sheet: Sheet, slug: str | None) -> dict[str, Any]:
    stages: dict[str, list[Step]] = {}  # steps that repeat are one stage
    for each in sheet.steps:
        stages.setdefault(each.within or each.slug, []).append(each)
    position = next((at for at, stage in enumerate(stages.values()) if any(s.slug == slug for s in stage)), len(stages))
    steps = [
        (next(s for s in stage if not s.is_spare), not any(q.key in sheet.errors for s in stage for q in s.questions))
        for stage in stages.values()
    ]
    return {
        "paper": filling.draft_content(worksheet, sheet),
        "paper_form": sheet.form,
        "steps": steps,
        "position": position,
        "unit_queries": heat_input_prompts.prompts_for(worksheet, sheet),
        "mismatches": products.mismatches(worksheet, sheet),
        "news": factor_changes.unseen_factor_changes(worksheet, sheet),
    }


def open_comments(worksheet: Worksheet) -> list[Comment]:
    """The engineer's comments on the revision that is now being corrected."""
    last = worksheet.submissions.order_by("number").last()
    return (
        list(last.comments.filter(released=True).select_related("author"))
        if last and last.state == State.RETURNED
        else []
    )


def _as_typed(worksheet: Worksheet, typed: Mapping[str, str], tables: Tables) -> Sheet:
    return worksheet.form.fill({**worksheet.answers, **typed}, tables, unit=worksheet.unit)


def _conflict(sheet: Sheet, key: str, other: str) -> str:
    options = getattr(sheet.questions.get(key), "options", {})
    saved = f"changed to “{options.get(other, other)}”" if other else "cleared"
    return (
        f"Since you opened this page, this was {saved} in another tab or by someone else. Continue again to keep yours."
    )
