"""Starting work without an account, deleting that work, and asking agency staff what becomes of it."""

from typing import Any

from allauth.account.utils import get_next_redirect_url
from django import forms
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.db.models import Count
from django.http import HttpResponseBase, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import reverse

from worksheets.catalog import get_form
from worksheets.errors import Refusal
from worksheets.readers.spreadsheets.files import LARGEST_FILE
from worksheets.services.accounts import guest_allowance, guests, providers
from worksheets.services.companies import guest_start
from worksheets.services.core import access
from worksheets.services.drafts import filling
from worksheets.web.companies.address import WhereForm
from worksheets.web.core import guests as cookie
from worksheets.web.core.forms import Form, form_page, posted
from worksheets.web.core.guests import within_allowance
from worksheets.web.core.permissions import BOTH, WRITE, Request, public, signed_in
from worksheets.web.core.provider_session import is_provider_session
from worksheets.web.uploads import equipment_list


def _redirect_unless_guest_may_start(request: Request) -> HttpResponseBase | None:
    if request.user.is_authenticated:
        messages.info(request, "You are signed in, so start from one of your facilities, or add one.")
        return redirect("home")
    return None if guests.are_welcome() else redirect_to_login("/")


@public(WRITE)
def try_form(request: Request) -> HttpResponseBase:
    """Only a button leads here, so that a crawler, which follows links, creates nothing."""
    if elsewhere := _redirect_unless_guest_may_start(request):
        return elsewhere
    form = get_form(request.POST.get("form", "")[:60])
    guest = cookie.get_or_create_guest(request)
    with within_allowance(request, guest, costly=False):
        worksheet = guest_start.start_with_form(guest, form)
    return redirect("step", worksheet.pk, filling.fill_worksheet(worksheet).steps[0].slug)


class FirstListForm(WhereForm, equipment_list.UploadForm):
    field_order = ["zip_code", "county", "file", "pasted"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["file"].help_text = f"CSV, XLSX, XLS or ODS, of up to {guest_allowance.MOST_ROWS} rows."

    def clean(self) -> None:
        equipment_list.UploadForm.clean(self)
        WhereForm.clean(self)


@public(BOTH, upload=LARGEST_FILE)
def try_list(request: Request) -> HttpResponseBase:
    if elsewhere := _redirect_unless_guest_may_start(request):
        return elsewhere
    form = FirstListForm(posted(request), request.FILES or None)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        guest = cookie.get_or_create_guest(request)
        with within_allowance(request, guest, costly=False):
            facility = guest_start.facility_at_address(guest, data["zip_code"], data["county"])
            return equipment_list.store_upload(guest, facility, form)

    return form_page(request, form, save, "facility/upload.html", is_first=True)


@public(BOTH)
def forget(request: Request) -> HttpResponseBase:
    if (guest := cookie.guest_of(request)) is None:
        return redirect("home")

    def save(_: dict[str, Any]) -> HttpResponseBase:
        cookie.delete_work(request, guest)
        return redirect("home")

    intro = "Its facilities, equipment and answers are deleted from the site for good. Files that you downloaded stay."
    words = {"title": "Delete this browser's work?", "intro": intro, "submit": "Delete it all"}
    return form_page(request, Form(posted(request)), save, danger=True, cancel="/", **words)


class GuestWorkForm(Form):
    choice = forms.ChoiceField(
        choices=[(choice, choice) for choice in ("leave", "take", "delete")],
        error_messages=dict.fromkeys(("required", "invalid_choice"), "Choose what to do with the work."),
    )


@signed_in(methods=BOTH)
def guest_work(request: Request) -> HttpResponseBase:
    onward = HttpResponseRedirect(get_next_redirect_url(request) or reverse("home"))
    if (guest := cookie.guest_to_ask_about(request)) is None:
        return onward

    def save(data: dict[str, Any]) -> HttpResponseBase:
        if data["choice"] == "leave":
            cookie.leave_work(request)
        elif data["choice"] == "delete":
            cookie.delete_work(request, guest)
        elif is_provider_session(request):
            raise Refusal("You came through your agency. To take the work, sign out and sign in with a password.")
        else:
            cookie.take_work(request, request.user, guest)
        return onward

    facilities = access.facilities(guest).annotate(
        units=Count("equipment", distinct=True), worksheet_count=Count("equipment__worksheets")
    )
    agencies = guests.agencies_at_stake(request.user)
    context = {
        "visitor": guest,
        "facilities": facilities,
        "newest": access.worksheets(guest).order_by("updated_at").last(),
        "agencies_with_sign_in": [agency for agency in agencies if providers.provider_of(agency.pk)],
    }
    return form_page(request, GuestWorkForm(posted(request)), save, "guests/guest_work.html", **context)
