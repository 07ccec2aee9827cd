"""A cache in the database that holds signed JSON. Django's own holds pickles, and reading a pickle runs it."""

from datetime import UTC, datetime
from typing import Any

from django.core import signing
from django.core.cache.backends.base import DEFAULT_TIMEOUT
from django.core.cache.backends.db import BaseDatabaseCache
from django.db import connection
from django.utils import timezone

from worksheets.services.core.secrets import derived_key

_NEVER = datetime(9999, 1, 1, tzinfo=UTC)
_ABSENT = object()
_UPSERT = (
    "INSERT INTO {table} (cache_key, value, expires) VALUES (%s, %s, %s) "
    "ON CONFLICT (cache_key) DO UPDATE SET value = excluded.value, expires = excluded.expires"
)


class SignedCache(BaseDatabaseCache):
    """Entries leave only by expiring. Culling live ones would let a flood of requests lift a lockout."""

    _table: str

    def get(self, key: str, default: Any = None, version: int | None = None) -> Any:
        name = self.make_and_validate_key(key, version)
        with connection.cursor() as cursor:
            cursor.execute(self._on_table("SELECT value FROM {table} WHERE cache_key = %s"), [name])
            row = cursor.fetchone()
        if row is None:
            return default
        try:
            expires, value = _signer(name).unsign_object(str(row[0]))
        except signing.BadSignature:
            return default
        return value if expires > timezone.now().timestamp() else default

    def set(self, key: str, value: Any, timeout: Any = DEFAULT_TIMEOUT, version: int | None = None) -> None:
        if not connection.in_atomic_block:  # a transaction would keep every swept row locked until it ends
            self._change("DELETE FROM {table} WHERE expires <= %s", _stored(timezone.now()))
        self._change(_UPSERT, *self._row(key, value, timeout, version))

    def add(self, key: str, value: Any, timeout: Any = DEFAULT_TIMEOUT, version: int | None = None) -> bool:
        """Add the value in one statement, so that only one of two simultaneous callers succeeds.

        A live row that cannot be read still counts as taken: an authenticator code that was used stays used.
        """
        row = self._row(key, value, timeout, version)
        return self._change(_UPSERT + " WHERE {table}.expires <= %s", *row, _stored(timezone.now()))

    def touch(self, key: str, timeout: Any = DEFAULT_TIMEOUT, version: int | None = None) -> bool:
        value = self.get(key, _ABSENT, version)
        if value is not _ABSENT:
            self.set(key, value, timeout, version)
        return value is not _ABSENT

    def delete(self, key: str, version: int | None = None) -> bool:
        return self._change("DELETE FROM {table} WHERE cache_key = %s", self.make_and_validate_key(key, version))

    def clear(self) -> None:
        self._change("DELETE FROM {table}")

    def _row(self, key: str, value: Any, timeout: Any, version: int | None) -> tuple[str, str, Any]:
        name, end = self.make_and_validate_key(key, version), self.get_backend_timeout(timeout)
        expires = _NEVER if end is None else datetime.fromtimestamp(end, UTC)
        return name, _signer(name).sign_object([expires.timestamp(), value]), _stored(expires)

    def _change(self, statement: str, *values: Any) -> bool:
        with connection.cursor() as cursor:
            cursor.execute(self._on_table(statement), values)
            return bool(cursor.rowcount)

    def _on_table(self, statement: str) -> str:
        return statement.format(table=connection.ops.quote_name(self._table))


def _signer(name: str) -> signing.Signer:
    """The signer is salted with the cache key, so that a value cannot be copied to another key."""
    return signing.Signer(key=derived_key("cache").hex(), salt=name)


def _stored(moment: datetime) -> Any:
    return connection.ops.adapt_datetimefield_value(moment)
