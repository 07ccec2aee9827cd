"""Entering a permit's cap in tons a year, on some units or on the whole facility."""

from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect

from worksheets.calc.tons import ALL_HAP, SINGLE_HAP
from worksheets.catalog.common import claims
from worksheets.catalog.pollutants import CRITERIA, GREENHOUSE, name_of
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.models import Equipment, Facility, Worksheet
from worksheets.readers.shared_limits import CAP_QUESTIONS, read_cap
from worksheets.services.core import access
from worksheets.services.core.transactions import writing
from worksheets.services.facility import permit_limits, proposals, summaries
from worksheets.text import whole_number
from worksheets.web.core.forms import Form, form_page, posted
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.facility.permit_limits import UNITS_TO_TICK, proposed_field

WHOLE, SOME = "whole", "some"
EACH, TOGETHER = "each", "together"


class CapForm(Form):
    pollutant = forms.ChoiceField(
        label="Which pollutant does it cap?", error_messages={"required": CAP_QUESTIONS["pollutant"].missing}
    )
    tons_per_year = forms.CharField(
        label=CAP_QUESTIONS["tons_per_year"].label,
        help_text=CAP_QUESTIONS["tons_per_year"].hint,
        widget=forms.TextInput({"class": "short"}),
        error_messages={"required": CAP_QUESTIONS["tons_per_year"].missing},
    )
    covers = forms.ChoiceField(
        label="What does it cover?",
        choices={WHOLE: "The whole facility, with any equipment that is added later", SOME: "Only some units"},
        widget=forms.RadioSelect,
        error_messages={"required": "Say whether it covers the whole facility."},
    )
    units = forms.MultipleChoiceField(
        label="Which units?",
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    applies_to = forms.ChoiceField(
        label="If that is more than one unit, are the tons for each of them, or for all together?",
        choices={EACH: "For each", TOGETHER: "For all together"},
        widget=forms.RadioSelect,
        required=False,
    )
    permit_condition = forms.CharField(
        label="Permit condition that sets the cap",
        help_text=CAP_QUESTIONS["permit_condition"].hint,
        required=False,
    )
    proposed = proposed_field()

    def __init__(self, data: QueryDict | None, facility: Facility, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        emitted = [*summaries.facility_summary(facility).totals, initial.get("pollutant") or "VOC"]
        others = {key: name_of(key) for key in emitted if key not in (ALL_HAP, *GREENHOUSE)}
        haps = {SINGLE_HAP: "Any one HAP", ALL_HAP: "All HAPs together"}
        self.offer("pollutant", {"": "Choose one", **{key: key for key in CRITERIA}, **haps, **others})
        equipment = facility.equipment.filter(retired_at=None, no_emissions="").defer("listed")
        self.by_pk = {str(unit.pk): unit for unit in equipment[:UNITS_TO_TICK]}
        self.offer("units", {pk: _with_its_count(unit) for pk, unit in self.by_pk.items()})
        if sum(unit.count for unit in self.by_pk.values()) <= 1:
            del self.fields["applies_to"]

    def clean(self) -> None:
        if not (self.cleaned_data.get("permit_condition") or self.cleaned_data.get("proposed")):
            message = "Name the permit condition. A cap counts only when a permit makes it enforceable."
            self.add_error("permit_condition", message)
        covers, has_units = self.cleaned_data.get("covers"), bool(self.cleaned_data.get("units"))
        if covers == SOME and not has_units:
            self.add_error("units", "Choose the units that it covers.")
        elif covers == WHOLE and has_units:
            self.add_error("units", "Clear these, or say above that it covers only some units.")
        elif sum(unit.count for unit in self.chosen()) > 1 and not self.cleaned_data.get("applies_to"):
            self.add_error("applies_to", "Say whether the tons are for each of them or for all together.")

    def chosen(self) -> list[Equipment]:
        return [self.by_pk[pk] for pk in self.cleaned_data.get("units", ())]

    def caps(self) -> list[SharedLimit]:
        """Tons for each unit make a cap for each. Identical units have one record, so its cap is their sum."""
        data = self.cleaned_data
        typed = {key: data[key] for key in CAP_QUESTIONS}
        cap = read_cap([unit.unit_id for unit in self.chosen()], typed, is_proposed=data["proposed"])
        if data.get("applies_to") != EACH or not cap.unit_ids:
            return [cap]
        return [replace(cap, unit_ids=(unit.unit_id,), amount=cap.amount * unit.count) for unit in self.chosen()]


def _with_its_count(unit: Equipment) -> str:
    return f"{unit} × {unit.count:,}" if unit.count > 1 else str(unit)


@signed_in(access.facilities, BOTH, guests=True)
def cap_page(request: Request, facility: Facility) -> HttpResponseBase:
    typed_on = _worksheet_asked_for(request, facility)
    form = CapForm(posted(request), facility, _as_typed_on(typed_on) if typed_on else {})

    def save(data: dict[str, Any]) -> HttpResponseBase:
        if data["proposed"]:
            proposals.add_proposals(request.user, facility, form.caps(), typed_on)
            messages.success(request, "The cap is saved as proposed. The verdict does not count it.")
        else:
            with writing():
                for cap in form.caps():
                    permit_limits.add_cap(request.user, facility, cap, typed_on)
            own_figures = " This worksheet still shows what the unit could emit without it." if typed_on else ""
            messages.success(request, f"The cap is entered, and the facility's totals allow for it.{own_figures}")
        return redirect("check", typed_on.pk) if typed_on else redirect("limits", facility.pk)

    return form_page(request, form, save, "facility/cap.html", facility=facility, within=facility, typed_on=typed_on)


def _worksheet_asked_for(request: Request, facility: Facility) -> Worksheet | None:
    if not (number := whole_number(request.GET.get("worksheet", ""))):
        return None
    return access.worksheets(request.user).filter(equipment__facility=facility, pk=number).first()


def _as_typed_on(worksheet: Worksheet) -> dict[str, Any]:
    if (cap := claims.cap_among(worksheet.answers)) is None:
        return {}
    return {
        "pollutant": cap.pollutant,
        "tons_per_year": cap.tons,
        "covers": SOME,
        "units": [str(worksheet.equipment_id)],
        "permit_condition": worksheet.answers.get(claims.CONDITION, ""),
    }
