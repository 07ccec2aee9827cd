"""The page for signing one worksheet, and the form that every signing page uses."""

import uuid
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.models import Facility, User, Worksheet
from worksheets.services.accounts import signing_authority
from worksheets.services.core import access
from worksheets.services.drafts import factor_changes, filling
from worksheets.services.operations import demo
from worksheets.services.signing import signatures
from worksheets.web.core.forms import Form, posted
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.drafts import heat_input_prompts


class SignForm(Form):
    certified = forms.BooleanField(
        label="I have read the worksheet and its attachments, and I certify this statement",
        error_messages={"required": "Check the box to certify the statement."},
    )
    title = forms.CharField(label="Job title", max_length=80)
    password = forms.CharField(strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"}))
    code = forms.CharField(
        label="Authenticator code",
        help_text="The six digits that your authenticator app shows now.",
        max_length=20,
        widget=forms.TextInput({"class": "short", "inputmode": "numeric", "autocomplete": "one-time-code"}),
    )
    token = forms.UUIDField(widget=forms.HiddenInput)

    def credentials(self) -> signatures.Credentials:
        return signatures.Credentials(
            **{name: self.cleaned_data[name] for name in ("token", "password", "code", "title")}
        )

    def for_page(self, user: User) -> dict[str, Any]:
        """The form's context. Each time it is shown it has a new token, no password or code, and an empty box."""
        self.errors  # noqa: B018 (validate what was sent before it is cleared)
        self.data = {"title": self.data.get("title", "")}
        hints = {"demo_code": demo.current_code(user), "demo_password": demo.password_of(user)} if settings.DEMO else {}
        return {"form": self, "token": uuid.uuid4(), **hints}


def sign_form_for(request: Request, facility: Facility) -> SignForm:
    """The job title starts as the one that the signer gave when they asked for authority."""
    authority = signing_authority.current_authority(request.user, facility.company, facility.agency)
    return SignForm(posted(request), initial={"title": authority.title if authority else ""})


@signed_in(access.worksheets, BOTH)
def sign(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    user = request.user
    form = sign_form_for(request, worksheet.equipment.facility)
    if form.is_valid():
        with form.refusals():
            submission = signatures.sign_worksheet(user, worksheet, request.POST.get("shown", ""), form.credentials())
            messages.success(request, f"Signed and submitted as {submission}. We have emailed you a receipt.")
            return redirect(worksheet)
        worksheet.refresh_from_db()
    try:
        content = signatures.content_to_sign(worksheet)
    except Refusal as refusal:
        messages.warning(request, f"Not signed. {refusal}" if form.is_bound else str(refusal))
        return redirect("check", worksheet.pk)
    sheet = filling.fill_worksheet(worksheet)
    context = {
        "worksheet": worksheet,
        "within": worksheet,
        "paper": content,
        "paper_form": worksheet.form,
        "shown": digest(content),
        "files": worksheet.current_attachments,
        "news": factor_changes.unseen_factor_changes(worksheet, sheet),
        "unit_queries": heat_input_prompts.prompts_for(worksheet, sheet),
        "obstacle": signing_authority.obstacle(user, worksheet.company, worksheet.agency),
        **form.for_page(user),
    }
    return render(request, "worksheets/sign.html", context, status=form.status)
