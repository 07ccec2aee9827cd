"""The what-if's page: the plan, and below it each single condition that would help, which a permit may already have."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect, render

from worksheets import errors
from worksheets.calc.numbers import grouped, plain
from worksheets.catalog.permit_conditions import HOURS
from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.permit_options import PermitOffer, WhatIf, largest_sources, pollutants_over
from worksheets.major_source.plan.search import USUAL_MARGIN
from worksheets.major_source.summary import Summary
from worksheets.major_source.thresholds.checks import ThresholdCheck
from worksheets.major_source.wording import check_label, pollutant_in_a_sentence
from worksheets.models import Facility
from worksheets.services.core import access
from worksheets.services.facility import permit_limits, summaries
from worksheets.text import listed
from worksheets.web.core.forms import Form
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.facility import plan
from worksheets.web.facility.plan_forms import FigureField

UNITS_TO_PICK_FROM = 200
_CONDITION = {"label": "Permit condition", "help_text": "Such as “PTI 58-19, condition 4.2”.", "max_length": 120}


class WhatIfForm(Form):
    units = forms.MultipleChoiceField(
        label="Units to limit",
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose at least one unit."},
    )
    margin = forms.DecimalField(
        label="Margin below each threshold, in percent",
        min_value=0,
        max_value=90,
        decimal_places=2,
        widget=forms.TextInput({"class": "short", "inputmode": "decimal"}),
    )


class ConditionForm(Form):
    hours = forms.IntegerField(
        label="Hours a year that the permit allows",
        min_value=1,
        max_value=8760,
        widget=forms.TextInput({"class": "short"}),
    )
    condition = forms.CharField(**_CONDITION)  # type: ignore[arg-type]


class OfferForm(ConditionForm):
    """Entering one offer. A limit on hours has its amount in the field `hours`, and any other in `amount`."""

    def __init__(self, offer: PermitOffer, data: QueryDict | None) -> None:
        self.permit_offer, option = offer, offer.option
        self.amount_field = "hours" if option.code == HOURS else "amount"
        short = forms.TextInput({"class": "short", "inputmode": "decimal"})
        amount = FigureField(label=option.label, min_value=option.least, max_digits=20, widget=short)
        super().__init__(data, auto_id=f"{option.code}-%s", more_fields={self.amount_field: amount})
        self.initial[self.amount_field] = grouped(offer.amount)
        self.fields = {
            name: self.fields[name] for name in ([self.amount_field] if option.label else []) + ["condition"]
        }

    @property
    def shown(self) -> str:
        return digest(
            [
                plain(self.permit_offer.amount),
                {key: plain(tons) for key, tons in self.permit_offer.after.totals.items()},
            ]
        )

    def compared(self, now: Summary) -> list[tuple[str, ThresholdCheck, ThresholdCheck]]:
        """Each threshold's label, with the facility's tons before and after."""
        pairs = zip(now.checks, self.permit_offer.after.checks, strict=True)
        return [(check_label(after), before, after) for before, after in pairs if before.tons is not None]


@signed_in(access.facilities, BOTH, guests=True)
def what_if(request: Request, facility: Facility) -> HttpResponseBase:
    """The plan comes first, on the page and in the use of a visitor's time. The single remedies have what is left."""
    summary = summaries.facility_summary(facility)
    ranked = [unit for unit in summary.largest_units_first[:UNITS_TO_PICK_FROM] if unit.tons]
    margin = _margin(request)
    choice = _choice_of_units(request, summary, ranked, margin)
    trial = sent = None
    if ranked and choice.is_valid():
        picked = [unit for unit in ranked if str(unit.equipment_id) in choice.cleaned_data["units"]]
        trial = WhatIf(summary, picked, margin)
    if trial and request.method == "POST" and "conditions" not in request.POST:
        sent = _offer_that_was_sent(request, trial)
    if sent and sent.is_valid():
        with sent.refusals():
            return _enter(request, facility, sent)

    section = plan.PlanSection.for_page(request, summary)
    if asked := plan.ask_if_pressed(request, facility, section):
        return asked
    context = {"facility": facility, "within": facility, "summary": summary, "choice": choice, "ranked": ranked}
    context |= section.context()
    if trial:
        context |= _offers_context(trial, _offer_forms(trial, sent))
    shown_forms = (section.form, section.margin, sent, choice if ranked else None)
    context["form"] = next((form for form in shown_forms if form and form.errors), None)
    context["remedies_are_open"] = bool(sent) or "margin" in request.GET or section.form is None
    return render(request, "facility/what_if.html", context)


