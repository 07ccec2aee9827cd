"""What all of the site's forms share."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django import forms
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render

from worksheets.catalog.common.combustion_questions import in_full
from worksheets.catalog.questions import Amount, HeatInput, Reason
from worksheets.errors import Refusal
from worksheets.text import one_line, storable
from worksheets.web.core.errors import status_of


class SiteFormMixin(forms.BaseForm):
    """Gives a form messages that say what to do, no browser pop-ups, and text that any database can store."""

    use_required_attribute = False
    status = 200

    def __init__(self, *args: Any, more_fields: Mapping[str, forms.Field] | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update(more_fields or {})
        self.data = self.data.copy()  # type: ignore[attr-defined]
        for name, field in self.fields.items():
            if isinstance(field, forms.CharField) and not isinstance(field.widget, forms.PasswordInput):
                if isinstance(text := self.data.get(self.add_prefix(name)), str):
                    clean = storable if isinstance(field.widget, forms.Textarea) else one_line
                    self.data[self.add_prefix(name)] = clean(text)
                field.widget.attrs.pop("maxlength", None)  # the browser would cut pasted text without a word
            if field.error_messages["required"] == forms.Field.default_error_messages["required"]:
                verb = "Choose" if isinstance(field, forms.ChoiceField) else "Enter"
                label = str(self[name].label)
                label = label if label[:2].isupper() else label[:1].lower() + label[1:]
                field.error_messages["required"] = f"{verb} the {label}."

    def clean(self) -> dict[str, Any] | None:
        """Whether a heat input needs its unit depends on the kind of equipment, which is another field."""
        for name, field in self.fields.items():
            question = getattr(field, "question", None)
            if isinstance(field, QuantityField) and isinstance(question, HeatInput) and self.cleaned_data.get(name):
                query = question.query(self[name].data, self.cleaned_data.get("kind", ""))
                if query:
                    self.add_error(name, f"{query} Add the unit after the number.")
        return super().clean()

    def offer(self, name: str, choices: Mapping[str, str]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = list(choices.items())

    @contextmanager
    def refusals(self) -> Iterator[None]:
        """Show a service's refusal on the form, which keeps what was typed."""
        try:
            yield
        except Refusal as refusal:
            self.add_error(refusal.field if refusal.field in self.fields else None, str(refusal))
            self.status = 200 if status_of(refusal) == 409 else status_of(refusal)


class Form(SiteFormMixin, forms.Form):
    pass


if TYPE_CHECKING:
    _ModelForm = forms.ModelForm[Any]
else:
    _ModelForm = forms.ModelForm


class ModelForm(SiteFormMixin, _ModelForm):
    pass


def long_text(label: str, most: int = 2000, rows: int = 3, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=most, widget=forms.Textarea({"rows": rows}), **options)


def file_field(hint: str, largest: int, accept: str) -> forms.FileField:
    """The page checks the size first, because a browser may not show a refusal that comes mid-upload."""
    widget = forms.FileInput({"accept": accept, "data-largest": largest})
    return forms.FileField(label="File", help_text=hint, widget=widget, error_messages={"required": "Choose a file."})


class ReasonForm(Form):
    reason = long_text("Reason", 300)


class QuantityField(forms.CharField):
    """An optional quantity, read by the same code as the wizard's."""

    def __init__(self, question: Amount) -> None:
        self.question = question
        super().__init__(label=question.label, help_text=question.hint, required=False)
        self.optional = True

    def prepare_value(self, value: Any) -> Any:
        return f"{in_full(value)} {self.question.dimensions[0].unit}" if isinstance(value, Decimal) else value

    def clean(self, value: Any) -> Decimal | None:
        try:
            return self.question.read(text).value if (text := super().clean(value)) else None
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


def posted(request: HttpRequest) -> Any:
    """Data to bind a form to: none unless this is a POST."""
    return request.POST if request.method == "POST" else None


def form_page(
    request: HttpRequest,
    form: SiteFormMixin,
    save: Callable[[dict[str, Any]], HttpResponseBase],
    template: str = "form_page.html",
    **context: Any,
) -> HttpResponseBase:
    """A page with one form: `save` gets the cleaned data and says where to go next."""
    if form.is_valid():
        with form.refusals():
            return save(form.cleaned_data)
    page: HttpResponse = render(request, template, {"form": form, **context}, status=form.status)
    return page


def reason_field(label: str, hint: str, **options: Any) -> forms.CharField:
    missing = {"required": "Give the reason. The summary prints it."}
    return forms.CharField(
        label=label, help_text=hint, max_length=300, error_messages=missing, validators=[is_a_reason], **options
    )


def is_a_reason(text: str) -> None:
    try:
        Reason(key="", label="").read(text)
    except Refusal as refusal:
        raise forms.ValidationError(str(refusal)) from None
