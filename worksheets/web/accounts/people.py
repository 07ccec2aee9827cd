"""The people of a company or an agency: one page serves both."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Exists, OuterRef
from django.http import HttpResponseBase
from django.shortcuts import redirect

from worksheets.errors import Refusal
from worksheets.models import Agency, Company, Membership
from worksheets.services.accounts import people, providers
from worksheets.services.core import access
from worksheets.web.core.forms import Form, ModelForm, form_page, posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in

ROLES = {
    Membership.Role.PREPARER.value: "Preparer: fills in worksheets. Right for most consultants.",
    Membership.Role.SIGNER.value: "Signer: also certifies and submits them, once the agency has confirmed them.",
}


class InviteForm(Form):
    email = forms.EmailField(label="Email address", max_length=254)
    role = forms.ChoiceField(choices=ROLES, widget=forms.RadioSelect)
    is_admin = forms.BooleanField(label="Make them an administrator too", required=False)


def _route_names(organization: people.Organization) -> tuple[str, str]:
    return (
        ("company_people", "company_person")
        if isinstance(organization, Company)
        else ("agency_people", "agency_person")
    )


def _members_with_sign_in(organization: people.Organization) -> list[tuple[people.Member, str]]:
    """Each person, and for an agency's staff how they sign in."""
    members = people.members_of(organization).select_related("user").order_by("user__name")
    return [(member, "" if isinstance(member, Membership) else people.describe_sign_in(member)) for member in members]


def people_page(request: Request, organization: people.Organization) -> HttpResponseBase:
    form = InviteForm(posted(request))
    is_company = isinstance(organization, Company)
    if not is_company:
        del form.fields["role"]

    def save(data: dict[str, Any]) -> HttpResponseBase:
        people.invite(request.user, organization, data["email"], data.get("role", ""), data["is_admin"])
        messages.success(request, f"We have emailed an invitation to {data['email']}.")
        return redirect(request.path)

    return form_page(
        request,
        form,
        save,
        "people/people.html",
        organization=organization,
        within=organization if is_company else None,
        agency=None if is_company else organization,
        is_admin=True,
        person_route=_route_names(organization)[1],
        members=_members_with_sign_in(organization),
        invitations=organization.invitations.order_by("email").annotate(
            is_open=Exists(people.open_invitations().filter(pk=OuterRef("pk")))
        ),
    )


def change_person(request: Request, organization: people.Organization, number: int) -> HttpResponseBase:
    """`number` is a membership or a post, or with the action `uninvite`, an invitation."""
    action, role = request.POST.get("action"), request.POST.get("role", "")
    if action == "uninvite":
        people.cancel_invitation(request.user, organization, number)
    elif action == "remove":
        people.remove_member(request.user, organization, number)
    elif isinstance(organization, Company) and role not in ROLES:
        raise Refusal("Choose preparer or signer.")
    else:
        people.change_role(request.user, organization, number, role, "is_admin" in request.POST)
    messages.success(request, "Saved.")
    still_admin = people.members_of(organization).filter(user=request.user, is_admin=True).exists()
    return redirect(_route_names(organization)[0], organization.pk) if still_admin else redirect("home")


company_people = signed_in(access.administered_companies, BOTH)(people_page)
company_person = signed_in(access.administered_companies, WRITE)(change_person)
agency_people = signed_in(access.administered_agencies, BOTH)(people_page)
agency_person = signed_in(access.administered_agencies, WRITE)(change_person)


@signed_in(access.companies, BOTH)
def company_leave(request: Request, company: Company) -> HttpResponseBase:
    def save(_: dict[str, Any]) -> HttpResponseBase:
        people.leave_company(request.user, company)
        messages.success(request, f"You have left {company.name or 'the company'}.")
        return redirect("home")

    return form_page(
        request,
        Form(posted(request)),
        save,
        "people/leave.html",
        title="Leave this company?",
        submit="Leave this company",
        danger=True,
        within=company,
        cancel=company.get_absolute_url(),
        is_only_member=company.memberships.count() == 1,
        has_signed=access.signed_by(request.user).exists(),
    )


class AgencyForm(ModelForm):
    phone = forms.RegexField(
        r"(\d\D*){7}", required=False, max_length=40, error_messages={"invalid": "Enter a phone number."}
    )
    website = forms.URLField(required=False, max_length=200, assume_scheme="https")

    class Meta:
        model = Agency
        fields = ["address", "phone", "email", "website", "certification", "requires_authenticator"]
        labels = {"requires_authenticator": "Require an authenticator app of staff who sign in with a password"}
        widgets = {"certification": forms.Textarea({"rows": 5})}
        help_texts = {
            "email": "Applicants see it, and disputes are copied to it.",
            "certification": "Signers certify these words on every form that does not print its own. Include any "
            "penalty warning that your rules require. Records that are already signed keep the old words.",
        }


@signed_in(access.administered_agencies, BOTH)
def agency_settings(request: Request, agency: Agency) -> HttpResponseBase:
    def save(_: dict[str, Any]) -> HttpResponseBase:
        people.save_agency(request.user, agency)
        messages.success(request, "Saved.")
        return redirect(request.path)

    form = AgencyForm(posted(request), instance=agency)
    has_provider = providers.provider_of(agency.pk) is not None
    return form_page(
        request, form, save, "agency/settings.html", agency=agency, is_admin=True, has_provider=has_provider
    )
