"""Database triggers that keep records and published factor tables as they are.

A check in `save()` would miss `update()`, `loaddata`, an admin site and plain SQL. The triggers are laid after every
migration and not by one, because SQLite drops a table's triggers whenever a migration rebuilds the table.
"""

from collections.abc import Iterator
from typing import Any

from django.db import connection, transaction

MESSAGE = "records and published factor tables cannot be changed"
_PUBLISHED = (
    "EXISTS (SELECT 1 FROM worksheets_factortableversion WHERE id = {}.version_id AND published_at IS NOT NULL)"
)
_AS_SIGNED = "worksheet_id, number, reference, agency_id, signer_id, signed_at, form_id"
_PERMANENT = ("copyofrecord", "decision", "dispute", "event", "signedattachment", "signeragreement")
# table, statement, and the condition under which it is refused
_RULES = [
    *((table, statement, "TRUE") for table in _PERMANENT for statement in ("UPDATE", "DELETE")),
    ("blob", "UPDATE", "TRUE"),
    ("attachment", "UPDATE OF blob_id, name, worksheet_id", "TRUE"),
    ("submission", f"UPDATE OF {_AS_SIGNED}", "TRUE"),
    ("submission", "DELETE", "TRUE"),
    ("comment", "UPDATE", "OLD.released"),
    ("comment", "DELETE", "OLD.released"),
    ("factortableversion", "UPDATE", "OLD.published_at IS NOT NULL"),
    ("factortableversion", "DELETE", "OLD.published_at IS NOT NULL"),
    ("factorrow", "INSERT", _PUBLISHED.format("NEW")),
    ("factorrow", "UPDATE", f"{_PUBLISHED.format('OLD')} OR {_PUBLISHED.format('NEW')}"),
    ("factorrow", "DELETE", _PUBLISHED.format("OLD")),
]


def install(**_: Any) -> None:
    with transaction.atomic(), connection.cursor() as cursor:
        lift()
        for name, table, statement, condition in _triggers():
            start = f"CREATE TRIGGER {name} BEFORE {statement} ON {table} FOR EACH ROW"
            if connection.vendor == "sqlite":
                cursor.execute(f"{start} WHEN {condition} BEGIN SELECT RAISE(ABORT, '{MESSAGE}'); END")
            else:
                cursor.execute(
                    f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF {condition} THEN "
                    f"RAISE integrity_constraint_violation USING MESSAGE = '{MESSAGE}'; END IF; "
                    f"RETURN {'OLD' if statement == 'DELETE' else 'NEW'}; END $$"
                )
                cursor.execute(f"{start} EXECUTE FUNCTION {name}()")


def lift() -> None:
    """For migrations and restores only."""
    with connection.cursor() as cursor:
        for name in installed():
            sqlite = connection.vendor == "sqlite"
            cursor.execute(f"DROP TRIGGER {name}" if sqlite else f"DROP FUNCTION IF EXISTS {name}() CASCADE")


def lift_for_migration(plan: list[Any], **_: Any) -> None:
    if plan:
        lift()


def installed() -> set[str]:
    sqlite = "SELECT name FROM sqlite_master WHERE type = 'trigger'"
    with connection.cursor() as cursor:
        cursor.execute(sqlite if connection.vendor == "sqlite" else "SELECT proname FROM pg_proc")
        return {name for (name,) in cursor.fetchall() if name.startswith("ptecalc_guard_")}


def in_place() -> bool:
    return installed() >= {name for name, *_ in _triggers()}


def _triggers() -> Iterator[tuple[str, str, str, str]]:
    tables = connection.introspection.table_names()
    for table, statement, condition in _RULES:
        if f"worksheets_{table}" in tables:
            yield f"ptecalc_guard_{table}_{statement.split()[0].lower()}", f"worksheets_{table}", statement, condition
