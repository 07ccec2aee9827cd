"""The whole site in one file, and back again, on either database.

    manifest.json          the format, the migrations that the data is at, and the SHA-256 of every other member
    tables/<model>.jsonl   a line of field names, then a line for each row
    files/<sha256>         PDFs and attachments
    keys/...               the keys folder

Rows are read and written through the models as they were at those migrations, so a later release can restore them.
"""

import hashlib
import itertools
import json
import os
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.utils import timezone

from worksheets.errors import Altered, Refusal
from worksheets.keyfiles import RESTORING, SESSION_SECRET, new_secret, write_whole
from worksheets.models import guards
from worksheets.services.core.transactions import snapshot
from worksheets.services.operations import installation

FORMAT = 1
APPS = ("worksheets", "account", "mfa")  # sessions and the cache are left behind: people sign in again
_LEFT_BEHIND = {"worksheets.job", "worksheets.jobpart", "worksheets.stamp"}  # they hold nothing that is not made again
_MEMBER = re.compile(r"tables/\w+\.\w+\.jsonl|files/[0-9a-f]{64}|keys/(certificates/)?\w[\w.-]*")
Node = tuple[str, str]


def back_up(target: Path) -> dict[str, int]:
    """Safe while the site is in use. Returns the number of rows of each table."""
    installation.require_database()
    if not installation.has_tables():
        raise Refusal(f"There is no site in {settings.DATA_DIR} to back up. Check PTECALC_DATA_DIR.")
    installation.require_keys()
    if not target.parent.is_dir():
        raise Refusal(f"The folder {target.parent} does not exist.")
    handle, name = tempfile.mkstemp(dir=target.parent, prefix=".")  # readable by its owner alone
    try:
        with os.fdopen(handle, "wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive, snapshot():
                counts = _write_archive(archive)
            file.flush()
            os.fsync(file.fileno())
        Path(name).replace(target)
    finally:
        Path(name).unlink(missing_ok=True)
    return counts


def _write_archive(archive: zipfile.ZipFile) -> dict[str, int]:
    hashes, counts = {}, {}

    def add(name: str, chunks: Iterable[bytes]) -> None:
        if not _MEMBER.fullmatch(name):
            raise Altered(f"The name {name!r}")
        digest = hashlib.sha256()
        with archive.open(name, "w", force_zip64=True) as member:
            for chunk in chunks:
                digest.update(chunk)
                member.write(chunk)
        hashes[name] = digest.hexdigest()

    def line(row: Iterable[Any]) -> bytes:
        return json.dumps(list(row), default=str).encode() + b"\n"  # str() keeps a time's microseconds

    applied = installation.applied_migrations()
    for model in _models(applied):
        label, names = model._meta.label_lower, [field.attname for field in model._meta.concrete_fields]
        rows, counts[label] = model._base_manager.order_by("pk"), model._base_manager.count()
        if label == "worksheets.blob":
            for sha256, content in rows.values_list("pk", "content").iterator(4):
                add(f"files/{sha256}", [bytes(content)])
        else:
            add(f"tables/{label}.jsonl", map(line, itertools.chain([names], rows.values_list(*names).iterator(200))))
    for path in sorted(settings.KEYS_DIR.rglob("*")):  # after the rows, so that every key that sealed one is here
        if path.is_file() and _MEMBER.fullmatch(name := f"keys/{path.relative_to(settings.KEYS_DIR).as_posix()}"):
            add(name, [path.read_bytes()])
    manifest = {"format": FORMAT, "made_at": timezone.now().isoformat(), "migrations": applied, "sha256": hashes}
    archive.writestr("manifest.json", json.dumps(manifest, indent=1))
    return counts


def restore(source: Path) -> None:
    """Restore a backup into an empty site. The whole file is checked before anything is written."""
    with source.open("rb") as file:
        try:
            archive = zipfile.ZipFile(file)
            applied = _check_archive(archive)
        except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError, OSError):
            raise Refusal(f"{source.name} is damaged, or is not a ptecalc backup. Nothing was written.") from None
        _require_empty()
        with installation.setup_lock():
            _require_empty()
            shutil.rmtree(settings.KEYS_DIR, ignore_errors=True)  # all that can be there is from a restore that died
            installation.migrate(applied)
            try:
                write_whole(settings.KEYS_DIR / RESTORING, b"")  # or keys and empty tables would pass for a first start
                _load_archive(archive, applied)
            except BaseException:
                shutil.rmtree(settings.KEYS_DIR, ignore_errors=True)  # so that it can be tried again
                raise
    installation.prepare()


