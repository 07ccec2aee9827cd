"""SQLite makes a database wherever it finds none. Beside a site's keys, that would be an empty twin of the site."""

import sqlite3
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db.backends.sqlite3 import base

from worksheets.keyfiles import ON_POSTGRESQL, SITE_SECRET, without_their_database


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        keys, file = settings.KEYS_DIR, Path(self.settings_dict["NAME"])
        if (keys / ON_POSTGRESQL).exists():
            cause = f"DATABASE_URL is not set, and the file {ON_POSTGRESQL} among them shows that it is on PostgreSQL"
            raise ImproperlyConfigured(without_their_database(keys, cause))
        if (keys / SITE_SECRET).exists() and not file.exists():
            raise ImproperlyConfigured(without_their_database(keys, f"DATABASE_URL is not set, and {file} is missing"))
        if not file.parent.is_dir():  # our own commands make it first, but Django's do not
            raise sqlite3.OperationalError(f"There is no site in {file.parent}. Check PTECALC_DATA_DIR.")
        return super().get_new_connection(conn_params)
