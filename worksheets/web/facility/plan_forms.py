"""The forms that adjust a set of proposed conditions, and that enter them once a permit has them."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.core import signing
from django.http import QueryDict

from worksheets.calc.quantities import split_number, tidy
from worksheets.errors import FACILITY_CHANGED, Refusal
from worksheets.major_source.permit_request import PermitRequest, WordedCondition
from worksheets.major_source.proposals import Proposal, proposal_from_json, proposal_to_json
from worksheets.major_source.summary import Summary
from worksheets.web.core.forms import Form

_SALT = "proposed conditions"
_LEAST, _MOST = Decimal("0.0001"), Decimal(10**15)


class FigureField(forms.DecimalField):
    def to_python(self, value: Any) -> Any:
        """Read a number as a worksheet's box does, so that commas may stand between thousands and nowhere else."""
        if not (typed := tidy(value or "")):
            return None
        try:
            number, rest = split_number(typed)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        if rest:
            raise forms.ValidationError("Enter the number alone, without a unit.")
        return number


class MarginForm(Form):
    below = forms.DecimalField(
        label="Stay this far below each threshold, in percent",
        min_value=0,
        max_value=90,
        decimal_places=2,
        widget=forms.TextInput({"class": "short", "inputmode": "decimal"}),
    )


class Row(NamedTuple):
    condition: WordedCondition
    amount: forms.BoundField | None
    leave_out: forms.BoundField
    number: forms.BoundField | None


class ConditionsForm(Form):
    """A row for each condition, with its amount and a tick to leave it out."""

    conditions = forms.CharField(widget=forms.HiddenInput)  # those that the rows are for, signed
    amount_label, leave_out_label = "Ask for at most", "Leave this one out"

    def __init__(self, request: PermitRequest[Summary], data: QueryDict | None) -> None:
        self.request = request
        fields: dict[str, forms.Field] = {}
        for position, condition in enumerate(request.conditions):
            fields |= self.fields_for(position, condition)
        super().__init__(data, more_fields=fields, auto_id="plan-%s", initial={"conditions": packed(request.proposals)})
        self.kept: dict[int, Proposal] = {}  # by position, at the amounts that were typed

    def fields_for(self, position: int, condition: WordedCondition) -> dict[str, forms.Field]:
        leave_out = forms.BooleanField(label=self.leave_out_label, required=False, initial=bool(condition.why_not))
        fields: dict[str, forms.Field] = {f"out-{position}": leave_out}
        if condition.measure:
            fields[f"amount-{position}"] = FigureField(
                label=f"{self.amount_label}, in {condition.measure}",
                initial=condition.amount_shown,
                required=False,
                widget=forms.TextInput({"class": "short", "inputmode": "decimal"}),
            )
        return fields

    @property
    def rows(self) -> list[Row]:
        def field(name: str) -> forms.BoundField | None:
            return self[name] if name in self.fields else None

        return [
            Row(condition, field(f"amount-{position}"), self[f"out-{position}"], field(f"number-{position}"))
            for position, condition in enumerate(self.request.conditions)
        ]

    def clean(self) -> None:
        for position, condition in enumerate(self.request.conditions):
            if self.cleaned_data.get(f"out-{position}"):
                self.errors.pop(f"amount-{position}", None)
            elif f"amount-{position}" not in self.errors:
                self._keep(position, condition)

    def _keep(self, position: int, condition: WordedCondition) -> None:
        proposal, field = condition.proposal, f"out-{position}"
        if condition.measure:
            field = f"amount-{position}"
            if not _LEAST <= (amount := self.cleaned_data.get(field) or 0) < _MOST:
                self.add_error(field, f"{condition.units}: enter an amount above zero, or leave this condition out.")
                return
            proposal = replace(proposal, amount=amount * condition.scale)
        if why_not := self.request.granting.why_not(proposal):
            self.add_error(field, f"{condition.units}: {why_not} Change this condition or leave it out.")
        else:
            self.kept[position] = proposal


class PermitForm(ConditionsForm):
    permit = forms.CharField(label="Permit number", help_text="Such as “PTI 58-19”.", max_length=30)
    amount_label, leave_out_label = "Amount that the permit allows", "The permit does not have this one"

    def fields_for(self, position: int, condition: WordedCondition) -> dict[str, forms.Field]:
        number = forms.CharField(
            label="Its number in the permit", max_length=12, required=False, widget=forms.TextInput({"class": "short"})
        )
        return {**super().fields_for(position, condition), f"number-{position}": number}

    def clean(self) -> None:
        super().clean()
        for position in self.kept:
            if self.cleaned_data.get(f"number-{position}") == "":
                units = self.request.conditions[position].units
                self.add_error(f"number-{position}", f"{units}: enter this condition's number, such as 4.2.")
        if not self.kept and not self.errors:
            self.add_error(None, "Every condition is left out, so there is nothing to enter.")

    @property
    def granted(self) -> dict[Proposal, str]:
        """Each condition that the permit has, with its citation."""
        data = self.cleaned_data
        return {each: f"{data['permit']}, condition {data[f'number-{at}']}" for at, each in self.kept.items()}


def packed(proposals: Sequence[Proposal]) -> str:
    """The same conditions always give the same text."""
    return signing.Signer(salt=_SALT).sign_object([proposal_to_json(each) for each in proposals], compress=True)


def unpacked(text: str) -> list[Proposal]:
    try:
        return [proposal_from_json(row) for row in signing.Signer(salt=_SALT).unsign_object(text)]
    except signing.BadSignature:
        raise Refusal(FACILITY_CHANGED) from None
