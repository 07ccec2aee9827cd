from dataclasses import replace
from typing import Any

from django import forms

from worksheets.catalog.equipment import AREAS, BURN_TYPES, CONTROLS, FIRINGS, FUELS, KINDS, MOST_IDENTICAL, OTHER_FUEL
from worksheets.catalog.kinds import kind_of
from worksheets.catalog.questions import HeatInput
from worksheets.catalog.shared import KILOWATTS, POWER, SULFUR_GRAINS, SULFUR_PERCENT
from worksheets.models import Agency, Company, Equipment, Facility
from worksheets.web.forms import ModelForm, QuantityField
from worksheets.web.plant.questions import is_a_reason


class CompanyForm(ModelForm):
    class Meta:
        model = Company
        fields = ["name"]
        help_texts = {"name": "Its legal name, as on its permits. It is printed on every form."}


class FacilityForm(ModelForm):
    state = forms.RegexField(
        r"^[A-Za-z]{2}$",
        widget=forms.TextInput({"class": "short"}),
        error_messages={"invalid": "Enter the state's two letters, such as MI."},
    )
    zip_code = forms.RegexField(
        r"^[0-9]{5}(-[0-9]{4})?$",
        label="ZIP code",
        widget=forms.TextInput({"class": "short", "inputmode": "numeric"}),
        error_messages={"invalid": "Enter a ZIP code such as 48933 or 48933-1234."},
    )
    agency = forms.ModelChoiceField(
        Agency.objects.all(), widget=forms.RadioSelect, help_text="The one that issues this facility's air permits."
    )
    area = forms.ChoiceField(label="Ozone area", choices={"": "The usual one for this agency", **AREAS}, required=False)
    listed_category = forms.NullBooleanField(
        label="Is it in a category whose fugitive emissions count?",
        help_text="Such as a refinery, or a cement, lime or chemical process plant. We ask only if it would matter.",
        widget=forms.Select(choices=[("", "Not sure"), ("True", "Yes"), ("False", "No")]),
        required=False,
    )

    class Meta:
        model = Facility
        fields = ["name", "street", "city", "state", "zip_code", "agency", "area", "listed_category"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["agency"].__dict__["label_from_instance"] = lambda agency: agency.name
        notes = Agency.objects.exclude(area_note="").values_list("area_note", flat=True)
        self.fields["area"].help_text = " ".join(["It sets the major-source thresholds for NOx and VOC.", *notes])

    def clean_state(self) -> str:
        return str(self.cleaned_data["state"]).upper()

    def clean_area(self) -> str:
        agency = self.cleaned_data.get("agency")
        return str(self.cleaned_data["area"] or (agency.default_area if agency else "attainment"))


class _Kinds(forms.RadioSelect):
    """Each option names the facts that its kind has, so that the page can fold the others away."""

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        return {**super().create_option(name, value, *args, **kwargs), "facts": " ".join(kind_of(value).facts)}


class EquipmentForm(ModelForm):
    kind = forms.ChoiceField(label="Type of equipment", choices=KINDS, widget=_Kinds)
    fuel = forms.ChoiceField(label="Fuel", choices={"": "Choose a fuel", **FUELS}, required=False)
    other_fuels = forms.MultipleChoiceField(
        label="Other fuels that it can burn", choices=FUELS, widget=forms.CheckboxSelectMultiple, required=False
    )
    heat_input = QuantityField(HeatInput())
    power = QuantityField(POWER)
    count = forms.IntegerField(
        label="Number of identical units",
        min_value=1,
        max_value=MOST_IDENTICAL,
        widget=forms.TextInput({"class": "short", "inputmode": "numeric"}),
    )
    control = forms.ChoiceField(label="NOx controls", choices={"": "Not sure", **CONTROLS}, required=False)
    burn = forms.ChoiceField(label="If it is a gas engine", choices={"": "Not sure", **BURN_TYPES}, required=False)
    sulfur_percent = QuantityField(SULFUR_PERCENT)
    sulfur_grains = QuantityField(replace(SULFUR_GRAINS, label="Sulfur in propane"))
    kilowatts = QuantityField(KILOWATTS)
    firing = forms.ChoiceField(label="If it burns coal", choices={"": "Not sure", **FIRINGS}, required=False)

    class Meta:
        model = Equipment
        fields = [
            *("unit_id", "name", "kind", "fuel", "fuel_name", "heat_input", "power", "burn", "count"),
            *("control", "other_fuels", "sulfur_percent", "sulfur_grains", "kilowatts", "firing", "fuel_only"),
        ]
        widgets = {"unit_id": forms.TextInput({"class": "short"})}
        labels = {"fuel_only": "If it emits nothing but what its fuel gives, say why"}
        help_texts = {
            "fuel_only": "Such as “It only dries rinse water off parts.” Otherwise leave this blank.",
            "unit_id": "What your permits or site plan call it, such as B-1.",
            "name": "Such as “Main steam boiler”.",
        }

    def clean_fuel_only(self) -> str:
        if reason := str(self.cleaned_data["fuel_only"]):
            is_a_reason(reason)
        return reason

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if "kind" in data:
            self._drop_what_does_not_apply()
        if "kind" in data and kind_of(data["kind"]).burner and not data.get("fuel") and "fuel" not in self.errors:
            self.add_error("fuel", "Choose the fuel.")
        data["other_fuels"] = [fuel for fuel in data.get("other_fuels", []) if data.get("fuel") not in (fuel, "")]
        if any(data.get(name) != getattr(self.instance, name) for name in ("kind", "fuel", "heat_input", "count")):
            self.instance.members = {}  # the list of unlike units no longer describes it
        if OTHER_FUEL not in (data.get("fuel"), *data["other_fuels"]):
            data["fuel_name"] = ""
        if data.get("sulfur_percent") != self.instance.sulfur_percent:
            self.instance.sulfur_by_fuel = {}

    def _drop_what_does_not_apply(self) -> None:
        """Such a field is hidden, so its error could not be put right."""
        facts = kind_of(self.cleaned_data["kind"]).facts
        for name in ("fuel", "heat_input", "power", "kilowatts", "burn", "control", "firing", "fuel_only"):
            if name not in facts:
                self.cleaned_data[name] = None if isinstance(self.fields[name], QuantityField) else ""
                self.errors.pop(name, None)
