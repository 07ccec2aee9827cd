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
from worksheets.web.core.way_back import way_back

_CAME_FROM = "signing_setup_came_from"


@signed_in()
def signing_setup(request: Request) -> HttpResponseBase:
    user = request.user
    signs_for = Company.objects.filter(memberships__user=user, memberships__role=Membership.Role.SIGNER)
    rows = [
        (company, agency, signing_authority.current_authority(user, company, agency))
        for company in signs_for
        for agency in Agency.objects.filter(facilities__company=company, staff__isnull=False).distinct()
    ]
    to_confirm = [agency for _, agency, held in rows if not held or held.status != SigningAuthority.Status.GRANTED]
    context = {
        "rows": rows,
        "agencies": list(dict.fromkeys(to_confirm)),
        "came_from": _page_that_led_here(request, is_finished=not to_confirm),
        "has_authenticator": signing_authority.authenticator(user),
        "agreement": user.agreements.last(),
    }
    return render(request, "people/signing_setup.html", context)


def _page_that_led_here(request: Request, *, is_finished: bool) -> str:
    """Setting up passes through django-allauth's pages, so the session keeps the way back until it is finished."""
    if asked := way_back(request):
        request.session[_CAME_FROM] = asked
    return str(request.session.pop(_CAME_FROM, "") if is_finished else request.session.get(_CAME_FROM, ""))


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
    order = Case(
        *(When(status=status, then=position) for position, status in enumerate(SigningAuthority.Status.values))
    )
    authorities = agency.authorities.select_related("user", "company").order_by(order, "company__name", "pk")
    table = Table(request, "signers", list(authorities), _search_text, _SORTS, order="Waiting first", size=50)
    context = {"agency": agency, "is_admin": True, "table": table, "page": table.page}
    return render(request, "agency/signers.html", context)


def _search_text(authority: SigningAuthority) -> str:
    return f"{authority.name} {authority.user.email} {authority.company} {authority.get_status_display()}"


_SORTS: dict[str, Callable[[SigningAuthority], str]] = {
    "Name": lambda authority: authority.name.casefold(),
    "Company": lambda authority: authority.company.name.casefold(),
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
def authority_grant(request: Request, authority: SigningAuthority) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        signing_authority.grant(request.user, authority, **data)
        messages.success(request, f"{authority.name} can now sign for {authority.company}.")
        return redirect("agency_signers", authority.agency_id)

    return form_page(
        request,
        GrantForm(posted(request), initial={"checked_by": request.user.name, "checked_on": authority.agency.today()}),
        save,
        title=f"Let {authority.name} sign for {authority.company}",
        intro=f"{authority.name}, {authority.title} ({authority.user.email}), has accepted the signer's agreement. "
        "Anyone can register under any name, so check before you grant this.",
        submit="Grant authority",
    )


@signed_in(access.authorities, BOTH)
def authority_revoke(request: Request, authority: SigningAuthority) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        signing_authority.revoke(request.user, authority, data["reason"])
        messages.success(request, f"{authority.name} cannot sign for {authority.company}.")
        return (
            redirect("signing_setup")
            if authority.user == request.user
            else redirect("agency_signers", authority.agency_id)
        )

    return form_page(
        request,
        ReasonForm(posted(request)),
        save,
        title=f"Stop {authority.name} from signing for {authority.company}",
        intro="This takes effect at once, and the signer and the agency are told. Signed records are not affected.",
        submit="Revoke authority" if authority.status == SigningAuthority.Status.GRANTED else "Close the request",
        danger=True,
    )
