"""A worksheet's own pages: where it stands, checking the answers, attachments, and the applicant's actions."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from worksheets.catalog.common.combustion_questions import in_full
from worksheets.catalog.equipment import FUELS
from worksheets.catalog.form import Sheet
from worksheets.errors import Refusal
from worksheets.models import Attachment, Company, State, User, Worksheet
from worksheets.services.accounts import signing_authority
from worksheets.services.companies import saving
from worksheets.services.core import access
from worksheets.services.drafts import (
    attachments,
    editing,
    equipment_from_answers,
    factor_changes,
    filling,
    starting,
    workflow,
)
from worksheets.services.drafts.history import worksheet_history
from worksheets.services.facility import recertifying
from worksheets.web.core.forms import Form, ReasonForm, file_field, form_page, posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in
from worksheets.web.drafts import check_answers, wizard
from worksheets.web.drafts.printing import NamesForm
from worksheets.web.jobs import job_pages
from worksheets.web.records import record_pages


@signed_in(access.worksheets, guests=True)
def overview(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    revisions = list(worksheet.submissions.select_related("decision").order_by("-number"))
    context: dict[str, Any] = {
        "worksheet": worksheet,
        "within": worksheet.equipment,
        "revisions": revisions,
        "latest": revisions[0] if revisions else None,
        "approved": next((each for each in revisions if each.state == State.APPROVED), None),
        "history": worksheet_history(worksheet, for_agency=False),
        "comments": wizard.open_comments(worksheet),
        **_fuel_context(worksheet),
    }
    if worksheet.state in Worksheet.EDITABLE:
        sheet = filling.fill_worksheet(worksheet)
        context.update(_draft_context(request.user, worksheet, sheet))
    else:
        context.update(
            record_pages.record_context(context["approved"] if worksheet.state == State.APPROVED else revisions[0])
        )
    return render(request, "worksheets/overview.html", context)


def _fuel_context(worksheet: Worksheet) -> dict[str, Any]:
    if not worksheet.form.carried_to_next_fuel or not worksheet.equipment.in_service:
        return {}
    unit = worksheet.equipment
    possible = [fuel for fuel in FUELS if fuel not in unit.fuels and not worksheet.form.why_not(unit.on(fuel))]
    return {"unfiled_fuels": starting.other_fuels_to_file(worksheet), "possible_fuels": possible}


@signed_in(access.worksheets, guests=True)
def check(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    if not worksheet.editable:
        return redirect(worksheet)
    sheet, comments = filling.fill_worksheet(worksheet), wizard.open_comments(worksheet)
    context = {
        "worksheet": worksheet,
        "within": worksheet.equipment,
        "sections": check_answers.sections(sheet),
        "comments": comments,
        **_draft_context(request.user, worksheet, sheet),
        **_fuel_context(worksheet),
    }
    return render(request, "wizard/check.html", context)


def _draft_context(user: User, worksheet: Worksheet, sheet: Sheet) -> dict[str, Any]:
    """What the overview and the page for checking both need, to show a draft's result and what to do with it."""
    signers = list(access.signers(worksheet.company))
    unfinished = sheet.first_unfinished()
    return {
        **wizard.shared_context(worksheet, sheet, None),
        "unfinished": unfinished,
        "next_action": _next_action(user, worksheet, signers) if worksheet.editable and not unfinished else "",
        "advice_to_attach": sheet.form.advice_to_attach(sheet),
        "is_signer": user in signers,
        "other_signers": [signer for signer in signers if signer != user],
        "names": NamesForm(None, user, worksheet.equipment.facility),
        "can_sign": not signing_authority.obstacle(user, worksheet.company, worksheet.agency),
        "other_sizes": _other_sizes(worksheet, sheet),
    }


def _next_action(user: User, worksheet: Worksheet, signers: list[User]) -> str:
    """Which is a finished draft's main button: "sign", "hand-over" or "print"."""
    if user.is_guest or not worksheet.agency.takes_submissions or not worksheet.equipment.facility.is_named:
        return "print"
    if user in signers:
        return "sign"
    return "hand-over" if signers and worksheet.state != State.READY else "print"


def _other_sizes(worksheet: Worksheet, sheet: Sheet) -> list[str]:
    units = {"heat_input": "Btu/hr", "power": "hp", "kilowatts": "kW", "count": "units"}
    return [
        f"{in_full(Decimal(size))} {units[fact]}, not {in_full(Decimal(getattr(worksheet.equipment, fact)))}"
        for fact, size in equipment_from_answers.other_sizes(worksheet.equipment, sheet).items()
    ]


