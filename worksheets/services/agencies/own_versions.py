"""An agency's own version of an EPA table. Once begun, it is drafted and published like any table of the agency's."""

from dataclasses import replace
from decimal import Decimal

from worksheets.calc.factors import OWN_VERSION, Table, base_table_id
from worksheets.calc.worst_year import WHOLE_YEAR
from worksheets.catalog.epa import EMERGENCY_HOURS
from worksheets.errors import Refusal
from worksheets.models import Agency, FactorTable, FactorTableVersion, User
from worksheets.services.core import access, factor_tables
from worksheets.services.core.transactions import writing


def allows_own_version(table_id: str) -> bool:
    return table_id.startswith("epa-") and table_id == base_table_id(table_id)


def agencies_that_may_make_own_version(user: User, table_id: str) -> list[Agency]:
    return list(access.administered_agencies(user)) if allows_own_version(table_id) else []


def start_own_version(user: User, agency: Agency, table_id: str) -> FactorTable:
    """Make the agency's own table, which changes nothing until a version of it is published."""
    with writing():
        access.require_staff(user, agency, admin=True)
        if not allows_own_version(table_id) or not FactorTable.objects.filter(pk=table_id, agency=None).exists():
            raise Refusal("An agency can have its own version only of one of EPA's tables.")
        return FactorTable.objects.get_or_create(pk=f"{table_id}{OWN_VERSION}{agency.pk}", agency=agency)[0]


def epa_version(table: FactorTable) -> FactorTableVersion:
    """The version in force of the EPA table that this table replaces."""
    in_force = factor_tables.tables_in_force()[base_table_id(table.pk)]
    return FactorTableVersion.objects.get(table=in_force.id, version=in_force.version)


def first_draft(table: FactorTable, source: str) -> Table:
    epas = epa_version(table).as_table()
    return replace(epas, id=table.pk, version=1, title=f"{epas.title}: the version of {table.agency}", source=source)


def check_and_cite_changes(draft: FactorTableVersion) -> None:
    """Refuse figures that the forms could not use, and cite the agency's source for each figure that it changed.

    Call this inside `writing()`.
    """
    epas = epa_version(draft.table).as_table()
    if draft.source == epas.source:
        raise Refusal(
            "Name the rule or decision that the agency's figures come from, in place of EPA's source.", "source"
        )
    for row in draft.as_table().rows:
        was = epas.by_key[row.key]
        if was.printed and not row.printed:
            raise Refusal(f"{row.label}: give a figure. An agency can change one of EPA's, but not withdraw it.")
        if epas.id == EMERGENCY_HOURS and not 0 < Decimal(row.value) <= WHOLE_YEAR:
            raise Refusal(f"{row.label}: give more than 0 hours, and no more than {WHOLE_YEAR:,}.")
        if row.printed != was.printed and row.reference == was.reference:
            # Our doubt was about EPA's figure.
            no_doubt = {"note": "", "alternative": ""} if row.note == was.note else {}
            draft.rows.filter(key=row.key).update(reference=draft.source, **no_doubt)