def time_of_backup(source: Path) -> datetime:
    with zipfile.ZipFile(source) as archive:
        return datetime.fromisoformat(json.loads(archive.read("manifest.json"))["made_at"])


def _check_archive(archive: zipfile.ZipFile) -> list[Node]:
    manifest = json.loads(archive.read("manifest.json"))
    applied = [(app, name) for app, name in manifest["migrations"]]
    if manifest["format"] > FORMAT or not set(applied) <= installation.unsquashed_migrations().graph.nodes.keys():
        raise Refusal("This backup was made by a newer release of ptecalc. Install that release, or a later one.")
    required = {"keys/site.secret", *(f"tables/{model._meta.label_lower}.jsonl" for model in _models(applied))}
    required.discard("tables/worksheets.blob.jsonl")  # its rows are under files/
    listed = manifest["sha256"]
    if sorted(archive.namelist()) != sorted([*listed, "manifest.json"]) or not required <= set(listed):
        raise ValueError("members are missing or extra")
    for name, expected in listed.items():
        with archive.open(name) as member:
            digest = hashlib.sha256()
            while chunk := member.read(1 << 20):
                digest.update(chunk)
        if digest.hexdigest() != expected or not _MEMBER.fullmatch(name):
            raise ValueError("a member differs")
    return applied


def _require_empty() -> None:
    ours = {"cache", "lost+found", "site.sqlite3", "site.sqlite3-wal", "site.sqlite3-shm"}
    if (settings.KEYS_DIR / RESTORING).exists():
        ours.add(settings.KEYS_DIR.name)
    if settings.DATA_DIR.is_dir() and any(path.name not in ours for path in settings.DATA_DIR.iterdir()):
        raise Refusal(f"{settings.DATA_DIR} already holds data. Set PTECALC_DATA_DIR to an empty folder.")
    if installation.is_claimed():
        raise Refusal("The database already holds data. Restore into an empty one.")


def _load_archive(archive: zipfile.ZipFile, applied: list[Node]) -> None:
    tables = _models(applied)
    guards.drop_triggers()
    with transaction.atomic(), connection.cursor() as cursor:  # foreign keys are checked when it commits
        for model in tables:
            if model._meta.label_lower == "worksheets.blob":
                for name in _names_in(archive, "files/"):
                    model._base_manager.create(sha256=name.removeprefix("files/"), content=archive.read(name))
            else:
                _load_table(archive, model)
        for statement in connection.ops.sequence_reset_sql(no_style(), tables):
            cursor.execute(statement)
        for name in _names_in(archive, "keys/"):
            write_whole(settings.KEYS_DIR / name.removeprefix("keys/"), archive.read(name))
        write_whole(settings.KEYS_DIR / SESSION_SECRET, new_secret())  # or a reset link that was used would work again


def _names_in(archive: zipfile.ZipFile, folder: str) -> list[str]:
    return [name for name in archive.namelist() if name.startswith(folder)]


def _load_table(archive: zipfile.ZipFile, model: type[models.Model]) -> None:
    with archive.open(f"tables/{model._meta.label_lower}.jsonl") as member:
        rows = map(json.loads, member)
        by_name = {field.attname: field for field in model._meta.concrete_fields}
        fields = [by_name[name] for name in next(rows)]
        while batch := list(itertools.islice(rows, 200)):
            model._base_manager.bulk_create(
                model(**{field.attname: field.to_python(value) for field, value in zip(fields, row, strict=True)})
                for row in batch
            )


def _models(applied: list[Node]) -> list[type[models.Model]]:
    state = installation.unsquashed_migrations().project_state(applied)
    every = (model for app in APPS for model in state.apps.get_app_config(app).get_models(include_auto_created=True))
    return [model for model in every if model._meta.label_lower not in _LEFT_BEHIND]
