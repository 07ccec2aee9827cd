"""Becoming a signer: the signer's pages, and the agency administrator's."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Case, When
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from worksheets.models import Agency, Company, Membership, SigningAuthority
from worksheets.services.accounts import signing_authority
from worksheets.services.core import access
from worksheets.web.core.forms import Form, ReasonForm, form_page, long_text, posted
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.core.tables import Table


@signed_in()
def signing_setup(request: Request) -> HttpResponseBase:
    user = request.user
    signs_for = Company.objects.filter(memberships__user=user, memberships__role=Membership.Role.SIGNER)
    rows = [
        (company, agency, signing_authority.current_authority(user, company, agency))
        for company in signs_for
        for agency in Agency.objects.filter(facilities__company=company, staff__isnull=False).distinct()
    ]
    context = {
        "rows": rows,
        "agencies": list(dict.fromkeys(agency for _, agency, held in rows if not held or held.status != "granted")),
        "has_authenticator": signing_authority.authenticator(user),
        "agreement": user.agreements.last(),
    }
    return render(request, "people/signing_setup.html", context)


class RequestForm(Form):
    title = forms.CharField(label="Job title", max_length=80)
    agreed = forms.BooleanField(label="I agree", error_messages={"required": "Check the box to accept the agreement."})


@signed_in(access.companies, BOTH)
def authority_request(request: Request, company: Company, agency_id: str) -> HttpResponseBase:
    agency = get_object_or_404(Agency, pk=agency_id)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        signing_authority.request_authority(request.user, company, agency, data["title"])
        messages.success(request, f"We have asked {agency} to confirm you. You will get an email when it has.")
        return redirect("signing_setup")

    context = {"company": company, "agency": agency, "agreement": signing_authority.AGREEMENT}
    return form_page(request, RequestForm(posted(request)), save, "people/agreement.html", **context)


@signed_in(access.administered_agencies)
def agency_signers(request: Request, agency: Agency) -> HttpResponseBase:
    order = Case(*(When(status=status, then=place) for place, status in enumerate(SigningAuthority.Status.values)))
    found = agency.authorities.select_related("user", "company").order_by(order, "company__name", "pk")
    table = Table(request, "signers", list(found), _search_text, _SORTS, order="Waiting first", size=50)
    context = {"agency": agency, "is_admin": True, "table": table, "page": table.page}
    return render(request, "agency/signers.html", context)


def _search_text(held: SigningAuthority) -> str:
    return f"{held.name} {held.user.email} {held.company} {held.get_status_display()}"


_SORTS: dict[str, Callable[[SigningAuthority], str]] = {
    "Name": lambda held: held.name.casefold(),
    "Company": lambda held: held.company.name.casefold(),
}


class GrantForm(Form):
    checked_by = forms.CharField(label="Name of the person who checked", max_length=100)
    method = long_text(
        "Method of the check",
        300,
        help_text="How their identity and their authority to sign for the company were established, "
        "such as a signed agreement on file and a call to the company's listed number.",
    )
    checked_on = forms.DateField(label="Date of the check", widget=forms.DateInput({"type": "date", "class": "short"}))


@signed_in(access.authorities_to_decide, BOTH)
def authority_grant(request: Request, asked: SigningAuthority) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        signing_authority.grant(request.user, asked, **data)
        messages.success(request, f"{asked.name} can now sign for {asked.company}.")
        return redirect("agency_signers", asked.agency_id)

    return form_page(
        request,
        GrantForm(posted(request), initial={"checked_by": request.user.name, "checked_on": asked.agency.today()}),
        save,
        title=f"Let {asked.name} sign for {asked.company}",
        intro=f"{asked.name}, {asked.title} ({asked.user.email}), has accepted the signer's agreement. "
        "Anyone can register under any name, so check before you grant this.",
        submit="Grant authority",
    )


@signed_in(access.authorities, BOTH)
def authority_revoke(request: Request, held: SigningAuthority) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        signing_authority.revoke(request.user, held, data["reason"])
        messages.success(request, f"{held.name} cannot sign for {held.company}.")
        return redirect("signing_setup") if held.user == request.user else redirect("agency_signers", held.agency_id)

    return form_page(
        request,
        ReasonForm(posted(request)),
        save,
        title=f"Stop {held.name} from signing for {held.company}",
        intro="This takes effect at once, and the signer and the agency are told. Signed records are not affected.",
        submit="Revoke authority" if held.status == SigningAuthority.Status.GRANTED else "Close the request",
        danger=True,
    )
