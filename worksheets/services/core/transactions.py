"""One writer at a time, on either database."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from datetime import timedelta

from django.db import InternalError, OperationalError, connection, transaction

from worksheets.errors import Refusal, Unavailable
from worksheets.services.core import storage_health

_WRITE_LOCK = 0x70746563
_LONGEST_WAIT = timedelta(seconds=20)  # importing the largest equipment list holds the lock for a part of this
_LONGEST_IDLE = timedelta(seconds=60)  # PostgreSQL then ends the holder, whose process is frozen or cut off
# Waiting writes must not take all of a worker's threads, or no page loads and the health check goes unanswered.
# So only some wait the longest, and once a wait has run out, the next are brief.
_PATIENT_THREADS, _CROWDED_WAIT = threading.Semaphore(6), timedelta(seconds=4)
_BRIEF_WAIT, _STALL_REMEMBERED = timedelta(seconds=0.2), timedelta(seconds=60)
_LOCK_NOT_AVAILABLE, _IDLE_TOO_LONG, _READ_ONLY = "55P03", "25P03", "25006"  # PostgreSQL's error codes
logger = logging.getLogger(__name__)
_stalled_until = 0.0
_refusal: ContextVar[Refusal | None] = ContextVar("refusal", default=None)


@contextmanager
def writing() -> Iterator[None]:
    """A transaction that no other write overlaps, so that what it checks is still true when it commits.

    SQLite's IMMEDIATE mode gives that already; PostgreSQL gets it from an advisory lock. Keep it short: render first.
    """
    global _stalled_until
    if refusal := _refusal.get():
        raise refusal
    locked = _sqlite_lock if connection.vendor == "sqlite" else _postgresql_lock
    try:
        with ExitStack() as holding:
            with _allowed_wait() as wait:
                holding.enter_context(locked(wait))
            _stalled_until = 0.0
            storage_health.TIMING_OUT.forget()
            # Only a transaction that stores something shows that writes work again.
            changes_before = _change_mark() if storage_health.FAILING.is_recent() else None
            yield
            is_watched = changes_before is not None and not connection.needs_rollback
            has_recovered = is_watched and _change_mark() != changes_before
        if has_recovered:
            storage_health.FAILING.forget()
    except OperationalError as error:
        if _is_a_lock_timeout(error):
            _stalled_until = time.monotonic() + _STALL_REMEMBERED.total_seconds()
        raise unavailable(error) from error
    except InternalError as error:
        if _driver_error_code(error) not in (_IDLE_TOO_LONG, _READ_ONLY):
            raise
        raise unavailable(error) from error


def _change_mark() -> int:
    """A number that is different once this transaction has written something."""
    if connection.vendor == "sqlite":
        return int(connection.connection.total_changes)
    with connection.connection.cursor() as cursor:
        return int(cursor.execute("SELECT coalesce(txid_current_if_assigned(), 0)").fetchone()[0])


def _is_a_lock_timeout(error: Exception) -> bool:
    return _driver_error_code(error) in (_LOCK_NOT_AVAILABLE, "SQLITE_BUSY")


def is_stalled() -> bool:
    """Whether this process's last write, a moment ago, gave up waiting for the lock."""
    return time.monotonic() < _stalled_until


@contextmanager
def refusing_writes(refusal: Refusal) -> Iterator[None]:
    """Every `writing()` inside raises this, which a page then shows beside what the person typed."""
    before = _refusal.set(refusal)
    try:
        yield
    finally:
        _refusal.reset(before)


@contextmanager
def _allowed_wait() -> Iterator[timedelta]:
    """How long this thread may wait for the lock."""
    if is_stalled():
        yield _BRIEF_WAIT
    elif not _PATIENT_THREADS.acquire(blocking=False):
        yield _CROWDED_WAIT
    else:
        try:
            yield _LONGEST_WAIT
        finally:
            _PATIENT_THREADS.release()


@contextmanager
def _sqlite_lock(wait: timedelta) -> Iterator[None]:
    connection.ensure_connection()
    driver, usual = connection.connection, timedelta(seconds=connection.settings_dict["OPTIONS"]["timeout"])
    driver.execute(f"PRAGMA busy_timeout = {_milliseconds(wait)}")
    try:
        with transaction.atomic():
            yield
    finally:
        if connection.connection is driver:  # a rollback that fails closes it
            driver.execute(f"PRAGMA busy_timeout = {_milliseconds(usual)}")


@contextmanager
def _postgresql_lock(wait: timedelta) -> Iterator[None]:
    """SET LOCAL and this kind of lock both end with the transaction, so they are safe behind a pooler."""
    timeouts = f"SET LOCAL lock_timeout = {_milliseconds(wait)};"
    if not connection.in_atomic_block:  # an enclosing transaction is not ours to end
        timeouts += f"SET LOCAL idle_in_transaction_session_timeout = {_milliseconds(_LONGEST_IDLE)};"
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute(f"{timeouts} SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
        yield


def _milliseconds(span: timedelta) -> int:
    return span // timedelta(milliseconds=1)


def _driver_error_code(error: Exception) -> str:
    """The driver's name for what went wrong."""
    return getattr(error.__cause__, "sqlstate", "") or getattr(error.__cause__, "sqlite_errorname", "")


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
    if _is_a_lock_timeout(error):
        storage_health.TIMING_OUT.note()
    elif _driver_error_code(error) != _IDLE_TOO_LONG:
        storage_health.note_failed_write()
    full = any(sign in str(error).lower() for sign in ("disk is full", "no space left", "disk i/o", "file too large"))
    cause = "The site's disk is full or failing" if full else "The site's storage is busy or out of reach"
    return Unavailable(
        f"{cause}, so this was not saved. What you saved before is safe. "
        "Try again shortly, and if it fails, tell the site's operator."
    )
