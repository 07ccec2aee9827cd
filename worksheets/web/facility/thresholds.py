"""The page that shows where a facility's thresholds come from, and takes corrections with their sources."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect

from worksheets.calc.numbers import plain
from worksheets.catalog.equipment import AREAS
from worksheets.errors import Refusal
from worksheets.major_source.thresholds import designations, explanations
from worksheets.major_source.thresholds.checks import Threshold
from worksheets.major_source.thresholds.designations import OZONE, Designation
from worksheets.major_source.thresholds.federal import read_lower_threshold
from worksheets.major_source.thresholds.location import DesignationAnswer, Location, is_in_doubt, is_looser
from worksheets.models import Facility
from worksheets.readers.plant_file.location import LONGEST_SOURCE
from worksheets.services.companies import locations
from worksheets.services.core import access
from worksheets.text import capitalized
from worksheets.web.core.forms import Form, form_page, posted
from worksheets.web.core.permissions import BOTH, Request, signed_in

YES, NO = "yes", "no"
NEEDS_A_SOURCE = "Say how you know. The summary prints it."


def source_field(label: str = "How do you know?", **options: Any) -> forms.Field:
    hint = "Such as the number of a rule, or a letter from the agency and its date."
    missing = {"required": NEEDS_A_SOURCE}
    return forms.CharField(label=label, help_text=hint, max_length=LONGEST_SOURCE, error_messages=missing, **options)


def ways_to_answer(location: Location, designation: Designation) -> dict[str, str]:
    """Outside an ozone area, the answer is the class that the facility has instead."""
    if designation.id != OZONE or location.county is None:
        return {YES: "Yes", NO: "No"}
    if rest := designations.ozone_class_of_the_rest(location.county):
        return {YES: "Yes", rest: f"No, it is in the rest, which is {explanations.class_name(rest)}"}
    looser = [area for area in AREAS if is_looser(area, designation.ozone_class)]
    return {YES: "Yes"} | {area: f"No, its class is {explanations.class_name(area)}" for area in reversed(looser)}


class LowerFields(Form):
    """A lower threshold for any test, with one source for those that are entered together."""

    def add_lower(self, now: tuple[Threshold, ...]) -> None:
        self.stored = {threshold.pollutant: threshold for threshold in now}
        self.checks = [threshold.pollutant for threshold in Location().thresholds("")]
        for number, pollutant in enumerate(self.checks):
            name, stored = explanations.threshold_name(pollutant), self.stored.get(pollutant)
            self.fields[f"lower-{number}"] = forms.CharField(
                label=capitalized(name),
                initial=plain(stored.limit) if stored else "",
                required=False,
                widget=forms.TextInput({"class": "short", "inputmode": "decimal"}),
            )

    @staticmethod
    def source_for(now: tuple[Threshold, ...]) -> dict[str, forms.Field]:
        sources = "; ".join(dict.fromkeys(threshold.citation for threshold in now))
        return {"lower_source": source_field("Source of these", initial=sources, required=False)}

    def lower_fields(self) -> list[forms.BoundField]:
        return [self[f"lower-{number}"] for number in range(len(self.checks))]

    def lower(self) -> list[Threshold]:
        """A threshold keeps its own source unless its figure or the box of sources was changed."""
        thresholds, source = [], self.cleaned_data["lower_source"]
        for field, pollutant in zip(self.lower_fields(), self.checks, strict=True):
            if typed := self.cleaned_data[field.name]:
                limit, stored = read_lower_threshold(pollutant, typed, field.name), self.stored.get(pollutant)
                if stored and stored.limit == limit and "lower_source" not in self.changed_data:
                    thresholds.append(stored)
                else:
                    thresholds.append(Threshold(pollutant, limit, source))
        if thresholds and not source:
            raise Refusal(NEEDS_A_SOURCE, "lower_source")
        return thresholds


class ThresholdsForm(LowerFields):
    def __init__(self, data: QueryDict | None, area: str, location: Location) -> None:
        self.doubtful = [designation for designation in location.designations.values() if is_in_doubt(designation)]
        fields = {
            "area": forms.ChoiceField(label="Ozone class", choices=AREAS, initial=area),
            "area_source": source_field(
                "Its source, if it is not the county's", initial=location.area_source, required=False
            ),
        }
        for designation in self.doubtful:
            said = location.answers.get(designation.id)
            ways = {YES: "Yes", "": "Not sure"} if designation.id == OZONE else {YES: "Yes", NO: "No", "": "Not sure"}
            fields[f"applies-{designation.id}"] = forms.ChoiceField(
                label=explanations.question_about(designation),
                help_text="If it is not, choose its class above." if designation.id == OZONE else "",
                choices=ways,
                initial=(YES if said.applies else NO) if said else "",
                required=False,
                widget=forms.RadioSelect,
            )
            fields[f"source-{designation.id}"] = source_field(initial=said.source if said else "", required=False)
        super().__init__(data, more_fields=fields | self.source_for(location.own_thresholds))
        self.add_lower(location.own_thresholds)

    def questions(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"applies-{designation.id}"], self[f"source-{designation.id}"]) for designation in self.doubtful]

    def answers(self) -> dict[str, DesignationAnswer]:
        answers = {}
        for designation in self.doubtful:
            said, source = (self.cleaned_data[f"{part}-{designation.id}"] for part in ("applies", "source"))
            if said and not source:
                raise Refusal(NEEDS_A_SOURCE, f"source-{designation.id}")
            if said:
                answers[designation.id] = DesignationAnswer(said == YES, source)
        return answers


@signed_in(access.facilities, BOTH, guests=True)
def thresholds(request: Request, facility: Facility) -> HttpResponseBase:
    location = locations.location_of(facility)
    form = ThresholdsForm(posted(request), facility.area, location)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        locations.save_thresholds(
            request.user, facility, data["area"], data["area_source"], form.answers(), form.lower()
        )
        messages.success(request, "The thresholds are saved, and the verdict below allows for them.")
        return redirect(facility)

    context = {
        "facility": facility,
        "county": location.county,
        "thresholds": [
            (explanations.threshold_name(threshold.pollutant), threshold)
            for threshold in location.thresholds(facility.area)
        ],
        "notes": explanations.threshold_notes(facility.area, location),
        "stricter": explanations.stricter_county_warning(facility.area, location),
    }
    return form_page(request, form, save, "facility/thresholds.html", within=facility, **context)
