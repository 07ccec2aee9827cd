"""Publishing an agency's factor sheet, revising it and withdrawing it."""

from dataclasses import dataclass, replace
from html import escape
from json import dumps

from django.db.models import QuerySet
from django.utils import timezone

from worksheets.calc.factors import Table
from worksheets.catalog import built_in_forms
from worksheets.catalog.factor_sheets import published
from worksheets.catalog.factor_sheets.checks import Trial
from worksheets.catalog.factor_sheets.definition import SheetDefinition
from worksheets.catalog.factor_sheets.reader import refusal_for
from worksheets.catalog.form import SUMMARY
from worksheets.documents.pdf import rendering
from worksheets.errors import Fault, Refusal
from worksheets.models import Agency, FactorSheet, FactorTable, User
from worksheets.services.agencies import factor_versions
from worksheets.services.core import access, events, factor_tables, published_sheets
from worksheets.services.core.transactions import writing

MOST_SHEETS = 500  # revisions, for one agency


@dataclass(frozen=True)
class Publication:
    sheet: FactorSheet  # its newest revision
    report: str


def revisions_of(name: str) -> QuerySet[FactorSheet]:
    return FactorSheet.objects.filter(name=name, published_at__isnull=False)


def newest_revisions(agency: Agency) -> list[FactorSheet]:
    return list({sheet.name: sheet for sheet in agency.sheets.filter(published_at__isnull=False)}.values())


def current_definition(sheet: FactorSheet) -> SheetDefinition:
    """A revision with the newest version of each of its tables. This is what its file holds."""
    definition, tables = published_sheets.form_of(sheet).definition, _newest_tables(sheet)
    if all(table.version == 1 for table in tables):
        return definition
    definition = replace(definition.with_factors(tables), effective=max(table.effective for table in tables))
    return trial_of(definition).with_examples_that_hold()


def _newest_tables(sheet: FactorSheet) -> list[Table]:
    table_ids = published_sheets.form_of(sheet).table_ids
    return [factor_versions.latest_version(FactorTable(pk=table_id)).as_table() for table_id in table_ids]


def trial_of(definition: SheetDefinition) -> Trial:
    return Trial(definition, factor_tables.tables_in_force(definition.agency))


def why_id_is_taken(sheet_id: str, agency_id: str) -> str:
    """Blank if the agency may publish under this id."""
    if sheet_id in (*built_in_forms(), SUMMARY.id):
        return f"“{sheet_id}” is the id of a built-in form. Choose another."
    if revisions_of(sheet_id).exclude(agency=agency_id).exists():
        return f"Another agency has a form with the id “{sheet_id}”. Choose another."
    return ""


def require_sound(definition: SheetDefinition) -> None:
    """Refuse a definition whose examples do not come out, or that no PDF could print. Call this outside `writing()`."""
    if faults := trial_of(definition).faults():
        raise refusal_for(faults)
    text = dumps(definition.to_json(), ensure_ascii=False)
    if unusual := sorted(character for character in set(text) if character > "ÿ"):
        rendering.render(f"<p>{escape(' '.join(unusual))}</p>")  # this refuses a character that no font has


def add_form(definition: SheetDefinition) -> Publication:
    """Publish a sheet for the site's operator, whose file may bear any date."""
    require_sound(definition)
    with writing():
        return publish(None, definition)


def publish(user: User | None, definition: SheetDefinition) -> Publication:
    """Store a new sheet, a revision, or only new versions of its tables. Call this inside `writing()`."""
    agency = Agency.objects.filter(pk=definition.agency).first()
    if agency is None or agency.is_other:
        choices = ", ".join(each.pk for each in Agency.objects.order_by("pk") if not each.is_other)
        raise refusal_for([Fault(f"There is no agency “{definition.agency}”. Choose from: {choices}.", "agency")])
    if cause := why_id_is_taken(definition.id, agency.pk):
        raise refusal_for([Fault(cause, "id")])
    newest = revisions_of(definition.id).last()
    if newest is None:
        return _publish_revision(user, agency, definition, 1)
    current = current_definition(newest)
    if definition in (published_sheets.form_of(newest).definition, current):
        withdrawn = " It is withdrawn from new use." if newest.withdrawn_at else ""
        return Publication(newest, f"Nothing new: this is already published as {definition.id}.{withdrawn}")
    if definition.effective < current.effective:
        raise Refusal(f"Choose {current.effective:%B %d, %Y} or later, when the form last changed.", "effective")
    if changes_only_factors(newest, definition):
        return _publish_factors(user, newest, definition)
    return _publish_revision(user, agency, definition, (newest.revision or 0) + 1)


def changes_only_factors(newest: FactorSheet, definition: SheetDefinition) -> bool:
    """Whether to publish this as new versions of a sheet's tables. A withdrawn sheet comes back as a revision."""
    return not newest.withdrawn_at and current_definition(newest).differs_only_in_factors(definition)


def _publish_revision(user: User | None, agency: Agency, definition: SheetDefinition, revision: int) -> Publication:
    if agency.sheets.filter(published_at__isnull=False).count() >= MOST_SHEETS:
        raise Refusal(f"An agency can publish up to {MOST_SHEETS} forms and revisions, and {agency} has that many.")
    if taken := FactorTable.objects.filter(pk__in=definition.table_ids(revision)).first():
        raise refusal_for([Fault(f"There is already a factor table {taken.pk}. Choose another id.", "id")])
    sheet = FactorSheet(agency=agency, name=definition.id, revision=revision, published_by=user)
    sheet.definition, sheet.published_at = definition.to_json(to_store=True), timezone.now()
    sheet.digest = published_sheets.sheet_digest(sheet)
    sheet.save()
    for table in definition.factor_tables(revision):
        stored = FactorTable.objects.create(pk=table.id, agency=agency)
        factor_tables.publish_version(stored, table, "As first published with its form.", user)
    events.log("sheet-published", user, sheet=sheet.name, revision=revision, digest=sheet.digest)
    published.forget()
    what = definition.id if revision == 1 else f"Revision {revision} of {definition.id}"
    return Publication(sheet, f"{what} is published, for use from {definition.effective:%B %d, %Y}.")


def _publish_factors(user: User | None, sheet: FactorSheet, definition: SheetDefinition) -> Publication:
    changed = [
        replace(table, version=table.version + 1, effective=definition.effective, rows=new.rows)
        for table, new in zip(_newest_tables(sheet), definition.tables, strict=True)
        if table.rows != new.rows
    ]
    for table in changed:
        stored = FactorTable.objects.get(pk=table.id)
        if factor_versions.draft_of(stored):
            raise Refusal(f"A new version of “{table.title}” is being drafted. Publish or discard that first.")
        factor_tables.publish_version(stored, table, "The agency revised its form's factors.", user)
    if not changed:
        return Publication(sheet, f"Nothing new: {definition.id} is already published, and only the date differs.")
    versions = ", ".join(f"version {table.version} of {table.id}" for table in changed)
    return Publication(sheet, f"Only factors differ, so this is published as {versions}.")


def set_withdrawn(user: User, sheet: FactorSheet, withdrawn: bool) -> None:
    """Stop offering a sheet, or offer it again. Worksheets that were started on it can still be finished."""
    with writing():
        access.require_staff(user, sheet.agency, admin=True)
        changing = revisions_of(sheet.name).filter(withdrawn_at__isnull=withdrawn)
        if revisions := list(changing.values_list("revision", flat=True)):
            changing.update(withdrawn_at=timezone.now() if withdrawn else None)
            events.log("sheet-withdrawn" if withdrawn else "sheet-offered", user, sheet=sheet.name, revisions=revisions)
    published.forget()
