"""Loading factor tables from fixtures, and finding the versions in force."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

from django.utils import timezone

from worksheets import assets
from worksheets.calc.factors import OWN_VERSION, Table
from worksheets.catalog.table_files import TableFile, read_table_file
from worksheets.documents.content import digest
from worksheets.errors import Altered, Refusal
from worksheets.models import Agency, FactorRow, FactorTable, FactorTableVersion
from worksheets.services.core import events
from worksheets.services.core.transactions import writing

_published: dict[str, Table] = {}  # by digest; a published version never changes, so this is never stale


def tables_in_force(agency: str | None = None) -> dict[str, Table]:
    """By the id that forms ask for. An agency's own version of an EPA table stands in that table's place."""
    every = every_table_in_force()
    own = {table.base_id: table for key, table in every.items() if key == f"{table.base_id}{OWN_VERSION}{agency}"}
    return {key: table for key, table in every.items() if key == table.base_id} | own


def every_table_in_force() -> dict[str, Table]:
    """For each, the newest version whose date has come in its agency's time zone.

    Until then it is the first version; but an agency's own version waits, since there is EPA's to use.
    """
    chosen: dict[str, tuple[int, str]] = {}
    versions = FactorTableVersion.objects.filter(published_at__isnull=False).order_by("version")
    rows = list(versions.values_list("pk", "table_id", "effective", "digest", "table__agency__time_zone"))
    todays = {zone: today(zone) for zone in {row[-1] for row in rows}}
    for pk, table, effective, content, zone in rows:
        if effective <= todays[zone] or (table not in chosen and OWN_VERSION not in table):
            chosen[table] = pk, content
    return {table: _verified_table(table, pk, content) for table, (pk, content) in chosen.items()}


def _verified_table(table_id: str, pk: int, content: str) -> Table:
    if content not in _published:
        table = FactorTableVersion.objects.get(pk=pk).as_table()
        _published[table_digest(table)] = table  # under its true digest, whatever the database says that is
    if content not in _published or _published[content].id != table_id:
        raise Altered(f"The factor table {table_id}")
    return _published[content]


def today(zone: str | None) -> date:
    return timezone.localdate(timezone=ZoneInfo(zone or "UTC"))


def table_digest(table: Table) -> str:
    """Blank cells are left out, so that a column added later does not change the digest of an old version."""
    rows = [{column: cell for column, cell in vars(row).items() if cell} for row in table.rows]
    return digest([table.id, table.version, table.title, table.effective, table.source, rows])


def load_agencies() -> None:
    """Add any that are new. An agency's administrators own its record from then on."""
    known = set(Agency.objects.values_list("pk", flat=True))
    listed = json.loads((assets.FIXTURES / "agencies.json").read_text(encoding="utf-8"))
    Agency.objects.bulk_create([Agency(**a) for a in listed if a["id"] not in known], ignore_conflicts=True)


def load_tables(paths: Iterable[Path] | None = None) -> list[str]:
    """Insert the versions that are new, and say what was done. One fault in any file, and nothing is loaded."""
    files, faults = [], []
    for path in sorted((assets.FIXTURES / "factors").glob("*.json")) if paths is None else paths:
        try:
            files.append(read_table_file(path))
        except Refusal as fault:
            faults.append(str(fault))
    if faults:
        raise Refusal("\n".join([*faults, "Nothing was loaded."]))
    published = set(FactorTableVersion.objects.values_list("digest", "table__agency"))
    new = sorted(
        (f for f in files if (table_digest(f.table), f.agency) not in published), key=lambda f: f.table.version
    )
    if not new:
        return []
    with writing():
        return [report for file in new if (report := _publish_file(file))]


def _publish_file(file: TableFile) -> str:
    table = file.table

    def refuse(cause: str) -> Refusal:
        return Refusal(f"{file.name}: {cause} Nothing was loaded.")

    if file.agency and not Agency.objects.filter(pk=file.agency).exists():
        raise refuse(f"unknown agency “{file.agency}”.")
    stored, _ = FactorTable.objects.get_or_create(pk=table.id, defaults={"agency_id": file.agency})
    if stored.agency_id != file.agency:
        raise refuse(f"{table.id} belongs to {stored.agency_id or 'no agency'}.")
    if existing := stored.versions.filter(version=table.version).first():
        if existing.digest == table_digest(table):
            return ""
        if existing.published_by_id or not existing.published_at:
            return f"{file.name}: skipped, because the agency has made its own version {table.version}."
        raise refuse(f"version {table.version} is published, and this file differs from it. Add a new version instead.")
    if latest := stored.versions.last():
        if table.version != latest.version + 1 or not latest.published_at:
            raise refuse(f"version {table.version} does not follow a published version {table.version - 1}.")
        if table.effective < latest.effective:
            raise refuse(f"it would take effect before version {latest.version} does.")
        # The forms' formulas are written for these units, and a lost row would silently drop a pollutant.
        for key, unit in latest.rows.values_list("key", "unit"):
            if key not in table.by_key or table.by_key[key].unit != unit:
                raise refuse(f"row “{key}” must stay, in {unit}. To withdraw a factor, leave its value blank.")
    version = store_draft_version(stored, table, file.reason)
    FactorTableVersion.objects.filter(pk=version.pk).update(digest=table_digest(table), published_at=timezone.now())
    events.log("factors-loaded", None, table=table.id, version=table.version, digest=table_digest(table))
    return f"{file.name}: loaded version {table.version} of {table.id}."


def store_draft_version(stored: FactorTable, table: Table, reason: str = "") -> FactorTableVersion:
    """As a version that is not yet published."""
    version = stored.versions.create(
        version=table.version, title=table.title, effective=table.effective, source=table.source, reason=reason
    )
    FactorRow.objects.bulk_create(FactorRow(version=version, position=n, **asdict(r)) for n, r in enumerate(table.rows))
    return version
