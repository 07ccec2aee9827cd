"""PostgreSQL, with nothing kept in the session, which a pooler in transaction mode hands to someone else."""

from typing import Any

from django.db.backends.postgresql import base


class DatabaseWrapper(base.DatabaseWrapper):
    def chunked_cursor(self) -> Any:
        """A server-side cursor only inside a transaction. Turning them all off would read a backup into memory."""
        return super().chunked_cursor() if self.in_atomic_block else self.cursor()
