"""A facility's address: its county from its ZIP code, and the queries on what does not fit."""

from typing import Any

from django import forms
from django.http import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse_lazy

from worksheets.major_source.thresholds.counties import County, counties, counties_in, state_names, zip_area
from worksheets.web.core.forms import Form
from worksheets.web.core.permissions import Request, public


def zip_field(**options: Any) -> forms.Field:
    refresh = {"hx-get": reverse_lazy("counties"), "hx-target": "#id_county", "hx-trigger": "input delay:200ms"}
    return forms.RegexField(
        r"^[0-9]{5}(-[0-9]{4})?$",
        label="ZIP code",
        widget=forms.TextInput({"class": "short", "inputmode": "numeric", "hx-include": "[name=state]", **refresh}),
        error_messages={"invalid": "Enter a ZIP code such as 48933 or 48933-1234."},
        **options,
    )


def county_field() -> forms.Field:
    hint = "It sets the major-source thresholds. We suggest it from the ZIP code, which can cross a county line."
    return forms.CharField(label="County", help_text=hint, widget=forms.Select, required=False)


def county_choices(zip_code: str, state: str) -> dict[str, str]:
    """The first, which is blank, stands for the ZIP code's."""
    found = zip_area(zip_code.strip())
    state = state.strip().upper()
    likely = found.county if found and state in ("", found.state) else None
    first = "Choose the county" if found or state else "The one for the ZIP code"
    others = counties_in(state if state in state_names() else found.state if found else "")
    return {"": f"{likely}, by the ZIP code" if likely else first} | {each.code: each.name for each in others}


def chosen_county(form: forms.BaseForm, state: str = "") -> County | None:
    """The one that is chosen, or else the ZIP code's. Adds an error if there is neither, or they disagree."""
    found, chosen = zip_area(form.cleaned_data.get("zip_code", "")), form.cleaned_data.get("county")
    state = state or (found.state if found else "")
    county = counties().get(chosen or "") or (found.county if found else None)
    if county and state in ("", county.state):
        return county
    if found and found.state != state and not chosen:
        form.add_error("county", f"That ZIP code is in {found.state}, not {state}. Correct it, or choose the county.")
    elif state:
        form.add_error("county", f"Choose the county, in {state_names().get(state, state)}.")
    else:
        form.add_error("zip_code", "We do not know that ZIP code. Check it, or use a neighboring one.")
    return None


class WhereForm(Form):
    """For a facility that has no address yet."""

    zip_code = zip_field(help_text="Of the facility itself, not of its mail.")
    county = county_field()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["county"].widget.choices = list(county_choices(self["zip_code"].value() or "", "").items())

    def clean(self) -> None:
        if "zip_code" in self.cleaned_data:
            self.cleaned_data["county"] = chosen_county(self)


@public()
def county_options(request: Request) -> HttpResponseBase:
    choices = county_choices(request.GET.get("zip_code", ""), request.GET.get("state", ""))
    return render(request, "facility/county_options.html", {"choices": choices})
