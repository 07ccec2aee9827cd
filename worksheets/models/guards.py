"""Database triggers that keep records, published factor tables and published factor sheets as they are.

A check in `save()` would miss `update()`, `loaddata`, an admin site and plain SQL. The triggers are laid after every
migration and not by one, because SQLite drops a table's triggers whenever a migration rebuilds the table.
"""

from collections.abc import Iterator
from typing import Any

from django.core.management.base import CommandError
from django.db import connection, transaction
from django.db.backends.utils import CursorWrapper

from worksheets.models import stamps

MESSAGE = "records and published factor tables cannot be changed"
_PUBLISHED = (
    "EXISTS (SELECT 1 FROM worksheets_factortableversion WHERE id = {}.version_id AND published_at IS NOT NULL)"
)
_AS_SIGNED = "id, worksheet_id, facility_id, number, reference, agency_id, signer_id, signed_at, form_id"
_AS_PUBLISHED = "id, agency_id, name, revision, definition, digest, published_at, published_by_id"
# Foreign keys are checked only at the commit, which leaves time to put another file in a deleted one's place.
_FILE_IN_USE = (
    "EXISTS (SELECT 1 FROM worksheets_copyofrecord WHERE pdf_id = OLD.sha256) "
    "OR EXISTS (SELECT 1 FROM worksheets_attachment WHERE blob_id = OLD.sha256)"
)
_PERMANENT = ("copyofrecord", "correction", "decision", "dispute", "event", "signedattachment", "signeragreement")
# table, statement, and the condition under which it is refused
_RULES = [
    *((table, statement, "TRUE") for table in _PERMANENT for statement in ("UPDATE", "DELETE")),
    ("blob", "UPDATE", "TRUE"),
    ("blob", "DELETE", _FILE_IN_USE),
    ("attachment", "UPDATE OF id, blob_id, name, worksheet_id", "TRUE"),
    ("attachment", "DELETE", "EXISTS (SELECT 1 FROM worksheets_signedattachment WHERE attachment_id = OLD.id)"),
    ("submission", f"UPDATE OF {_AS_SIGNED}", "TRUE"),
    ("submission", "DELETE", "TRUE"),
    ("comment", "UPDATE", "OLD.released"),
    ("comment", "DELETE", "OLD.released"),
    ("factortableversion", "UPDATE", "OLD.published_at IS NOT NULL"),
    ("factortableversion", "DELETE", "OLD.published_at IS NOT NULL"),
    ("factorsheet", f"UPDATE OF {_AS_PUBLISHED}", "OLD.published_at IS NOT NULL"),
    ("factorsheet", "DELETE", "OLD.published_at IS NOT NULL"),
    ("factorrow", "INSERT", _PUBLISHED.format("NEW")),
    ("factorrow", "UPDATE", f"{_PUBLISHED.format('OLD')} OR {_PUBLISHED.format('NEW')}"),
    ("factorrow", "DELETE", _PUBLISHED.format("OLD")),
]


def install(**_: Any) -> None:
    with transaction.atomic(), connection.cursor() as cursor:
        drop_triggers()
        _create_refusing_triggers(cursor)
        _create_stamp_triggers(cursor)


def _create_refusing_triggers(cursor: CursorWrapper) -> None:
    for name, table, statement, condition in list(_triggers()):
        scope = "STATEMENT" if statement == "TRUNCATE" else "ROW"
        start = f"CREATE TRIGGER {name} BEFORE {statement} ON {table} FOR EACH {scope}"
        if connection.vendor == "sqlite":
            cursor.execute(f"{start} WHEN {condition} BEGIN SELECT RAISE(ABORT, '{MESSAGE}'); END")
        else:
            cursor.execute(
                f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF {condition} THEN "
                f"RAISE integrity_constraint_violation USING MESSAGE = '{MESSAGE}'; END IF; "
                f"RETURN {'OLD' if statement == 'DELETE' else 'NEW'}; END $$"
            )
            cursor.execute(f"{start} EXECUTE FUNCTION {name}()")


