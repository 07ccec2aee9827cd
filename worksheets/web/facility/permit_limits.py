"""A facility's permit limits that are on a whole unit, or shared by several."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect

from worksheets.catalog.equipment import FUELS
from worksheets.models import Facility
from worksheets.readers.shared_limits import LIMIT_QUESTIONS, read_shared_limit
from worksheets.services.core import access
from worksheets.services.facility import permit_limits, proposals, summaries
from worksheets.web.core.forms import Form, form_page, posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in

UNITS_TO_TICK = 300


def proposed_field() -> forms.BooleanField:
    return forms.BooleanField(
        label="Save it as proposed",
        help_text="No permit yet? A proposed one needs no permit condition, and does not count in the verdict.",
        required=False,
    )


class LimitForm(Form):
    units = forms.MultipleChoiceField(label="Units that it limits", widget=forms.CheckboxSelectMultiple, required=False)
    every_unit = forms.BooleanField(label="Or every unit that the facility now has", required=False)
    fuel = forms.ChoiceField(label=LIMIT_QUESTIONS["fuel"].label, required=False)

    def __init__(self, data: Any, facility: Facility) -> None:
        typed = {
            key: forms.CharField(label=question.label, help_text=question.hint, required=False)
            for key, question in LIMIT_QUESTIONS.items()
            if key != "fuel"
        }
        super().__init__(data, more_fields={**typed, "proposed": proposed_field()})
        self.equipment = list(facility.equipment.filter(retired_at=None, no_emissions="").defer("listed"))
        burned = {fuel for unit in self.equipment for fuel in unit.fuels}
        self.offer("units", {str(unit.pk): str(unit) for unit in self.equipment[:UNITS_TO_TICK]})
        self.offer("fuel", {"": "All of their fuels", **{fuel: name for fuel, name in FUELS.items() if fuel in burned}})

    def clean(self) -> None:
        data = self.cleaned_data
        self.chosen = [
            unit for unit in self.equipment if data.get("every_unit") or str(unit.pk) in data.get("units", ())
        ]
        if not self.chosen:
            self.add_error("units", "Choose at least one unit.")


@signed_in(access.facilities, BOTH, guests=True)
def limits_page(request: Request, facility: Facility) -> HttpResponseBase:
    form = LimitForm(posted(request), facility)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        limits = read_shared_limit(
            {unit.unit_id: unit.fuels for unit in form.chosen},
            {k: data[k] for k in LIMIT_QUESTIONS},
            is_proposed=data["proposed"],
        )
        if data["proposed"]:
            proposals.add_proposals(request.user, facility, limits)
            messages.success(request, "The limit is saved as proposed. The verdict does not count it.")
            return redirect(facility)
        permit_limits.add_shared_limits(request.user, facility, limits)
        messages.success(request, "The limit is entered, and the totals below allow for it.")
        return redirect(facility)

    return form_page(
        request,
        form,
        save,
        "facility/limits.html",
        facility=facility,
        within=facility.named_company,
        limits=permit_limits.shared_limits_of(facility),
        proposed=summaries.facility_summary(facility).request if proposals.proposals_of(facility) else None,
    )


@signed_in(access.facilities, WRITE, guests=True)
def remove_limit(request: Request, facility: Facility, number: int) -> HttpResponseBase:
    permit_limits.remove_shared_limit(request.user, facility, number)
    messages.success(request, "The limit is removed.")
    return redirect("limits", facility.pk)
