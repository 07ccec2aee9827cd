"""The forms: each one's questions, branches, lines and warnings. No Django.

Every module in `forms/` that defines `FORM` is picked up; nothing else needs to know of it.
"""

import importlib
import pkgutil
from functools import cache

from worksheets.catalog import forms
from worksheets.catalog.base import Form
from worksheets.errors import Refusal


@cache
def all_forms() -> dict[str, Form]:
    """By id; agencies' own forms come before those that are open to all."""
    modules = (importlib.import_module(f"{forms.__name__}.{m.name}") for m in pkgutil.iter_modules(forms.__path__))
    found = sorted((module.FORM for module in modules if hasattr(module, "FORM")), key=lambda f: (not f.agency, f.id))
    return {form.id: form for form in found}


def get_form(form_id: str) -> Form:
    if form_id not in all_forms():
        raise Refusal(f"There is no worksheet “{form_id}”. Choose from: {', '.join(all_forms())}.", "worksheet")
    return all_forms()[form_id]


def form_with_limits() -> Form:
    """The form on which a permit's limit on hours or fuel can be claimed."""
    return next(form for form in all_forms().values() if form.takes_limits and form.burns_fuel)


def forms_of(agency: str) -> list[Form]:
    """The forms that this agency accepts."""
    return [form for form in all_forms().values() if form.agency in (agency, None)]
