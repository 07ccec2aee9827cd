"""An administrator's draft of a factor sheet. It is kept as typed, right or wrong, until it is published."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from django.utils import timezone
from django.utils.text import slugify

from worksheets.catalog import built_in_forms
from worksheets.catalog.factor_sheets import copies, reader
from worksheets.catalog.factor_sheets.definition import Json, SheetDefinition
from worksheets.catalog.table_files import parse_json
from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.models import Agency, FactorSheet, User
from worksheets.services.agencies import factor_sheets
from worksheets.services.agencies.factor_sheets import Publication
from worksheets.services.core import access, factor_tables
from worksheets.services.core.transactions import writing

MOST_DRAFTS = 50  # for one agency


def start(user: User, agency: Agency, data: Json, *, revises: str = "") -> FactorSheet:
    with writing():
        access.require_staff(user, agency, admin=True)
        if agency.is_other:
            raise Refusal("This stands for every agency that has not joined the site, so it can have no forms.")
        if agency.sheets.filter(published_at=None).count() >= MOST_DRAFTS:
            raise Refusal(f"An agency can have up to {MOST_DRAFTS} drafts. Publish or discard one first.")
        first_table = {"label": "Uncontrolled", "rows": []}
        return agency.sheets.create(name=revises, definition={"tables": [first_table], **data})


def start_copy(user: User, agency: Agency, form_id: str) -> FactorSheet:
    """Start from a built-in form or from any agency's published sheet. The copy needs an id of its own."""
    built_in, sheet = built_in_forms().get(form_id), factor_sheets.revisions_of(form_id).last()
    if built_in and copies.can_be_copied(built_in):
        data = copies.as_a_sheet(built_in, factor_tables.tables_in_force())
    elif sheet:
        data = factor_sheets.current_definition(sheet).to_json()
    else:
        raise Refusal("Choose a form to copy from the list.", "form")
    return start(user, agency, {**data, "id": ""})


def start_revision(user: User, sheet: FactorSheet) -> FactorSheet:
    """If a revision is already being drafted, that draft is used."""
    with writing():
        access.require_staff(user, sheet.agency, admin=True)
        if begun := sheet.agency.sheets.filter(name=sheet.name, published_at=None).first():
            return begun
        newest = factor_sheets.revisions_of(sheet.name).last() or sheet
        return start(user, sheet.agency, factor_sheets.current_definition(newest).to_json(), revises=sheet.name)


def start_from_file(user: User, agency: Agency, name: str, content: bytes) -> FactorSheet:
    """The file may be another site's, so the draft is this agency's whichever one the file names."""
    definition = read_file(name, content)
    is_a_revision = factor_sheets.revisions_of(definition.id).filter(agency=agency).exists()
    return start(user, agency, definition.to_json(), revises=definition.id if is_a_revision else "")


def read_file(name: str, content: bytes) -> SheetDefinition:
    if len(content) > reader.LARGEST_FILE:
        raise Refusal(f"{name} is larger than 1 MB, which no form's file is.")
    return reader.read_definition(parse_json(content, name))


def change(user: User, draft: FactorSheet, edit: Callable[[Json], object]) -> None:
    """`edit` changes the draft's data as it is stored now, so that work on another step is not lost."""
    with writing():
        _reread(user, draft)
        edit(draft.definition)
        draft.updated_at = timezone.now()
        draft.save(update_fields=["definition", "updated_at"])


def discard(user: User, draft: FactorSheet) -> None:
    with writing():
        _reread(user, draft)
        draft.delete()


def as_file(draft: FactorSheet) -> Json:
    """The draft as the reader takes it. Its date is asked for last, and is today until then."""
    fixed_id = {"id": draft.name} if draft.name else {}
    return {**draft.definition, **fixed_id, "agency": draft.agency_id, "effective": draft.agency.today().isoformat()}


def why_id_cannot_be_used(sheet_id: str, agency: Agency) -> str:
    """For a new sheet; blank if it can."""
    if factor_sheets.revisions_of(sheet_id).filter(agency=agency).exists():
        return f"You already have a form with the id “{sheet_id}”. Choose another, or revise that form."
    return factor_sheets.why_id_is_taken(sheet_id, agency.pk)


def free_id(title: str, agency: Agency) -> str:
    """An id made from the title, which no form has."""
    words = "-".join(slugify(title).replace("_", "-").replace("-", " ").split())
    stem = (words if words[:1].isalpha() else f"form-{words}")[: reader.LONGEST["id"] - 4].rstrip("-")
    candidate, number = stem, 1
    while why_id_cannot_be_used(candidate, agency):
        number += 1
        candidate = f"{stem}-{number}"
    return candidate


def earliest_date(draft: FactorSheet) -> date:
    newest = factor_sheets.revisions_of(draft.name).last()
    return max([draft.agency.today(), *([factor_sheets.current_definition(newest).effective] if newest else [])])


def publish(user: User, draft: FactorSheet, shown: str, effective: date) -> Publication:
    """`shown` is the digest of the draft that the administrator looked at."""
    definition = replace(reader.read_definition(as_file(draft)), effective=effective)
    factor_sheets.require_sound(definition)
    checked = digest(draft.definition)
    with writing():
        _reread(user, draft)
        if {shown, checked} != {digest(draft.definition)}:
            raise Refusal("The draft was changed after this page was opened. Check it again.")
        if effective < (earliest := earliest_date(draft)):
            raise Refusal(f"Choose {earliest:%B %d, %Y} or later: a form cannot reach into the past.", "effective")
        if not draft.name and (cause := why_id_cannot_be_used(definition.id, draft.agency)):
            raise Refusal(f"{cause} The id is on the first step.")
        publication = factor_sheets.publish(user, definition)
        draft.delete()
    return publication


def _reread(user: User, draft: FactorSheet) -> None:
    access.require_staff(user, draft.agency, admin=True)
    stored = FactorSheet.objects.filter(pk=draft.pk, published_at=None).first()
    if stored is None:
        raise Refusal("This draft has just been published or discarded.")
    draft.definition = stored.definition
