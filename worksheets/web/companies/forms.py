from dataclasses import replace
from typing import Any

from django import forms
from django.db.models import Case, When

from worksheets.catalog.common.combustion_questions import KILOWATTS, POWER, SULFUR_GRAINS, SULFUR_PERCENT
from worksheets.catalog.equipment import AREAS, BURN_TYPES, CONTROLS, FIRINGS, FUELS, KINDS, MOST_IDENTICAL, OTHER_FUEL
from worksheets.catalog.kinds import kind_of
from worksheets.catalog.questions import HeatInput
from worksheets.major_source.thresholds.counties import County, state_names, zip_area
from worksheets.models import Agency, Company, Equipment, Facility
from worksheets.models.accounts import OTHER_AGENCY
from worksheets.services.companies import locations
from worksheets.web.companies.address import chosen_county, county_choices, county_field, zip_field
from worksheets.web.core.forms import ModelForm, QuantityField, is_a_reason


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
    zip_code = zip_field()
    county = county_field()
    agency = forms.ModelChoiceField(
        Agency.objects.order_by(Case(When(pk=OTHER_AGENCY, then=1), default=0), "name"),
        widget=forms.RadioSelect,
        help_text="The one that issues this facility's air permits. Our own worksheets suit any agency.",
    )
    area = forms.ChoiceField(choices=AREAS, required=False, widget=forms.HiddenInput)  # set on the thresholds page
    is_outside = forms.BooleanField(label="This agency issues its permits all the same", required=False)
    listed_category = forms.NullBooleanField(
        label="Is it in a category whose fugitive emissions count?",
        help_text="Such as a refinery, or a cement, lime or chemical process plant. We ask only if it would matter.",
        widget=forms.Select(choices=[("", "Not sure"), ("True", "Yes"), ("False", "No")]),
        required=False,
    )

    class Meta:
        model = Facility
        fields = ["name", "street", "city", "state", "zip_code", "agency", "agency_name", "listed_category"]
        help_texts = {"agency_name": "Optional. It is printed on your worksheets."}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["agency"].__dict__["label_from_instance"] = lambda agency: agency.name
        stored = self.instance
        likely = zip_area(stored.zip_code)  # its county is left blank, so that it follows a new ZIP code
        self.initial["county"] = (
            "" if likely and likely.county and likely.county.code == stored.county else stored.county
        )
        self.was = (stored.agency_id, stored.county, stored.state, stored.zip_code)
        # A facility that has no county keeps the ozone class that was chosen for it, until someone names its county.
        self.keeps_its_class = bool(stored.pk and stored.zip_code and not stored.county)
        choices = county_choices(self["zip_code"].value() or "", self["state"].value() or "")
        if self.keeps_its_class:
            choices[""] = "Not given: keep its ozone class as it is"
            del self.fields["zip_code"].widget.attrs["hx-get"]
        self.fields["county"].widget.choices = list(choices.items())

    def clean_state(self) -> str:
        if (state := str(self.cleaned_data["state"]).upper()) not in state_names():
            raise forms.ValidationError(f"No state or territory has the letters {state}.")
        return state

    def clean_area(self) -> str:
        """The posted ozone class, or blank if it is the one that the facility has already."""
        return "" if self.cleaned_data["area"] == self.instance.area else str(self.cleaned_data["area"])

    def clean(self) -> None:
        data = self.cleaned_data
        if not {"state", "zip_code", "agency"} <= data.keys():
            return
        county = None
        stays = (data["agency"].pk, data["zip_code"]) == (self.instance.agency_id, self.instance.zip_code)
        if data.get("county") or not (self.keeps_its_class and stays):
            county = chosen_county(self, data["state"])
        is_moved = (data["agency"].pk, county.code if county else "", data["state"], data["zip_code"]) != self.was
        outside = locations.outside_its_territory(data["agency"], data["state"], county)
        if outside and is_moved and not data["is_outside"]:
            likely = locations.agency_for(county).name if county else "Another agency"
            self.add_error("is_outside", f"{outside} Choose “{likely}”, or check this box.")
        elif not self.errors:
            self._place(county)

    def _place(self, county: County | None) -> None:
        if county:
            locations.move_to_county(self.instance, county)
        if area := self.cleaned_data.get("area"):
            self.instance.area = area  # the facility's page says so if its county's is stricter
            self.instance.thresholds.pop("area_source", None)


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
        if data.get("heat_input") != self.instance.heat_input:
            self.instance.efficiency_is_assumed = False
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
