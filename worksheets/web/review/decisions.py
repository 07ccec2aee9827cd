"""The engineer's page for one submission: assigning it, commenting, and approving, returning or rejecting it."""

from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from worksheets.errors import Refusal, Unavailable
from worksheets.models import Comment, State, Submission, User
from worksheets.services.core import access
from worksheets.services.core.comparison import revision_changes
from worksheets.services.drafts.history import submission_history
from worksheets.services.facility import staleness
from worksheets.services.records import review_flags
from worksheets.services.review import bulk_decisions, decisions, queue
from worksheets.web.core import page_forms
from worksheets.web.core.forms import Form, long_text
from worksheets.web.core.permissions import WRITE, Request, signed_in
from worksheets.web.core.way_back import on_this_site
from worksheets.web.records.record_pages import record_context


class DecisionForm(Form):
    outcome = forms.ChoiceField(
        label="Decision",
        choices={"approved": "Approve", "returned": "Return for correction", "rejected": "Reject"},
        widget=forms.RadioSelect,
        error_messages={"required": "Choose approve, return or reject."},
    )
    permit_number = forms.CharField(max_length=40, required=False)
    notations = long_text("Notations", 600, required=False, help_text="Printed on the approved form.")
    reason = long_text("Reason", required=False, help_text="The applicant gets this, with your comments.")


