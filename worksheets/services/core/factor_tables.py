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
from worksheets.models import Agency, FactorRow, FactorTable, FactorTableVersion, User
from worksheets.services.core import events
from worksheets.services.core.transactions import writing

_published: dict[str, Table] = {}  # by digest; a published version never changes, so this is never stale


def tables_in_force(agency: str | None = None) -> dict[str, Table]:
    """The tables by the id that forms ask for. An agency's own version of an EPA table replaces that table."""
    every = every_table_in_force()
    own = {table.base_id: table for key, table in every.items() if key == f"{table.base_id}{OWN_VERSION}{agency}"}
    return {key: table for key, table in every.items() if key == table.base_id} | own


def every_table_in_force() -> dict[str, Table]:
    """Each table's newest version whose date has come in its agency's time zone.

    If no date has come, the first version is used. An agency's own version of an EPA table is left out until its date,
    since EPA's can be used meanwhile.
    """
    chosen: dict[str, tuple[int, str]] = {}
    versions = FactorTableVersion.objects.filter(published_at__isnull=False).order_by("version")
    rows = list(versions.values_list("pk", "table_id", "effective", "digest", "table__agency__time_zone"))
    todays = {zone: today(zone) for zone in {row[-1] for row in rows}}
    for pk, table, effective, stored_digest, zone in rows:
        if effective <= todays[zone] or (table not in chosen and OWN_VERSION not in table):
            chosen[table] = pk, stored_digest
    return {table: _verified_table(table, pk, stored_digest) for table, (pk, stored_digest) in chosen.items()}


def _verified_table(table_id: str, pk: int, stored_digest: str) -> Table:
    if stored_digest not in _published:
        table = FactorTableVersion.objects.get(pk=pk).as_table()
        _published[table_digest(table)] = table  # by its true digest, which may not be the stored one
    if stored_digest not in _published or _published[stored_digest].id != table_id:
        raise Altered(f"The factor table {table_id}")
    return _published[stored_digest]


def today(zone: str | None) -> date:
    return timezone.localdate(timezone=ZoneInfo(zone or "UTC"))


def table_digest(table: Table) -> str:
    """Blank cells are left out, so that a column added later does not change the digest of an old version."""
    rows = [{column: cell for column, cell in vars(row).items() if cell} for row in table.rows]
    return digest([table.id, table.version, table.title, table.effective, table.source, rows])


def load_agencies() -> None:
    """Add the fixture's agencies that are new. From then on, an agency's administrators own its record."""
    loaded = set(Agency.objects.values_list("pk", flat=True))
    listed = json.loads((assets.FIXTURES / "agencies.json").read_text(encoding="utf-8"))
    Agency.objects.bulk_create(
        [Agency(**agency) for agency in listed if agency["id"] not in loaded], ignore_conflicts=True
    )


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
    stored = FactorTable.objects.filter(pk=table.id).first()
    versions = list(stored.versions.all()) if stored else []  # oldest first
    stored = stored or FactorTable.objects.create(pk=table.id, agency_id=file.agency)
    if stored.agency_id != file.agency:
        raise refuse(f"{table.id} belongs to {stored.agency_id or 'no agency'}.")
    if existing := next((each for each in versions if each.version == table.version), None):
        if existing.digest == table_digest(table):
            return ""
        if existing.published_by_id or not existing.published_at:
            return f"{file.name}: skipped, because the agency has made its own version {table.version}."
        raise refuse(f"version {table.version} is published, and this file differs from it. Add a new version instead.")
    if versions and (cause := _why_it_cannot_follow(table, versions[-1])):
        raise refuse(cause)
    publish_version(stored, table, file.reason)
    return f"{file.name}: loaded version {table.version} of {table.id}."


def publish_version(stored: FactorTable, table: Table, reason: str, user: User | None = None) -> None:
    """Store a version and publish it at once. Call this inside `writing()`."""
    version, its_digest = store_draft_version(stored, table, reason), table_digest(table)
    stored.versions.filter(pk=version.pk).update(digest=its_digest, published_at=timezone.now(), published_by=user)
    action = "factors-published" if user else "factors-loaded"
    events.log(action, user, table=table.id, version=table.version, digest=its_digest)


def _why_it_cannot_follow(table: Table, latest: FactorTableVersion) -> str:
    """Blank if the table can be the next version."""
    if table.version != latest.version + 1 or not latest.published_at:
        return f"version {table.version} does not follow a published version {table.version - 1}."
    if table.effective < latest.effective:
        return f"it would take effect before version {latest.version} does."
    # The forms' formulas are written for these units, and a lost row would silently drop a pollutant.
    for key, unit in latest.rows.values_list("key", "unit"):
        if key not in table.by_key or table.by_key[key].unit != unit:
            return f"row “{key}” must stay, in {unit}. To withdraw a factor, leave its value blank."
    return ""


def store_draft_version(stored: FactorTable, table: Table, reason: str = "") -> FactorTableVersion:
    version = stored.versions.create(
        version=table.version, title=table.title, effective=table.effective, source=table.source, reason=reason
    )
    FactorRow.objects.bulk_create(FactorRow(version=version, position=n, **asdict(r)) for n, r in enumerate(table.rows))
    return version
