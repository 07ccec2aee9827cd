"""The what-if: which permit conditions would keep a facility minor, and entering the one that its permit has."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect, render

from worksheets import errors
from worksheets.calc.numbers import grouped, plain
from worksheets.catalog.permit_conditions import HOURS
from worksheets.documents import facility_report
from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.major_source.claim_effects import in_a_sentence
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.permit_options import Remedy, WhatIf, at_fault, units_at_fault
from worksheets.major_source.summary import Summary, label
from worksheets.models import Facility
from worksheets.services.core import access
from worksheets.services.facility import permit_limits, summaries
from worksheets.text import listed
from worksheets.web.core.forms import Form
from worksheets.web.core.permissions import BOTH, Request, signed_in

UNITS_TO_PICK_FROM = 200
USUAL_MARGIN = Decimal(10)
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


class _Figure(forms.DecimalField):
    def to_python(self, value: Any) -> Any:
        """Commas may stand between thousands, as the page itself writes them."""
        is_grouped = isinstance(value, str) and all(
            len(part.split(".")[0]) == 3 for part in value.strip().split(",")[1:]
        )
        return super().to_python(value.replace(",", "") if is_grouped else value)


class RemedyForm(ConditionForm):
    """For any remedy. A limit on hours keeps that field's name."""

    def __init__(self, remedy: Remedy, data: QueryDict | None) -> None:
        self.remedy, option = remedy, remedy.option
        self.amount_field = "hours" if option.code == HOURS else "amount"
        short = forms.TextInput({"class": "short", "inputmode": "decimal"})
        amount = _Figure(label=option.label, min_value=option.least, max_digits=20, widget=short)
        super().__init__(data, auto_id=f"{option.code}-%s", more_fields={self.amount_field: amount})
        self.initial[self.amount_field] = grouped(remedy.amount)
        self.fields = {
            name: self.fields[name] for name in ([self.amount_field] if option.label else []) + ["condition"]
        }

    @property
    def shown(self) -> str:
        return digest([plain(self.remedy.amount), {key: plain(tons) for key, tons in self.remedy.after.totals.items()}])

    def compared(self, now: Summary) -> list[tuple[str, Any, Any]]:
        after = self.remedy.after.tests
        return [(label(then), test, then) for test, then in zip(now.tests, after, strict=True) if test.tons is not None]


@signed_in(access.facilities, BOTH, guests=True)
def what_if(request: Request, place: Facility) -> HttpResponseBase:
    summary = summaries.summary(place)
    ranked = [each for each in facility_report.by_weight(summary, UNITS_TO_PICK_FROM) if each.tons]
    likely = units_at_fault(summary, ranked, USUAL_MARGIN) or ranked[:1]
    first_try = {"units": [str(each.equipment_id) for each in likely], "margin": USUAL_MARGIN}
    choice = WhatIfForm(request.GET if "margin" in request.GET else first_try)
    margin = _margin(request)
    faults = at_fault(summary, margin)
    choice.offer("units", {str(each.equipment_id): _described(each, summary, faults) for each in ranked})
    context: dict[str, Any] = {
        "facility": place,
        "within": place,
        "summary": summary,
        "choice": choice,
        "ranked": ranked,
    }
    if not ranked or not choice.is_valid():
        return render(request, "facility/what_if.html", {**context, "form": choice if ranked else None})
    trial = WhatIf(summary, [each for each in ranked if str(each.equipment_id) in choice.cleaned_data["units"]], margin)
    chosen = request.POST.get("remedy", HOURS) if request.method == "POST" else None
    offers = [RemedyForm(each, request.POST if each.option.code == chosen else None) for each in trial.remedies()]
    sent = next((form for form in offers if form.is_bound), None)
    if chosen and sent is None:
        messages.warning(request, errors.FACILITY_CHANGED)
    elif sent and sent.is_valid():
        with sent.refusals():
            return _enter(request, place, trial, sent)
    context.update(
        form=sent,
        at_fault=listed([in_a_sentence(key) for key in faults[:4]]),
        allows_for_the_worst=any(
            summary.worst_totals[key] > summary.totals.get(key, 0) * Decimal("1.01") for key in faults
        ),
        enough=[(form, form.compared(summary)) for form in offers if form.remedy.is_enough],
        not_enough=[(form, form.compared(summary)) for form in offers if not form.remedy.is_enough],
    )
    return render(request, "facility/what_if.html", context)


def _margin(request: Request) -> Decimal:
    try:
        return Decimal(WhatIfForm.base_fields["margin"].clean(request.GET.get("margin")))
    except forms.ValidationError:
        return USUAL_MARGIN


def _enter(request: Request, place: Facility, trial: WhatIf, form: RemedyForm) -> HttpResponseBase:
    option, amount = form.remedy.option, form.cleaned_data.get(form.amount_field, Decimal(0))
    if request.POST.get("shown", form.shown) != form.shown:
        raise Refusal(errors.FACILITY_CHANGED)
    change = option.change(amount, form.cleaned_data["condition"])
    if not change.filings and not change.limit:
        raise Refusal("These units are already held to that, or to less.", form.amount_field)
    count = permit_limits.enter(request.user, place, change)
    on_drafts = f"It is on {count} draft worksheet{'s' * (count != 1)}, ready to sign."
    messages.success(request, f"The permit condition is entered. {on_drafts if count else ''}")
    return redirect(place)


def _described(entry: EmissionUnit, summary: Summary, faults: list[str]) -> str:
    figures = [f"{in_a_sentence(key)} {summary.show(key, entry.tons)}" for key in faults[:3] if key in entry.tons]
    return f"{entry.id}: {entry.name}" + (f" ({', '.join(figures)} tons)" if figures else "")