@signed_in(access.worksheets, WRITE, guests=True)
def correct_equipment(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    saving.correct_sizes(request.user, worksheet)
    messages.success(request, f"The record of {worksheet.equipment.unit_id} is corrected, and its other drafts follow.")
    return redirect("check", worksheet.pk)


@signed_in(access.worksheets, guests=True, costly=True)
def draft_pdf(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    if worksheet.state not in Worksheet.EDITABLE:
        return redirect(worksheet)
    return job_pages.run_now(request, worksheet.equipment.facility, "draft", worksheet=worksheet.pk)


class PreparerForm(Form):
    name = forms.CharField(label="Name of the person completing the form", max_length=100)


@signed_in(access.worksheets, BOTH, guests=True)
def preparer(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    back = reverse("check", args=[worksheet.pk])

    def save(data: dict[str, Any]) -> HttpResponseBase:
        editing.set_preparer(request.user, worksheet, data["name"])
        return redirect(back)

    form = PreparerForm(posted(request), initial={"name": worksheet.preparer})
    return form_page(request, form, save, title="Who completed the form?", submit="Save", within=worksheet, cancel=back)


class AttachForm(Form):
    kind = forms.ChoiceField(label="Kind of file", choices=Attachment.Kind.choices, widget=forms.RadioSelect)
    file = file_field("A PDF, PNG or JPEG of up to 20 MB.", attachments.LARGEST, ".pdf,.png,.jpg,.jpeg")


@signed_in(access.worksheets, BOTH, upload=attachments.LARGEST)
def attach(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        added = attachments.attach(request.user, worksheet, data["file"].name, data["kind"], data["file"].read())
        messages.success(request, f"{added.name} is attached.")
        return redirect(request.path)

    form = AttachForm(posted(request), request.FILES or None, initial={"kind": Attachment.Kind.NAMEPLATE})
    context = {"worksheet": worksheet, "within": worksheet, "files": worksheet.current_attachments}
    return form_page(request, form, save, "worksheets/attachments.html", **context)


@signed_in(access.worksheets, WRITE)
def detach(request: Request, worksheet: Worksheet, number: int) -> HttpResponseBase:
    attachments.detach(request.user, worksheet, number)
    return redirect("attach", worksheet.pk)


def chosen_signer(request: Request, company: Company) -> User:
    for signer in access.signers(company):
        if str(signer.pk) == request.POST.get("signer"):
            return signer
    raise Refusal("Choose one of the company's signers.")


@signed_in(access.worksheets, WRITE)
def hand_over(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    signer = chosen_signer(request, worksheet.company)
    workflow.hand_over(request.user, worksheet, signer)
    messages.success(request, f"We have emailed {signer} to say that it is ready to sign.")
    return redirect(worksheet)


@signed_in(access.worksheets, WRITE, guests=True)
def accept_factors(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    factor_changes.accept_factors(request.user, worksheet)
    return redirect("check", worksheet.pk)


@signed_in(access.worksheets, WRITE, guests=True)
def another_fuel(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    second = starting.start_for_another_fuel(request.user, worksheet, request.POST.get("fuel", ""))
    messages.success(request, "This is the form for the other fuel. The answers that both share are filled in.")
    return redirect("step", second.pk, filling.fill_worksheet(second).steps[0].slug)


@signed_in(access.worksheets, BOTH, guests=True)
def discard(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    approved = workflow.approved_revision(worksheet)

    def save(_: dict[str, Any]) -> HttpResponseBase:
        workflow.discard(request.user, worksheet)
        recertifying.remind_signer(worksheet.equipment.facility)
        messages.success(request, "The amendment is dropped." if approved else "The draft is discarded.")
        return redirect(worksheet if approved else worksheet.equipment)

    return form_page(
        request,
        Form(posted(request)),
        save,
        title="Drop this amendment?" if approved else "Discard this draft?",
        intro=f"Your changes will be lost, and {approved} will stand." if approved else "Its answers will be lost.",
        submit="Drop the amendment" if approved else "Discard the draft",
        danger=True,
        within=worksheet,
        cancel=worksheet.get_absolute_url(),
    )


@signed_in(access.worksheets, BOTH)
def withdraw(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        workflow.withdraw(request.user, worksheet, data["reason"])
        recertifying.remind_signer(worksheet.equipment.facility)
        return redirect(worksheet)

    return form_page(
        request,
        ReasonForm(posted(request)),
        save,
        title="Withdraw this worksheet?",
        intro="The agency will stop reviewing it. The signed record is kept, and you can sign a new revision later.",
        submit="Withdraw",
        danger=True,
        within=worksheet,
        cancel=worksheet.get_absolute_url(),
    )


@signed_in(access.worksheets, WRITE)
def reopen(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    if worksheet.state not in Worksheet.EDITABLE:  # or this is a second click
        workflow.reopen(request.user, worksheet)
    return redirect("check", worksheet.pk)
