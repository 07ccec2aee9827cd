"""Whether the site can store things, found out without writing to the database.

A write that fails leaves an empty file, which every process on this server can see and which needs no room.
"""

import shutil
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from django.conf import settings

_FULL_BELOW = 100_000  # bytes
_NEARLY_FULL_BELOW, _NEARLY_FULL_FRACTION = 1_000_000_000, 0.1  # both must hold, so that a small disk can be healthy


@dataclass(frozen=True)
class WriteTrouble:
    filename: str
    warning: str
    remembered_for: timedelta

    @property
    def _file(self) -> Path:
        return Path(settings.CACHE_DIR, self.filename)

    def note(self) -> None:
        with suppress(OSError):
            self._file.touch()

    def forget(self) -> None:
        with suppress(OSError):
            self._file.unlink()

    def is_recent(self) -> bool:
        try:
            return time.time() - self._file.stat().st_mtime < self.remembered_for.total_seconds()
        except OSError:
            return False


TIMING_OUT = WriteTrouble("writes-time-out", "Writes are timing out behind another writer.", timedelta(minutes=1))
FAILING = WriteTrouble(
    "writes-fail", "Writes are failing. The database's disk may be full, failing or read-only.", timedelta(minutes=5)
)


def note_failed_write() -> None:
    """A full disk of our own has its own warning, which ends as soon as there is room again."""
    with suppress(OSError):
        if shutil.disk_usage(settings.DATA_DIR).free < _FULL_BELOW:
            return
    FAILING.note()


def warnings() -> list[str]:
    troubles = [trouble.warning for trouble in (TIMING_OUT, FAILING) if trouble.is_recent()]
    disks = [_disk_warning("the site's data", settings.DATA_DIR), _disk_warning("temporary files", None)]
    return [*troubles, *filter(None, disks)]


def _disk_warning(contents: str, folder: Path | None) -> str:
    """With no `folder`, this is about the system's folder for temporary files."""
    try:
        disk = shutil.disk_usage(folder or tempfile.gettempdir())
    except OSError:
        return f"The disk that holds {contents} cannot be used."
    if disk.total and disk.free < _FULL_BELOW:
        return f"The disk that holds {contents} is full, so writes to it are failing."
    if disk.free < min(_NEARLY_FULL_BELOW, disk.total * _NEARLY_FULL_FRACTION):
        return f"The disk that holds {contents} is nearly full."
    return ""
