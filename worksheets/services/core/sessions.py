"""Sessions stored under a hash of their cookie. Django stores the cookie itself, for any reader of the table to use."""

import hashlib
from typing import Any

from django.contrib.sessions.backends import db
from django.utils import timezone


class SessionStore(db.SessionStore):
    _session_key: str | None

    @property
    def key_salt(self) -> str:
        """The data is signed for this session alone, so that it cannot be copied into another."""
        return f"ptecalc.session.{self.session_key}"

    def load(self) -> dict[str, Any]:
        live = self.model.objects.filter(expire_date__gt=timezone.now())
        row = live.filter(session_key=_row_key(self.session_key or "")).first()
        if row is None:
            self._session_key = None
            return {}
        return self.decode(row.session_data)

    def exists(self, session_key: str) -> bool:
        return super().exists(_row_key(session_key or ""))

    def create_model_instance(self, data: dict[str, Any]) -> Any:
        row = super().create_model_instance(data)
        row.session_key = _row_key(row.session_key)
        return row

    def delete(self, session_key: str | None = None) -> None:
        if cookie := session_key or self.session_key:
            super().delete(_row_key(cookie))


def _row_key(cookie: str) -> str:
    return hashlib.blake2b(cookie.encode(errors="replace"), digest_size=20).hexdigest()  # the column holds 40
