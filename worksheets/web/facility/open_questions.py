"""The questions that a verdict turns on, each with a form for answering it on the spot."""

from collections.abc import Callable

from django import forms
from django.http import QueryDict
from django.urls import reverse

from worksheets.catalog.common.combustion_questions import POWER, SULFUR_GRAINS, SULFUR_PERCENT
from worksheets.catalog.equipment import AREAS, FIRINGS
from worksheets.catalog.questions import Amount
from worksheets.documents.content import digest
from worksheets.major_source.emission_units import OPEN_QUESTION, EmissionUnit
from worksheets.major_source.location_questions import DESIGNATION
from worksheets.major_source.open_questions import LISTED_CATEGORY, ONE_LIMIT, OpenQuestion
from worksheets.major_source.thresholds.location import Answer, Location
from worksheets.major_source.worksheet_emissions import OUT_OF_DATE, WorksheetEmissions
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


# By fact: its field, if it has one, and what its button says.
_WAYS: dict[str, tuple[Callable[[], forms.Field] | None, str]] = {
    "sulfur_percent": (lambda: _quantity(SULFUR_PERCENT), "Save the sulfur"),
    "sulfur_grains": (lambda: _quantity(SULFUR_GRAINS), "Save the sulfur"),
    "power": (lambda: _quantity(POWER), "Save the power"),
    "firing": (lambda: _choice("Way of firing", FIRINGS), "Save the answer"),
    "fuel_only": (
        lambda: reason_field("If it emits nothing else, say why", "Such as “It only dries rinse water off parts.”"),
        "It emits nothing else",
    ),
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


def key_of(turn: OpenQuestion) -> str:
    """It covers the units too, so that an answer for "all" is never taken for more than were shown."""
    return digest([turn.assumption.code, turn.assumption.message, turn.about])[:12]


class QuestionForm(Form):
    def __init__(self, turn: OpenQuestion, data: QueryDict | None = None, place: Location | None = None) -> None:
        self.turn, self.key, self.fact = turn, key_of(turn), turn.assumption.fact
        field, self.button = _WAYS.get(self.fact, (None, ""))
        fields = {"answer": field()} if field else {}
        if self.fact == DESIGNATION and place:
            ways = thresholds.ways_to_answer(place, place.designations[turn.assumption.step])
            fields = {"answer": _choice("Your answer", ways), "source": thresholds.source_field()}
        if self.button and len(turn.unit_ids) > 1 and self.fact not in (LISTED_CATEGORY, ONE_LIMIT):
            each = {str(e.equipment_id): f"Only {e.id}: {e.name}" for e, _ in turn.members[:UNITS_TO_CHOOSE_FROM]}
            choices = {"": "Both units" if len(turn.unit_ids) == 2 else f"All {len(turn.unit_ids):,} units", **each}
            fields["unit"] = forms.ChoiceField(label="This answer is for", choices=choices, required=False)
        super().__init__(data, prefix=self.key, more_fields=fields)

    def links(self) -> list[tuple[str, str]]:
        """Where else it can be answered."""
        if self.fact in (LISTED_CATEGORY, ONE_LIMIT, "sulfur_percent", "sulfur_grains", "power", "firing"):
            return []
        return list(dict.fromkeys(self._link(each, share) for each, share in self.turn.members[:LINKS_SHOWN]))

    def _link(self, each: EmissionUnit, share: WorksheetEmissions | None) -> tuple[str, str]:
        if self.fact in (OUT_OF_DATE, OPEN_QUESTION):
            return f"Edit the record of {each.id}", reverse("equipment_edit", args=[each.equipment_id])
        if share is None or share.filing.form is None:
            verb = "Open" if self.fact == "retired_reason" else "Add a worksheet to"
            return f"{verb} {each.id}", reverse("equipment", args=[each.equipment_id])
        filing, step = share.filing, self.turn.assumption.step
        if not step and not share.is_complete:
            unfinished = share.filing.form.fill(filing.answers, filing.tables, unit=filing.unit).first_unfinished()
            step = unfinished.slug if unfinished else ""
        address = (
            reverse("step", args=[filing.worksheet_id, step]) if step else reverse("check", args=[filing.worksheet_id])
        )
        return f"Open the worksheet of {each.id}", address

    def save(self, user: User, facility: Facility) -> None:
        answer, only = self.cleaned_data.get("answer"), self.cleaned_data.get("unit")
        members = [member for member in self.turn.members if not only or str(member[0].equipment_id) == only]
        if self.turn.limit:
            permit_limits.add(user, facility, self.turn.limit)
        elif self.fact == DESIGNATION:
            said = Answer(answer == thresholds.YES, self.cleaned_data["source"])
            locations.answer(user, facility, self.turn.assumption.step, said, str(answer) if answer in AREAS else "")
        elif self.fact == LISTED_CATEGORY:
            answering.record_category(user, facility, answer == "yes")
        elif self.fact == OUT_OF_DATE:
            answering.bring_up_to_date(user, facility, [share.filing for _, share in members if share])
        elif self.button:
            answering.record_fact(user, facility, members, self.fact, answer)
