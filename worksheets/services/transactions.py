"""One writer at a time, on either database."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import OperationalError, connection, transaction

from worksheets.errors import Unavailable

_WRITE_LOCK = 0x70746563
logger = logging.getLogger(__name__)


@contextmanager
def writing() -> Iterator[None]:
    """A transaction that no other write overlaps, so that what it checks is still true when it commits.

    SQLite's IMMEDIATE mode gives that already; PostgreSQL gets it from an advisory lock. Keep it short: render first.
    """
    try:
        with transaction.atomic():
            if connection.vendor == "postgresql":
                with connection.cursor() as cursor:
                    cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_WRITE_LOCK])
            yield
    except OperationalError as error:
        raise unavailable(error) from error


@contextmanager
def snapshot() -> Iterator[None]:
    """One moment's view of every table, without holding up anyone who writes."""
    with connection.cursor() as cursor:
        if connection.in_atomic_block:
            yield
        elif connection.vendor == "sqlite":
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
        else:
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield


def unavailable(error: Exception) -> Unavailable:
    logger.error("A write failed", exc_info=error)
    full = any(sign in str(error).lower() for sign in ("disk is full", "no space left", "disk i/o", "file too large"))
    cause = "The site's disk is full or failing" if full else "The site's storage is busy or out of reach"
    return Unavailable(
        f"{cause}, so this was not saved. What you saved before is safe. "
        "Try again shortly, and if it fails, tell the site's operator."
    )
