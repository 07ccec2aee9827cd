"""The forms: each one's questions, branches, lines and warnings. No Django.

Every module in `forms/` that defines `FORM` is picked up; nothing else needs to know of it.
"""

import importlib
import pkgutil
from collections.abc import Sequence
from functools import cache

from worksheets.calc.claims import Assumption
from worksheets.catalog import forms
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import SUMMARY, Form, Library
from worksheets.errors import Refusal
from worksheets.text import one_line


@cache
def all_forms() -> dict[str, Form]:
    """Every form, by its id. Agencies' own forms come before those that are open to all."""
    modules = (importlib.import_module(f"{forms.__name__}.{m.name}") for m in pkgutil.iter_modules(forms.__path__))
    loaded: list[Form] = [module.FORM for module in modules if hasattr(module, "FORM")]
    loaded.sort(key=lambda form: (not form.agency, form.id))
    for form in loaded:
        form.note_other_forms(loaded)
    return {form.id: form for form in loaded}


def get_form(form_id: str) -> Form:
    if form_id not in all_forms():
        named = one_line(form_id)[:60]
        raise Refusal(f"There is no worksheet “{named}”. Choose from: {', '.join(all_forms())}.", "worksheet")
    return all_forms()[form_id]


def form_to_print(form_id: str) -> Form:
    """What a signed record prints on: a worksheet's form, or a facility's summary."""
    return SUMMARY if form_id == SUMMARY.id else get_form(form_id)


def form_with_limits() -> Form:
    """The form on which a permit's limit on hours or fuel can be claimed."""
    return next(form for form in all_forms().values() if form.takes_limits and form.burns_fuel)


def product_library() -> Library:
    return next(form.library for form in all_forms().values() if form.library)


def forms_of(agency: str) -> list[Form]:
    """The forms that this agency accepts."""
    return [form for form in all_forms().values() if form.agency in (agency, None)]


def is_covered(unit: Unit, agency: str) -> bool:
    """Whether we have a worksheet for this kind of equipment, on its fuel if it has one."""
    return bool(unit.traits.worksheets) or any(not form.why_not(unit) for form in forms_of(agency) if form.burns_fuel)


def is_for_fugitive_dust(unit: Unit, form: Form | None) -> bool:
    """Whether a worksheet, or the lack of one, is for a road's dust and not for a fuel or another process."""
    kind = unit.traits
    return kind.is_fugitive_dust and (form.id in kind.worksheets if form else not unit.fuel)


def lacks_its_worksheet(unit: Unit, has: Sequence[Form]) -> Assumption | None:
    """An open question if none of the unit's worksheets is for its kind, as when a booth has only its filter's."""
    if not has or not unit.traits.worksheets or any(form.id in unit.traits.worksheets for form in has):
        return None
    message = f"It is recorded as “{unit.traits.label}”, and none of its worksheets is for that."
    return Assumption("no-figures", message, "What does it emit?", unbounded=True)
