"""Companies, facilities and equipment."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.models import Company, Equipment, Facility, State, Worksheet
from worksheets.services.companies import saving
from worksheets.services.core import access
from worksheets.services.drafts import equipment_from_answers, filling, process_worksheets, starting
from worksheets.services.facility import copying, recertifying
from worksheets.web.companies.forms import CompanyForm, EquipmentForm, FacilityForm
from worksheets.web.core.forms import Form, form_page, posted, reason_field
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in
from worksheets.web.core.tables import Table
from worksheets.web.core.way_back import way_back


@signed_in(methods=BOTH)
def company_new(request: Request) -> HttpResponseBase:
    form = CompanyForm(posted(request))
    return form_page(
        request,
        form,
        lambda _: redirect(saving.save_company(request.user, form.instance)),
        title="Add a company",
        intro="If a colleague has already added it, ask them to invite you instead.",
        submit="Add company",
    )


@signed_in(access.companies, guests=True)
def company(request: Request, found: Company) -> HttpResponseBase:
    def words(each: Facility) -> str:
        return f"{each.name} {each.address} {each.agency}"

    sorts: dict[str, Any] = {
        "State and city": lambda each: (each.state, each.city.casefold()),
        "Agency": lambda each: str(each.agency),
    }
    table = Table(request, "facilities", list(found.facilities.select_related("agency")), words, sorts, order="Name")
    context = {
        "company": found,
        "facilities": table.rows,
        "table": table,
        "membership": access.membership(request.user, found),
    }
    return render(request, "companies/company.html", context)


@signed_in(access.administered_companies, BOTH, guests=True)
def company_edit(request: Request, found: Company) -> HttpResponseBase:
    return _edit(request, CompanyForm, saving.save_company, found, access.companies(request.user).get(pk=found.pk))


@signed_in(access.companies, BOTH, guests=True)
def facility_new(request: Request, owner: Company) -> HttpResponseBase:
    return _edit(request, FacilityForm, saving.save_facility, Facility(company=owner), owner)


@signed_in(access.facilities, BOTH, guests=True)
def facility_edit(request: Request, found: Facility) -> HttpResponseBase:
    return _edit(request, FacilityForm, saving.save_facility, found, found.company)


@signed_in(access.facilities, BOTH, guests=True)
def equipment_new(request: Request, facility: Facility) -> HttpResponseBase:
    return _edit(request, EquipmentForm, saving.save_equipment, Equipment(facility=facility), facility)


@signed_in(access.equipment, BOTH, guests=True)
def equipment_edit(request: Request, found: Equipment) -> HttpResponseBase:
    return _edit(request, EquipmentForm, saving.save_equipment, found, found.facility)


def _edit(request: Request, form_class: Any, service: Any, thing: Any, within: Any) -> HttpResponseBase:
    noun, is_new = thing._meta.model_name, thing.pk is None
    form = form_class(posted(request), instance=thing)

    def save(_: dict[str, Any]) -> HttpResponseBase:
        service(request.user, thing)
        if not is_new:
            messages.success(request, "Saved. Drafts follow your changes; signed records stay as they are.")
        return redirect(way_back(request) or thing)

    return form_page(
        request,
        form,
        save,
        "form_page.html" if isinstance(thing, Company) else f"companies/{noun}_form.html",
        title=f"Add {'' if noun == 'equipment' else 'a '}{noun}" if is_new else f"Edit {thing}",
        submit=f"Add {noun}" if is_new else "Save changes",
        within=within,
        cancel=way_back(request) or (within if is_new else thing).get_absolute_url(),
        retire=None
        if is_new or thing.retired_at or (request.user.is_guest and noun == "company")
        else {"route": f"{noun}_retire", "pk": thing.pk, "noun": noun},
    )


class CopyForm(Form):
    unit_id = forms.CharField(label="Unit ID of the copy", max_length=40, widget=forms.TextInput({"class": "short"}))
    name = forms.CharField(label="Description", max_length=120)


@signed_in(access.equipment, BOTH, guests=True)
def equipment_copy(request: Request, unit: Equipment) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        copy = copying.copy_unit(request.user, unit, data["unit_id"], data["name"])
        messages.success(
            request, f"{copy.unit_id} is a copy of {unit.unit_id}. Check that its answers hold for it too."
        )
        return redirect(copy)

    form = CopyForm(
        posted(request),
        initial={"unit_id": equipment_from_answers.free_unit_id(unit.facility, unit.unit_id), "name": unit.name},
    )
    intro = (
        "The copy gets this unit's record, and a draft of each worksheet that counts, with its controls and permit "
        "limits. Signatures, attachments and limits that several units share are not copied."
    )
    words = {"title": f"Copy {unit}", "intro": intro, "submit": "Make the copy"}
    return form_page(request, form, save, within=unit, cancel=unit.get_absolute_url(), **words)


def retire(request: Request, thing: Company | Facility | Equipment) -> HttpResponseBase:
    saving.set_retired(request.user, thing, "restore" not in request.POST)
    messages.success(request, f"{thing} is {'retired' if thing.retired_at else 'back in use'}.")
    return redirect(thing)


company_retire = signed_in(access.administered_companies, WRITE)(retire)
facility_retire = signed_in(access.facilities, WRITE, guests=True)(retire)


@signed_in(access.equipment, BOTH, guests=True)
def equipment_retire(request: Request, thing: Equipment) -> HttpResponseBase:
    if request.method == "POST" and "reason" not in request.POST:
        return retire(request, thing)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        saving.set_retired(request.user, thing, True, data["reason"])
        recertifying.remind_signer(thing.facility)
        messages.success(request, f"{thing} is retired. The summary lists it, with your reason.")
        return redirect(thing.facility)

    intro = (
        "Retire it only if it can no longer run here, because it is removed or disabled for good. A unit that is idle "
        "or seldom used still counts. Its records are kept, and you can bring it back."
    )
    form = _reason_form(request, "Why can it no longer emit?", "Such as “Removed in March 2025.”", thing.retired_reason)
    words = {"title": f"Retire {thing}", "intro": intro, "submit": "Retire this equipment"}
    return form_page(request, form, save, within=thing, cancel=thing.get_absolute_url(), **words)


@signed_in(access.equipment, BOTH, guests=True)
def no_emissions(request: Request, unit: Equipment) -> HttpResponseBase:
    if "withdraw" in request.POST:
        saving.declare_no_emissions(request.user, unit, "")
        return redirect(unit)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        saving.declare_no_emissions(request.user, unit, data["reason"])
        recertifying.remind_signer(unit.facility)
        messages.success(request, f"The summary lists {unit} as having no emissions, with your reason.")
        return redirect(unit.facility)

    intro = "Say so only if it gives off no fumes, vapor or dust, even with its filters or other controls taken away."
    form = _reason_form(
        request, "Why does it emit nothing?", "Such as “Electric, and fully enclosed.”", unit.no_emissions
    )
    words = {"title": f"{unit} has no emissions", "intro": intro, "submit": "Save the reason"}
    return form_page(request, form, save, within=unit, cancel=unit.get_absolute_url(), **words)


@signed_in(access.worksheets, BOTH, guests=True)
def leave_out(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    unit = worksheet.equipment
    if "count" in request.POST:
        process_worksheets.leave_out(request.user, worksheet, "")
        return redirect(unit)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        process_worksheets.leave_out(request.user, worksheet, data["reason"])
        recertifying.remind_signer(unit.facility)
        messages.success(request, "It is no longer counted. The summary says so, with your reason.")
        return redirect(unit)

    intro = "Leave it out only if the unit can no longer do this. Its records are kept, and you can count it again."
    form = _reason_form(request, "Why does it no longer count?", "Such as “The spray guns were removed in May.”", "")
    words = {"title": f"Leave out the {worksheet.form.title.lower()}", "intro": intro, "submit": "Leave it out"}
    return form_page(request, form, save, within=worksheet, cancel=unit.get_absolute_url(), **words)


def _reason_form(request: Request, label: str, hint: str, initial: str) -> Form:
    return Form(posted(request), more_fields={"reason": reason_field(label, hint, initial=initial)})


@signed_in(access.equipment, guests=True)
def equipment(request: Request, unit: Equipment) -> HttpResponseBase:
    worksheets = list(unit.worksheets.exclude(state=State.DISCARDED).select_related("handed_to").order_by("-pk"))
    started = {(worksheet.form_id, worksheet.fuel) for worksheet in worksheets if worksheet.state != State.REJECTED}
    fuels = [
        (fuel, [(option, (option.form.id, fuel) in started) for option in starting.fuel_form_choices(unit, fuel)])
        for fuel in unit.fuels
    ]
    process_forms = process_worksheets.process_forms(unit)
    likeliest = (
        process_forms.pop(0) if unit.traits.worksheets and not any(worksheet.part for worksheet in worksheets) else None
    )
    context = {"equipment": unit, "within": unit.facility, "worksheets": worksheets, "fuels": fuels}
    context |= {"likeliest": likeliest, "adding": process_forms}
    return render(request, "companies/equipment.html", context)


@signed_in(access.equipment, WRITE, guests=True)
def start_worksheet(request: Request, unit: Equipment) -> HttpResponseBase:
    form_id, fuel = request.POST.get("form", ""), request.POST.get("fuel", "")
    worksheet = (
        starting.start_fuel_worksheet(request.user, unit, form_id, fuel)
        if fuel
        else process_worksheets.start_process_worksheet(request.user, unit, form_id)
    )
    return redirect("step", worksheet.pk, filling.fill_worksheet(worksheet).steps[0].slug)
