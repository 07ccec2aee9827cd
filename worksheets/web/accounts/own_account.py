"""A person's own account page, and the invitations that they have been sent."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect

from worksheets.models import Invitation
from worksheets.services.accounts import people
from worksheets.web.core.forms import Form, form_page, posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in


@signed_in(people.invitations_for, WRITE)
def invitation(request: Request, invited: Invitation) -> HttpResponseBase:
    accept = "accept" in request.POST
    people.answer_invitation(request.user, invited, accept)
    messages.success(
        request, f"You have joined {invited.company or invited.agency}." if accept else "Invitation declined."
    )
    return redirect("home")


class NameForm(Form):
    name = forms.CharField(label="Full name", max_length=100)


@signed_in(methods=BOTH)
def account(request: Request) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        people.rename(request.user, data["name"])
        messages.success(request, "Your name is saved.")
        return redirect("account")

    return form_page(request, NameForm(posted(request), initial={"name": request.user.name}), save, "account.html")
