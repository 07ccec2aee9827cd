"""The questions that could change a verdict, each with a form for answering it on the spot."""

from collections.abc import Callable

from django import forms
from django.http import QueryDict
from django.urls import reverse

from worksheets.catalog.common.combustion_questions import POWER, SULFUR_GRAINS, SULFUR_PERCENT
from worksheets.catalog.equipment import AREAS, FIRINGS, FUEL_ONLY_REASONS
from worksheets.catalog.questions import Amount, HeatInput
from worksheets.documents.content import digest
from worksheets.major_source.emission_units import OPEN_QUESTION, EmissionUnit
from worksheets.major_source.location_questions import DESIGNATION
from worksheets.major_source.open_questions import LISTED_CATEGORY, ONE_LIMIT, OpenQuestion
from worksheets.major_source.out_of_date import OUT_OF_DATE
from worksheets.major_source.thresholds.location import DesignationAnswer, Location
from worksheets.major_source.worksheet_emissions import WorksheetEmissions
from worksheets.models import Facility, User
from worksheets.services.companies import locations
from worksheets.services.facility import answering, permit_limits
from worksheets.web.core.forms import Form, QuantityField, reason_field
from worksheets.web.facility import thresholds

UNITS_TO_CHOOSE_FROM, LINKS_SHOWN = 100, 8


def _quantity(question: Amount) -> forms.Field:
    field = QuantityField(question)
    field.required, field.optional = True, False
    field.widget.attrs["class"] = "short"
    return field


def _choice(label: str, choices: dict[str, str]) -> forms.Field:
    missing = {"required": "Choose an answer."}
    return forms.ChoiceField(label=label, choices=choices, widget=forms.RadioSelect, error_messages=missing)


def _fuel_only_fields() -> dict[str, forms.Field]:
    usual = {reason: reason for reason in FUEL_ONLY_REASONS}
    return {
        "usual": forms.ChoiceField(
            label="If it emits nothing else, say why", choices=usual, widget=forms.RadioSelect, required=False
        ),
        "answer": reason_field("Or give another reason", "", required=False),
    }


# By fact: its field, if it has one, and what its button says.
_HOW_TO_ANSWER: dict[str, tuple[Callable[[], forms.Field] | None, str]] = {
    "sulfur_percent": (lambda: _quantity(SULFUR_PERCENT), "Save the sulfur"),
    "sulfur_grains": (lambda: _quantity(SULFUR_GRAINS), "Save the sulfur"),
    "power": (lambda: _quantity(POWER), "Save the power"),
    "heat_input": (lambda: _quantity(HeatInput()), "Save the heat input"),
    "firing": (lambda: _choice("Way of firing", FIRINGS), "Save the answer"),
    "fuel_only": (None, "It emits nothing else"),
    "no_emissions": (
        lambda: reason_field("If it emits nothing, say why", "Such as “Electric, and fully enclosed.”"),
        "It has no emissions",
    ),
    "retired_reason": (lambda: reason_field("Reason", "Such as “Removed in March 2025.”"), "Save the reason"),
    LISTED_CATEGORY: (lambda: _choice("Is it in one of them?", {"yes": "Yes", "no": "No"}), "Save the answer"),
    DESIGNATION: (None, "Save the answer"),
    ONE_LIMIT: (None, "Yes, it is one limit for all"),
    OUT_OF_DATE: (None, "Bring the worksheet up to date"),
}


def key_of(question: OpenQuestion) -> str:
    """Identifies a question on the page.

    It covers the units, so an answer for "all" never reaches more than were shown.
    """
    return digest([question.assumption.code, question.assumption.message, question.units_digest])[:12]


class QuestionForm(Form):
    def __init__(self, question: OpenQuestion, data: QueryDict | None = None, location: Location | None = None) -> None:
        self.question, self.key, self.fact = question, key_of(question), question.assumption.fact
        field, self.button = _HOW_TO_ANSWER.get(self.fact, (None, ""))
        fields = {"answer": field()} if field else {}
        if self.fact == "fuel_only":
            fields = _fuel_only_fields()
        if self.fact == DESIGNATION and location:
            ways = thresholds.ways_to_answer(location, location.designations[question.assumption.step])
            fields = {"answer": _choice("Your answer", ways), "source": thresholds.source_field()}
        if self.button and len(question.unit_ids) > 1 and self.fact not in (LISTED_CATEGORY, ONE_LIMIT):
            each = {str(e.equipment_id): f"Only {e.id}: {e.name}" for e, _ in question.asked_of[:UNITS_TO_CHOOSE_FROM]}
            choices = {
                "": "Both units" if len(question.unit_ids) == 2 else f"All {len(question.unit_ids):,} units",
                **each,
            }
            fields["unit"] = forms.ChoiceField(label="This answer is for", choices=choices, required=False)
        super().__init__(data, prefix=self.key, more_fields=fields)

    def clean(self) -> None:
        """A reason that is typed comes before one that is chosen."""
        if "usual" in self.fields and not self.errors:
            self.cleaned_data["answer"] = self.cleaned_data["answer"] or self.cleaned_data["usual"]
            if not self.cleaned_data["answer"]:
                self.add_error("answer", "Give the reason. The summary prints it.")

    def links(self) -> list[tuple[str, str]]:
        """The other pages on which it can be answered, each as its words and its address."""
        if self.fact in (
            LISTED_CATEGORY,
            ONE_LIMIT,
            "sulfur_percent",
            "sulfur_grains",
            "power",
            "heat_input",
            "firing",
        ):
            return []
        return list(
            dict.fromkeys(self._link(each, emissions) for each, emissions in self.question.asked_of[:LINKS_SHOWN])
        )

    def _link(self, each: EmissionUnit, emissions: WorksheetEmissions | None) -> tuple[str, str]:
        if self.fact in (OUT_OF_DATE, OPEN_QUESTION):
            return f"Edit the record of {each.id}", reverse("equipment_edit", args=[each.equipment_id])
        if emissions is None or emissions.worksheet.form is None:
            verb = "Open" if self.fact == "retired_reason" else "Enter the emissions of"
            return f"{verb} {each.id}", reverse("equipment", args=[each.equipment_id])
        worksheet, step = emissions.worksheet, self.question.assumption.step
        if not step and not emissions.is_complete:
            unfinished = emissions.worksheet.form.fill(
                worksheet.answers, worksheet.tables, unit=worksheet.unit
            ).first_unfinished()
            step = unfinished.slug if unfinished else ""
        address = (
            reverse("step", args=[worksheet.worksheet_id, step])
            if step
            else reverse("check", args=[worksheet.worksheet_id])
        )
        return f"Open the worksheet of {each.id}", address

    def save(self, user: User, facility: Facility) -> None:
        answer, only = self.cleaned_data.get("answer"), self.cleaned_data.get("unit")
        asked_of = [member for member in self.question.asked_of if not only or str(member[0].equipment_id) == only]
        if self.question.limit:
            permit_limits.add_shared_limit(user, facility, self.question.limit)
        elif self.fact == DESIGNATION:
            designation_answer = DesignationAnswer(answer == thresholds.YES, self.cleaned_data["source"])
            locations.answer_designation(
                user,
                facility,
                self.question.assumption.step,
                designation_answer,
                str(answer) if answer in AREAS else "",
            )
        elif self.fact == LISTED_CATEGORY:
            answering.record_category(user, facility, answer == "yes")
        elif self.fact == OUT_OF_DATE:
            answering.bring_up_to_date(user, facility, [emissions.worksheet for _, emissions in asked_of if emissions])
        elif self.button:
            answering.record_fact(user, facility, asked_of, self.fact, answer)
