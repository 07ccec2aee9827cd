"""Telling a draft's owner that a factor table has a new version, and what that did to the draft's figures."""

from dataclasses import dataclass

from worksheets.calc.factors import Tables, base_table_id
from worksheets.catalog.form import Form, Sheet
from worksheets.models import FactorTableVersion, User, Worksheet
from worksheets.services.core import factor_tables
from worksheets.services.core.comparison import Change, emission_changes
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import workflow


@dataclass(frozen=True)
class FactorChanges:
    versions: list[FactorTableVersion]
    changes: list[Change]


def unseen_factor_changes(worksheet: Worksheet, sheet: Sheet) -> FactorChanges | None:
    """The draft's tables that have a new version since its owner last looked, and the figures that changed."""
    seen = {base_table_id(table_id): (table_id, number) for table_id, number in worksheet.factor_versions.items()}
    last_seen = {table.base_id: seen.get(table.base_id, (table.base_id, 1)) for table in sheet.result.tables}
    changed = [table for table in sheet.result.tables if last_seen[table.base_id] != (table.id, table.version)]
    if not changed or not worksheet.editable:
        return None
    stored, before = FactorTableVersion.objects.get, {}
    for table in changed:
        table_id, number = last_seen[table.base_id]
        before[table.base_id] = stored(table=table_id, version=number).as_table()
    old = worksheet.form.fill(worksheet.answers, {**sheet.tables, **before}, unit=sheet.unit)
    versions = [stored(table=table.id, version=table.version) for table in changed]
    return FactorChanges(versions, emission_changes(old.result.to_json(), sheet.result.to_json()))


def accept_factors(user: User, worksheet: Worksheet) -> None:
    with writing():
        workflow.reread(user, worksheet)
        note_factors_seen(worksheet, factor_tables.tables_in_force(worksheet.agency.pk))
        worksheet.save(update_fields=["factor_versions"])


def note_factors_seen(worksheet: Worksheet, tables: Tables) -> None:
    worksheet.factor_versions = versions_in_use(worksheet.form, tables)


def versions_in_use(form: Form, tables: Tables) -> dict[str, int]:
    """The version of each of the form's tables. First versions are left out, which keeps this short."""
    used = (tables[table_id] for table_id in form.table_ids)
    return {table.id: table.version for table in used if table.version > 1 or table.id != table.base_id}