def _choice_of_units(request: Request, summary: Summary, ranked: list[EmissionUnit], margin: Decimal) -> WhatIfForm:
    """Until the person chooses, the largest sources of whatever is too high are chosen for them."""
    likely = largest_sources(summary, ranked, USUAL_MARGIN) or ranked[:1]
    first_try = {"units": [str(unit.equipment_id) for unit in likely], "margin": USUAL_MARGIN}
    choice = WhatIfForm(request.GET if "margin" in request.GET else first_try)
    too_high = pollutants_over(summary, margin)
    choice.offer("units", {str(unit.equipment_id): _described(unit, summary, too_high) for unit in ranked})
    return choice


def _offer_that_was_sent(request: Request, trial: WhatIf) -> OfferForm | None:
    if offers := trial.offers(only=request.POST.get("remedy") or HOURS):
        return OfferForm(offers[0], request.POST)
    messages.warning(request, errors.FACILITY_CHANGED)
    return None


def _offer_forms(trial: WhatIf, sent: OfferForm | None) -> list[OfferForm]:
    """A form for each offer. The one that was sent keeps what was typed in it."""
    by_code = {offer.option.code: OfferForm(offer, None) for offer in trial.offers()}
    if sent:
        by_code[sent.permit_offer.option.code] = sent
    return list(by_code.values())


def _offers_context(trial: WhatIf, offer_forms: list[OfferForm]) -> dict[str, Any]:
    summary, too_high = trial.summary, trial.pollutants_over
    return {
        "tried_every_option": trial.tried_every_option,
        "at_fault": listed([pollutant_in_a_sentence(pollutant) for pollutant in too_high[:4]]),
        "allows_for_the_worst": any(
            summary.worst_totals[pollutant] > summary.totals.get(pollutant, 0) * Decimal("1.01")
            for pollutant in too_high
        ),
        "enough": [(form, form.compared(summary)) for form in offer_forms if form.permit_offer.is_enough],
        "not_enough": [(form, form.compared(summary)) for form in offer_forms if not form.permit_offer.is_enough],
    }


def _margin(request: Request) -> Decimal:
    try:
        return Decimal(WhatIfForm.base_fields["margin"].clean(request.GET.get("margin")))
    except forms.ValidationError:
        return USUAL_MARGIN


def _enter(request: Request, facility: Facility, form: OfferForm) -> HttpResponseBase:
    option, amount = form.permit_offer.option, form.cleaned_data.get(form.amount_field, Decimal(0))
    if request.POST.get("shown", form.shown) != form.shown:
        raise Refusal(errors.FACILITY_CHANGED)
    change = option.change(amount, form.cleaned_data["condition"])
    if not change.worksheets and not change.limit:
        raise Refusal("These units are already held to that, or to less.", form.amount_field)
    count = permit_limits.enter_permit_change(request.user, facility, change)
    on_drafts = f"It is on {count} draft worksheet{'s' * (count != 1)}, ready to sign."
    messages.success(request, f"The permit condition is entered. {on_drafts if count else ''}")
    return redirect(facility)


def _described(unit: EmissionUnit, summary: Summary, too_high: list[str]) -> str:
    figures = [
        f"{pollutant_in_a_sentence(key)} {summary.show(key, unit.tons)}" for key in too_high[:3] if key in unit.tons
    ]
    return f"{unit.id}: {unit.name}" + (f" ({', '.join(figures)} tons)" if figures else "")
