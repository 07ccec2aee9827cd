"""Making a data folder and its database ready for use, whether they are empty, current or from an older release."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from filelock import FileLock, Timeout

from worksheets.documents.seals import keys
from worksheets.errors import Refusal, Unavailable
from worksheets.keyfiles import ON_POSTGRESQL, RESTORING, SITE_SECRET, without_their_database
from worksheets.models import Installation, guards
from worksheets.services.accounts import restored_access
from worksheets.services.core import events, factor_tables
from worksheets.services.core.secrets import derived_key, keyring
from worksheets.services.core.transactions import writing

_SETUP_LOCK = 0x70746564
_LONGEST_SETUP = timedelta(minutes=10)
_STILL_SETTING_UP = (
    "Another ptecalc is still migrating or restoring this site. Let it finish, or stop it, and try again."
)


def prepare() -> None:
    with setup_lock():
        require_database()
        migrate()
        _claim_keys()
        if not guards.in_place():
            guards.install()
        if (settings.KEYS_DIR / RESTORING).exists():  # here, so that it is done even if the restore was killed
            restored_access.end_restored_access()
        _note_database()
        factor_tables.load_agencies()
        factor_tables.load_tables()


def has_tables() -> bool:
    """Whether the site has its tables. Asking does not create a SQLite file where there is none."""
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists():
        return False
    return Installation._meta.db_table in connection.introspection.table_names()


def is_claimed() -> bool:
    """Whether the database has been tied to a keys folder, as it is at the end of a first start or a restore."""
    return has_tables() and Installation.objects.exists()


def require_database(**_: object) -> None:
    """Keys are made after the tables, so keys with no tables are those of some other database."""
    if (settings.KEYS_DIR / RESTORING).exists() and not is_claimed():
        raise Refusal(f"A restore into {settings.DATA_DIR} did not finish. Run `ptecalc restore` again.")
    if (settings.KEYS_DIR / SITE_SECRET).exists() and not has_tables():
        cause = "the database that DATABASE_URL names is empty"
        if connection.vendor == "sqlite":
            cause = f"DATABASE_URL is not set, and {connection.settings_dict['NAME']} is missing or empty"
        raise Refusal(without_their_database(settings.KEYS_DIR, cause))


def is_demo() -> bool:
    return has_tables() and Installation.objects.filter(is_demo=True).exists()


def install_seal_key(key: keys.SealKey, agency: str | None) -> None:
    with writing():
        events.log("seal-key-installed", None, agency=agency, certificate=key.fingerprint)
        keyring().install(key, agency)


def make_data_folder() -> None:
    try:
        settings.CACHE_DIR.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        settings.CACHE_DIR.mkdir(exist_ok=True)
    except OSError as error:
        raise Refusal(f"PTECALC_DATA_DIR ({settings.DATA_DIR}) cannot be written: {error.strerror}.") from None


@contextmanager
def setup_lock() -> Iterator[None]:
    """Let one process at a time set up the site. Two commands, or two servers, may start at the same moment."""
    make_data_folder()
    try:
        on_this_server = FileLock(settings.CACHE_DIR / "setup.lock").acquire(_LONGEST_SETUP.total_seconds())
    except Timeout:
        raise Unavailable(_STILL_SETTING_UP) from None
    with on_this_server, _database_setup_lock():
        yield


def migrate(targets: list[tuple[str, str]] | None = None) -> None:
    """Bring the database up to date, or only as far as `targets`, which are the migrations that a backup names."""
    executor = MigrationExecutor(connection)
    known = executor.loader.disk_migrations
    if any(app == "worksheets" and (app, name) not in known for app, name in executor.loader.applied_migrations):
        raise Refusal("This database was made by a newer release of ptecalc. Install that release, or a later one.")
    if targets is not None:
        executor.loader = unsquashed_migrations(connection)
        executor.migrate(targets)
    elif executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def unsquashed_migrations(database: Any = None) -> MigrationLoader:
    """Every migration as it was released. An older backup is at one of the steps that a squashed migration skips."""
    loader = MigrationLoader(database, replace_migrations=False)
    for key, squashed in loader.replacements.items():
        loader.graph.remove_replacement_node(key, squashed.replaces)
    return loader


def applied_migrations() -> list[tuple[str, str]]:
    """The latest migration that has been applied, for each app."""
    loader = unsquashed_migrations(connection)
    applied = loader.applied_migrations.keys() & loader.graph.nodes.keys()
    children = loader.graph.node_map
    return sorted(n for n in applied if not any(c.key in applied and c.key[0] == n[0] for c in children[n].children))


def _claim_keys() -> None:
    if Installation.objects.exists():
        return require_keys()
    if not keyring().path(None).exists():
        keyring().install(keys.generate())
    str(settings.SECRET_KEY)  # made now, so that the keys folder is complete before anyone copies it
    Installation.objects.create(key_check=_key_check())


def _note_database() -> None:
    """Mark the keys of a PostgreSQL site, so that they are never used with a SQLite file that lies beside them."""
    with suppress(OSError):  # the keys may be mounted read-only
        (settings.KEYS_DIR / RESTORING).unlink(missing_ok=True)
        if connection.vendor == "postgresql":
            (settings.KEYS_DIR / ON_POSTGRESQL).touch(mode=0o600)


def require_keys() -> None:
    has_secret = (settings.KEYS_DIR / SITE_SECRET).exists()
    if not has_secret or not Installation.objects.filter(key_check=_key_check()).exists():
        raise Refusal(
            f"The keys in {settings.KEYS_DIR} are missing, or are not this database's. Every server of one site "
            "needs the same keys folder: copy it from the first server, or restore a backup."
        )


def _key_check() -> str:
    return derived_key("key check").hex()


@contextmanager
def _database_setup_lock() -> Iterator[None]:
    """A pooler keeps a lock only for a transaction, and migrations commit, so it is held on a second connection."""
    if connection.vendor != "postgresql":
        yield
        return
    holder, deadline = connection.copy(), time.monotonic() + _LONGEST_SETUP.total_seconds()
    try:
        holder.set_autocommit(False)
        with holder.cursor() as cursor:
            while not cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [_SETUP_LOCK]).fetchone()[0]:
                holder.rollback()  # so that those who wait do not use up the pool
                if time.monotonic() > deadline:
                    raise Unavailable(_STILL_SETTING_UP)
                time.sleep(0.1)
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")  # a restore can take hours
        yield
    finally:
        holder.close()
