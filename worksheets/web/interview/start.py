"""The interview's first question, which is where the plant is, and the way from any task to the next."""

from typing import Any

from django import forms
from django.contrib.auth.views import redirect_to_login
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect

from worksheets.models import Company, Facility, User
from worksheets.services.accounts import guests
from worksheets.services.companies import guest_start, locations, saving
from worksheets.services.core import access
from worksheets.services.core.transactions import writing
from worksheets.services.facility.tasks import next_task
from worksheets.web.companies.address import WhereForm
from worksheets.web.core import guests as cookie
from worksheets.web.core.forms import form_page, posted
from worksheets.web.core.permissions import BOTH, Request, public, signed_in
from worksheets.web.core.task_list import address_after, address_of, task_list

_PAGE = "interview/where.html"


class NewPlantForm(WhereForm):
    """For someone with an account, who may have several plants and so names this one."""

    name = forms.CharField(label="Name of the plant", max_length=120)

    def __init__(self, data: QueryDict | None, user: User) -> None:
        self.companies = {str(company.pk): company for company in access.companies(user).filter(retired_at=None)}
        fields: dict[str, forms.Field] = {}
        if not self.companies:
            fields["company_name"] = forms.CharField(label="Company name", help_text="Its legal name.", max_length=120)
        elif len(self.companies) > 1:
            choices = {pk: company.name for pk, company in self.companies.items()}
            fields["company"] = forms.ChoiceField(label="Company", choices=choices, widget=forms.RadioSelect)
        super().__init__(data, more_fields=fields)

    def save(self, user: User) -> Facility:
        data = self.cleaned_data
        with writing():
            if self.companies:
                company = self.companies[data.get("company") or next(iter(self.companies))]
            else:
                company = saving.save_company(user, Company(name=data["company_name"]))
            agency = locations.agency_for(data["county"])
            facility = Facility(company=company, name=data["name"], agency=agency, area=agency.default_area)
            return saving.locate_facility(user, facility, data["zip_code"], data["county"])


@public(BOTH)
def check_my_plant(request: Request) -> HttpResponseBase:
    if request.user.is_authenticated:
        form = NewPlantForm(posted(request), request.user)
        return form_page(request, form, lambda _: redirect(address_after(form.save(request.user).pk)), _PAGE)
    if not guests.are_welcome():
        return redirect_to_login(request.get_full_path())

    def save(data: dict[str, Any]) -> HttpResponseBase:
        guest = cookie.get_or_create_guest(request)
        with cookie.within_allowance(request, guest, costly=False):
            facility = guest_start.facility_at_address(guest, data["zip_code"], data["county"])
        return redirect(address_after(facility.pk))

    return form_page(request, WhereForm(posted(request)), save, _PAGE)


@signed_in(access.facilities, BOTH, guests=True)
def where(request: Request, facility: Facility) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        with writing():
            access.require_active_facility(request.user, facility)
            facility.refresh_from_db()
            saving.locate_facility(request.user, facility, data["zip_code"], data["county"])
        return redirect(address_after(facility.pk))

    form = WhereForm(posted(request), initial={"zip_code": facility.zip_code, "county": facility.county})
    return form_page(request, form, save, _PAGE, facility=facility, tasks=task_list(facility, "1.0."))


@signed_in(access.facilities, guests=True)
def go_on(request: Request, facility: Facility) -> HttpResponseBase:
    """Go to the next task, or to the answer if none is left."""
    task = next_task(task_list(facility).tasks, request.GET.get("after", ""))
    return redirect(address_of(facility, task) if task and not facility.retired_at else facility)
