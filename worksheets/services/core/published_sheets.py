"""The factor sheets that agencies have published, as the catalog asks for them."""

from worksheets.catalog.factor_sheets.defined_form import DefinedForm
from worksheets.catalog.factor_sheets.definition import SheetDefinition
from worksheets.catalog.factor_sheets.published import PublishedSheets, Revision, form_for
from worksheets.documents.content import digest
from worksheets.errors import Altered
from worksheets.models import FactorSheet
from worksheets.services.core.factor_tables import today

_forms: dict[str, DefinedForm] = {}  # by digest; a published revision never changes, so this is never stale


def load() -> PublishedSheets:
    """This takes one query, and one more for a revision that this process has not met before."""
    stored = FactorSheet.objects.filter(published_at__isnull=False)
    rows = list(stored.values_list("pk", "digest", "withdrawn_at", "agency__time_zone"))
    if unmet := [pk for pk, stored_digest, *_ in rows if stored_digest not in _forms]:
        for sheet in stored.filter(pk__in=unmet):
            form_of(sheet)
    todays = {zone: today(zone) for *_, zone in rows}
    revisions = []
    for _, stored_digest, withdrawn_at, zone in rows:
        form = _forms[stored_digest]
        revisions.append(Revision(form, form.definition.effective <= todays[zone], withdrawn_at is not None))
    return PublishedSheets(revisions)


def form_of(sheet: FactorSheet) -> DefinedForm:
    """The form of a published revision."""
    if sheet.revision is None or sheet_digest(sheet) != sheet.digest:
        raise Altered(f"The form {sheet.name}")
    if sheet.digest not in _forms:
        _forms.setdefault(sheet.digest, form_for(SheetDefinition.from_json(sheet.definition), sheet.revision))
    return _forms[sheet.digest]


def sheet_digest(sheet: FactorSheet) -> str:
    return digest([sheet.agency_id, sheet.name, sheet.revision, sheet.definition])
