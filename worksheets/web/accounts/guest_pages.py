"""Starting work without an account, and deleting that work."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpResponseBase
from django.shortcuts import redirect

from worksheets.catalog import get_form
from worksheets.readers.spreadsheets.files import LARGEST_FILE
from worksheets.services.accounts import guest_allowance, guests
from worksheets.services.companies import guest_start
from worksheets.services.drafts import filling
from worksheets.web.companies.address import WhereForm
from worksheets.web.core import guests as cookie
from worksheets.web.core.forms import Form, form_page, posted
from worksheets.web.core.guests import within_allowance
from worksheets.web.core.permissions import BOTH, WRITE, Request, public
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
        guests.delete_guest(guest)
        cookie.forget_guest(request)
        messages.success(request, "The work of this browser is deleted.")
        return redirect("home")

    intro = "Its facilities, equipment and answers are deleted from the site for good. Files that you downloaded stay."
    words = {"title": "Delete this browser's work?", "intro": intro, "submit": "Delete it all"}
    return form_page(request, Form(posted(request)), save, danger=True, cancel="/", **words)
