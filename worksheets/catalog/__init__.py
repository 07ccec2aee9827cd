"""The forms: each one's questions, branches, lines and warnings. No Django.

Every module in `forms/` that defines `FORM` is picked up; nothing else needs to know of it. The sheets that
agencies define come from `factor_sheets/published.py`.
"""

import importlib
import pkgutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from worksheets.calc.claims import Assumption
from worksheets.catalog import forms
from worksheets.catalog.equipment import Unit
from worksheets.catalog.factor_sheets import published
from worksheets.catalog.factor_sheets.defined_form import DEFINED_SHEET, DefinedForm, SheetOnPaper
from worksheets.catalog.form import SUMMARY, Form
from worksheets.catalog.library import Library
from worksheets.errors import Refusal
from worksheets.text import one_line


@cache
def built_in_forms() -> dict[str, Form]:
    """The forms that are code, by id. Agencies' own forms come before those that are open to all."""
    modules = (importlib.import_module(f"{forms.__name__}.{m.name}") for m in pkgutil.iter_modules(forms.__path__))
    loaded: list[Form] = [module.FORM for module in modules if hasattr(module, "FORM")]
    loaded.sort(key=lambda form: (not form.agency, form.id))
    for form in loaded:
        form.note_other_forms(_EveryForm(loaded))
    return {form.id: form for form in loaded}


@dataclass(frozen=True)
class _EveryForm:
    built_in: Iterable[Form]

    def __iter__(self) -> Iterator[Form]:
        yield from self.built_in
        yield from published.sheets().by_form_id.values()


def all_forms() -> dict[str, Form]:
    """Every form on which a worksheet can be started, by its id. The sheets that agencies define come first."""
    return {**published.sheets().offered, **built_in_forms()}


def forms_that_use(table_id: str) -> list[Form]:
    """These include sheets that have been revised or withdrawn, since worksheets on them remain."""
    return [form for form in _EveryForm(built_in_forms().values()) if table_id in form.table_ids]


def titles_ever_offered(agency: str) -> dict[str, str]:
    """By id, the title of every form that the agency's records can be on. A later revision's has its number."""
    return {
        form.id: form.definition.title_of(form.revision) if isinstance(form, DefinedForm) else form.title
        for form in _EveryForm(built_in_forms().values())
        if form.agency in (agency, None)
    }


def get_form(form_id: str) -> Form:
    """A factor sheet's own id gives the revision in force. With a number, as in “oil-boiler.2”, it gives that one."""
    if form := built_in_forms().get(form_id):
        return form
    sheets = published.sheets()
    if form_id in sheets.by_form_id:
        return sheets.by_form_id[form_id]
    if revision := sheets.in_force.get(form_id):
        if revision.is_withdrawn:
            raise Refusal(f"The agency has withdrawn “{form_id}” from new use.", "worksheet")
        return revision.form
    if first := sheets.by_form_id.get(f"{form_id}.1"):
        raise Refusal(_not_until(form_id, first), "worksheet")
    choices = [*built_in_forms(), *(form.definition.id for form in sheets.offered.values())]
    raise Refusal(f"There is no worksheet “{one_line(form_id)[:60]}”. Choose from: {', '.join(choices)}.", "worksheet")


def why_closed_to_new_drafts(form: Form) -> str:
    """Why no draft may be started on this revision of a factor sheet. Blank if one may, as on any built-in form."""
    revisions = published.sheets().revisions if isinstance(form, DefinedForm) else ()
    revision = next((each for each in revisions if each.form.id == form.id), None)
    if revision and revision.is_withdrawn:
        return f"The agency has withdrawn “{form.title}” ({form.id}) from new use."
    return _not_until(form.id, revision.form) if revision and not revision.has_begun else ""


def _not_until(form_id: str, form: DefinedForm) -> str:
    return f"“{form_id}” cannot be used until {form.definition.effective:%B %d, %Y}."


def revision_in_force(form: Form) -> Form | None:
    """The revision that has replaced this one of a factor sheet, if any has."""
    if not isinstance(form, DefinedForm):
        return None
    in_force = published.sheets().in_force.get(form.definition.id)
    return in_force.form if in_force and in_force.form.revision > form.revision else None


def form_on_paper(content: Mapping[str, Any]) -> Form:
    """What printing needs of a filled form's own. It needs no database, which the processes that make PDFs lack."""
    if sheet := content.get("facts", {}).get(DEFINED_SHEET):
        return SheetOnPaper(content["worksheet"], content["title"], sheet["agency"], sheet["layout"])
    return form_to_print(content["worksheet"])


def form_to_print(form_id: str) -> Form:
    """What a signed record prints on: a worksheet's form, or a facility's summary."""
    return SUMMARY if form_id == SUMMARY.id else get_form(form_id)


def form_with_limits() -> Form:
    """The form on which a permit's limit on hours or fuel can be claimed."""
    return next(form for form in built_in_forms().values() if form.takes_limits and form.burns_fuel)


def product_library() -> Library[Form]:
    return next(form.library for form in built_in_forms().values() if form.library)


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
    is_for_its_kind = (form.id in unit.traits.worksheets or form.kind == unit.kind for form in has)
    if not has or not unit.traits.worksheets or any(is_for_its_kind):
        return None
    message = f"It is recorded as “{unit.traits.label}”, and none of its worksheets is for that."
    return Assumption("no-figures", message, "What does it emit?", unbounded=True)