class CommentForm(Form):
    pin = forms.ChoiceField(label="Line")
    text = long_text("Comment", rows=2)

    def __init__(self, submission: Submission, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer("pin", {key: pin.label for key, pin in decisions.comment_pins(submission.content).items()})


class AssignForm(Form):
    engineer = forms.ChoiceField(label="Assignee", required=False)

    def __init__(self, submission: Submission) -> None:
        super().__init__(initial={"engineer": submission.assignee_id}, auto_id="%s")
        engineers = {str(engineer.pk): str(engineer) for engineer in access.engineers(submission.agency)}
        self.offer("engineer", {"": "Nobody", **engineers})


@signed_in(access.reviewable)
def review_page(request: Request, submission: Submission) -> HttpResponseBase:
    if submission.state == State.SUBMITTED and request.method == "GET":
        with suppress(Unavailable):  # reading must not wait on a site that cannot save
            bulk_decisions.note_opened(request.user, submission)
    return _render_review(request, submission)


def _render_review(
    request: Request, submission: Submission, decision: Form | None = None, comment: Form | None = None
) -> HttpResponseBase:
    content = submission.content
    revisions = list(submission.revisions.select_related("decision").order_by("-number"))
    previous = next((revision for revision in revisions if revision.number < submission.number), None)
    context = {
        **record_context(submission),
        "flags": review_flags.flags_of(submission),
        "revisions": revisions,
        "previous": previous,
        "changes": revision_changes(previous.content, content) if previous else None,
        "earlier_comments": previous.comments.filter(released=True).select_related("author") if previous else None,
        "comments": submission.comments.select_related("author"),
        "pins": decisions.comment_pins(content),
        "history": submission_history(submission, for_agency=True),
        "is_open": submission.state == State.SUBMITTED,
        "awaited": awaited_records(submission),
        "next_up": queue.next_to_review(submission),
        **_forms_context(request, submission, decision, comment),
    }
    return render(request, "agency/review.html", context, status=decision.status if decision else 200)


def awaited_records(submission: Submission) -> list[Submission]:
    """The records that keep a waiting summary from being approved. Empty for any other submission."""
    is_a_waiting_summary = submission.is_summary and submission.state == State.SUBMITTED
    return staleness.unapproved_records(submission) if is_a_waiting_summary else []


def _forms_context(
    request: Request, submission: Submission, decision: Form | None, comment: Form | None
) -> dict[str, Form]:
    decision = decision or DecisionForm()
    decision.initial = {"permit_number": _likely_permit_number(submission)}
    comment = comment or CommentForm(submission)
    assignee = AssignForm(submission)
    for name, form in {"decision": decision, "comment": comment, "assignee": assignee}.items():
        page_forms.restore_form(request, f"submission {submission.pk}", name, form)
    if pin := request.GET.get("pin"):
        comment["pin"].initial = pin
    return {"form": decision, "comment_form": comment, "assign_form": assignee}


def _likely_permit_number(submission: Submission) -> str:
    """The applicant's, or else the one on the facility's last approval."""
    return str(
        submission.content.get("inputs", {}).get("permit_number")
        or bulk_decisions.last_permit_number(submission.facility)
    )


@signed_in(access.reviewable, WRITE)
def decide(request: Request, submission: Submission) -> HttpResponseBase:
    form = DecisionForm(request.POST)
    comment_form = CommentForm(submission, request.POST) if request.POST.get("text", "").strip() else None
    if form.is_valid() and comment_form and not comment_form.is_valid():
        form.add_error(None, "Nothing is decided yet, because your comment cannot be added. Correct it or clear it.")
    if form.is_valid():
        data = form.cleaned_data
        comment = decisions.NewComment(**comment_form.cleaned_data) if comment_form else None
        with form.refusals():
            if data["outcome"] == State.APPROVED:
                decisions.approve(request.user, submission, data["permit_number"], data["notations"], comment=comment)
            else:
                decisions.send_back(request.user, submission, State(data["outcome"]), data["reason"], comment=comment)
        submission = access.reviewable(request.user).get(pk=submission.pk)
        if _is_decided_as_asked(request.user, submission, data["outcome"], comment):
            page_forms.forget_typing(request)
            messages.success(request, f"{submission} is {data['outcome']}, and the applicant has been emailed.")
            return redirect("review", submission.pk)
    return _render_review(request, submission, decision=form, comment=comment_form)


def _is_decided_as_asked(
    user: User, submission: Submission, outcome: str, comment: decisions.NewComment | None
) -> bool:
    """It may have been decided by an earlier click."""
    decision = getattr(submission, "decision", None)
    if decision is None or decision.by != user or decision.outcome != outcome:
        return False
    return comment is None or submission.comments.filter(author=user, pin=comment.pin, text=comment.text).exists()


@signed_in(access.reviewable, WRITE)
def assign(request: Request, submission: Submission) -> HttpResponseBase:
    chosen = request.POST.get("engineer", "")
    if "claim" in request.POST:
        decisions.assign(request.user, submission, request.user, only_if_free=True)
    else:
        engineer = next((e for e in access.engineers(submission.agency) if str(e.pk) == chosen), None)
        if chosen and engineer is None:
            raise Refusal("Choose one of the agency's engineers.")
        decisions.assign(request.user, submission, engineer)
    messages.success(request, f"{submission} is assigned to {submission.assignee or 'nobody'}.")
    return redirect(on_this_site(request.POST.get("back", ""), otherwise=reverse("review", args=[submission.pk])))


@signed_in(access.reviewable, WRITE)
def comment(request: Request, submission: Submission) -> HttpResponseBase:
    page = reverse("review", args=[submission.pk])
    if page_forms.is_whole_page(request):
        button = page_forms.pressed_button(request)
        if button == "pin":
            return redirect(f"{page}?{urlencode({'pin': request.GET.get('pin', '')})}#comments")
        if button != "comment":
            page_forms.ask_for_a_button(request)
            return redirect(page)
    form = CommentForm(submission, request.POST)
    if form.is_valid():
        with form.refusals():
            decisions.add_comment(request.user, submission, form.cleaned_data["pin"], form.cleaned_data["text"])
            return redirect(f"{page}#comments")
    return _render_review(request, submission, comment=form)


@signed_in(access.own_comments, WRITE)
def comment_delete(request: Request, unwanted: Comment) -> HttpResponseBase:
    decisions.delete_comment(request.user, unwanted)
    return redirect(reverse("review", args=[unwanted.submission_id]) + "#comments")
