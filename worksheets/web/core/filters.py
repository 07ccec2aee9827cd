"""Template filters for pages."""

from datetime import datetime
from typing import Any

from django import forms, template
from django.core.exceptions import NON_FIELD_ERRORS
from django.template.defaultfilters import pluralize
from django.utils import timezone

from worksheets.calc.tons import Tons
from worksheets.catalog.equipment import FUELS
from worksheets.major_source.wording import largest_in_words
from worksheets.models import Equipment, Facility, Worksheet
from worksheets.services.review import wait_times

register = template.Library()
register.filter("waits", wait_times.median_waits)

# django-allauth's forms, by field name and by error code.
_ACCOUNT_LABELS = {
    "login": "Email address",
    "email": "Email address",
    "recipient": "Email address",
    "oldpassword": "Current password",
    "password2": "New password again",
}
_PASSWORD_HINT = "At least 12 characters, and not a common one. A few unrelated words work well."
_ACCOUNT_ERRORS = {
    "email_password_mismatch": "The email address or the password is wrong. Check both and try again.",
    "enter_current_password": "That is not your current password. Type it again.",
    "incorrect_password": "That is not your password. Type it again.",
    "incorrect_code": "That code is wrong or out of date. Check it and try again.",
    "too_many_login_attempts": "There have been too many wrong attempts. Wait a few minutes, then try again.",
    "rate_limited": "There have been too many attempts. Wait a few minutes, then try again.",
    "duplicate_email": "That is already your email address.",
    "password_too_short": "Choose a password of at least 12 characters.",
    "password_too_common": "That password is too easy to guess. Choose another.",
}


@register.filter
def in_our_words(form: forms.BaseForm | None) -> forms.BaseForm | None:
    """One of django-allauth's forms, with its labels, hints and errors reworded."""
    if not form:
        return None
    for field in form:
        field.label = _ACCOUNT_LABELS.get(field.name, field.label)
    if "password1" in form.fields:
        form["password1"].label = "New password" if "password2" in form.fields else "Password"
        form["password1"].help_text = _PASSWORD_HINT
    for name, errors in form.errors.as_data().items():
        required = {} if name == NON_FIELD_ERRORS else {"required": f"Enter the {str(form[name].label).lower()}."}
        for error in errors:
            if reworded := (_ACCOUNT_ERRORS | required).get(error.code or ""):
                error.message, error.params = reworded, None
    return form


@register.filter
def trail(thing: Any) -> list[Any]:
    """The thing, and what it belongs to, outermost first."""
    parents = {Worksheet: "equipment", Equipment: "facility", Facility: "company"}
    return [*trail(getattr(thing, parents.get(type(thing), ""), None)), thing] if thing else []


@register.filter
def fuel_name(fuel: str) -> str:
    return FUELS.get(fuel, fuel)


@register.filter
def age(since: datetime) -> str:
    days = (timezone.now() - since).days
    return "Under a day" if days < 1 else f"{days:,} day{pluralize(days)}"


@register.filter
def facility_pages(_: object) -> list[tuple[str, str]]:
    """The route and the name of each of a facility's pages."""
    return [
        ("facility", "Answer"),
        ("next_steps", "What to do next"),
        ("facility_equipment", "Equipment"),
        ("facility_claims", "What it rests on"),
        ("limits", "Permit limits"),
        ("downloads", "Print and sign"),
    ]


@register.filter
def largest_pollutant(tons: Tons) -> str:
    return largest_in_words(tons, most=1)