def _create_stamp_triggers(cursor: CursorWrapper) -> None:
    triggers = _stamp_triggers()
    for name, table, statement, actions in triggers:
        start, body = f"CREATE TRIGGER {name} AFTER {statement} ON {table} FOR EACH ROW", "; ".join(actions)
        if connection.vendor == "sqlite":
            cursor.execute(f"{start} BEGIN {body}; END")
        else:
            cursor.execute(
                f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {body}; RETURN NULL; END $$"
            )
            cursor.execute(f"{start} EXECUTE FUNCTION {name}()")
    if triggers:
        stamps.renew_all()


def _stamp_triggers() -> list[tuple[str, str, str, list[str]]]:
    """The triggers of `stamps`, which come and go with these."""
    if stamps.Stamp._meta.db_table not in connection.introspection.table_names():
        return []
    return [
        (f"ptecalc_guard_stamp_{subject}_{statement.lower()}", f"worksheets_{subject}", statement, actions)
        for subject, statement, actions in stamps.triggers()
    ]


def drop_triggers() -> None:
    """Only a migration or a restore may call this."""
    with connection.cursor() as cursor:
        for name in installed():
            sqlite = connection.vendor == "sqlite"
            cursor.execute(f"DROP TRIGGER {name}" if sqlite else f"DROP FUNCTION IF EXISTS {name}() CASCADE")


def drop_for_migration(plan: list[Any], **_: Any) -> None:
    if any(backwards for _migration, backwards in plan):
        raise CommandError(
            "Migrating backwards would erase records. Nothing was changed. "
            "To go back to an earlier release, restore its backup into an empty site."
        )
    if plan:
        drop_triggers()


def installed() -> set[str]:
    sqlite = "SELECT name FROM sqlite_master WHERE type = 'trigger'"
    with connection.cursor() as cursor:
        cursor.execute(sqlite if connection.vendor == "sqlite" else "SELECT proname FROM pg_proc")
        return {name for (name,) in cursor.fetchall() if name.startswith("ptecalc_guard_")}


def in_place() -> bool:
    if connection.vendor == "sqlite":
        enabled = installed()
    else:
        with connection.cursor() as cursor:  # a function outlives its trigger, and a trigger can be switched off
            cursor.execute("SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A')")
            enabled = {name for (name,) in cursor.fetchall()}
    return enabled >= {name for name, *_ in (*_triggers(names_only=True), *_stamp_triggers())}


def _triggers(*, names_only: bool = False) -> Iterator[tuple[str, str, str, str]]:
    """Each one's name, table, statement and condition. Some conditions are slow to work out, and a name needs none."""
    tables = connection.introspection.table_names()
    for subject, statement, condition in _RULES:
        name, table = f"ptecalc_guard_{subject}", f"worksheets_{subject}"
        if table not in tables:
            continue
        yield f"{name}_{statement.split()[0].lower()}", table, statement, condition
        # Each database has a way of removing rows that fires no DELETE trigger.
        if statement == "DELETE" and connection.vendor == "sqlite":
            displaces = "" if names_only else _displaces(table, condition)
            yield f"{name}_replace", table, "INSERT", f"EXISTS ({displaces})"
            yield f"{name}_displace", table, "UPDATE", f"EXISTS ({displaces} AND kept.rowid != OLD.rowid)"
        elif statement == "DELETE":
            yield f"{name}_truncate", table, "TRUNCATE", "TRUE"


def _displaces(table: str, undeletable: str) -> str:
    """A query for the rows that may not be deleted, and that SQLite's REPLACE would delete to make room for NEW."""
    with connection.cursor() as cursor:
        constraints = connection.introspection.get_constraints(cursor, table).values()
    keys = [
        ["rowid"],
        *(constraint["columns"] for constraint in constraints if constraint["unique"] or constraint["primary_key"]),
    ]
    clashes = [" AND ".join(f'kept."{column}" = NEW."{column}"' for column in key) for key in keys]
    return f"SELECT 1 FROM {table} AS kept WHERE ({' OR '.join(clashes)}) AND ({undeletable.replace('OLD.', 'kept.')})"
