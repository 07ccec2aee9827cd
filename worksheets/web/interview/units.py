"""The interview's pages that are no step of a worksheet: a unit's fuel and size, and one open question."""

import re
from dataclasses import replace
from typing import Any

from django import forms
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect
from django.urls import reverse

from worksheets.calc.quantities import BoilerHorsepower
from worksheets.calc.units import Dimension
from worksheets.catalog import epa
from worksheets.catalog.common.combustion_questions import POWER
from worksheets.catalog.equipment import FUEL_ONLY_REASONS, FUELS, beyond_its_fuel
from worksheets.catalog.questions import HeatInput
from worksheets.catalog.regulations import worst_cases
from worksheets.errors import Refusal
from worksheets.models import Equipment, Facility
from worksheets.services.companies.checklist import describe_unit
from worksheets.services.core import access
from worksheets.web.core.forms import Form, form_page, posted
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.core.task_list import TASK, task_list
from worksheets.web.facility.open_questions import QuestionForm

_ENGINE_SIZE = replace(POWER, dimensions=[Dimension.POWER, Dimension.ELECTRIC], bare_unit=None)
_EMITS_MORE = "more"
_KVA_AFTER_KW = re.compile(r"(?<=kw) ?[/,(] ?[\d,.]+ ?kva\)?$", re.IGNORECASE)  # a nameplate gives one rating both ways


class DescribeForm(Form):
    def __init__(self, data: QueryDict | None, equipment: Equipment) -> None:
        self.equipment, kind = equipment, equipment.traits
        fuels = {fuel: name for fuel, name in FUELS.items() if epa.sources_for(equipment.on(fuel))}
        fields: dict[str, forms.Field] = {
            "name": forms.CharField(label="What you call it", initial=equipment.name, max_length=120),
            "size": forms.CharField(
                label="Size of one" if equipment.count > 1 else "Size",
                help_text=_size_hint(equipment),
                widget=forms.TextInput({"class": "short", "spellcheck": "false"}),
                error_messages={"required": "Enter its size, from its nameplate."},
            ),
            "fuel": forms.ChoiceField(label="Fuel", choices=fuels, initial=equipment.fuel),
        }
        if not (kind.is_small or kind.for_emergencies):
            fields["backup_fuel"] = forms.ChoiceField(
                label="Another fuel that it can burn",
                help_text="Count a backup fuel even if it is never used.",
                choices={"": "None", **fuels},
                initial=next(iter(equipment.other_fuels), ""),
                required=False,
            )
        if equipment.count > 1:
            fields["how_many"] = forms.IntegerField(
                label=f"How many of the {equipment.count:,} have this size and fuel?",
                help_text="If it is not all of them, we will ask about the others next.",
                min_value=1,
                max_value=equipment.count,
                initial=equipment.count,
                widget=forms.TextInput({"class": "short", "inputmode": "numeric"}),
                error_messages={"required": "Enter how many are like this."},
            )
        if beyond_its_fuel(equipment.on(equipment.fuel)) and not equipment.fuel_only:
            fields["product"] = forms.ChoiceField(
                label="What does it heat?",
                choices={**{reason: reason for reason in FUEL_ONLY_REASONS}, _EMITS_MORE: "Something else."},
                widget=forms.RadioSelect,
                error_messages={"required": "Say what it heats."},
            )
        super().__init__(data, more_fields=fields)

    def clean_size(self) -> dict[str, Any]:
        try:
            return _size_facts(self.cleaned_data["size"], self.equipment)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None

    def described(self) -> Equipment:
        data, equipment = self.cleaned_data, self.equipment
        for fact, value in {"name": data["name"], "fuel": data["fuel"], **data["size"]}.items():
            setattr(equipment, fact, value)
        other_fuels = [data.get("backup_fuel", ""), *equipment.other_fuels[1:]]
        equipment.other_fuels = [fuel for fuel in dict.fromkeys(other_fuels) if fuel not in ("", equipment.fuel)]
        if "product" in data:
            equipment.listed_as = self.fields["name"].initial  # so that a new name does not hide what it is
            equipment.fuel_only = "" if data["product"] == _EMITS_MORE else data["product"]
        return equipment


def _size_hint(equipment: Equipment) -> str:
    if equipment.traits.is_engine:
        return "From its nameplate: the engine's power, such as 230 hp, or else the generator's, such as 150 kW."
    hint = "The input rating on its nameplate, such as 250,000 Btu/hr, 2,500 MBH or 1.5 MMBtu/hr."
    return f"{hint} Boiler horsepower, such as 150 hp, will do." if equipment.traits.makes_steam else hint


def _size_facts(typed: str, equipment: Equipment) -> dict[str, Any]:
    """The facts of an equipment record that this size gives."""
    if equipment.traits.is_engine:
        size = _ENGINE_SIZE.read(_KVA_AFTER_KW.sub("", typed))
        return {"kilowatts" if size.dimension is Dimension.ELECTRIC else "power": size.value}
    if query := HeatInput().query(typed, equipment.kind):
        raise Refusal(f"{query} Add the unit after the number.")
    try:
        return {"heat_input": HeatInput().read(typed).value, "efficiency_is_assumed": False}
    except BoilerHorsepower:
        if not equipment.traits.makes_steam:
            raise Refusal(
                "That is a power, which may be its fan's. Enter its burner's rating, in Btu/hr or MBH."
            ) from None
    at_our_efficiency = f"{typed} at {worst_cases()['boiler_efficiency_percent']['usual']}%"
    return {"heat_input": HeatInput().read(at_our_efficiency).value, "efficiency_is_assumed": True}


@signed_in(access.equipment, BOTH, guests=True)
def describe(request: Request, equipment: Equipment) -> HttpResponseBase:
    if not equipment.traits.burner or equipment.worksheets.filter(part=0).exists():
        return redirect(equipment)
    tasks = task_list(equipment.facility, request.GET.get(TASK, ""))
    form = DescribeForm(posted(request), equipment)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        if others := describe_unit(request.user, form.described(), data.get("how_many", 1)):
            return redirect(reverse("describe", args=[others.pk], query={TASK: tasks.current_key}))
        return redirect(tasks.onward)

    return form_page(request, form, save, "interview/describe.html", equipment=equipment, tasks=tasks)


@signed_in(access.facilities, BOTH, guests=True)
def question(request: Request, facility: Facility) -> HttpResponseBase:
    tasks = task_list(facility, request.GET.get(TASK, ""))
    asked = tasks.current.question if tasks.current else None
    if asked is None:  # it has been settled since
        return redirect(tasks.onward)
    form = QuestionForm(asked, posted(request), tasks.summary.location)

    def save(_: dict[str, Any]) -> HttpResponseBase:
        form.save(request.user, facility)
        return redirect(tasks.onward)

    return form_page(request, form, save, "interview/question.html", facility=facility, tasks=tasks, question=asked)
