"""A prepared site and a demo, each made once in a run of the tests and copied for whichever test needs one."""

import shutil
import tempfile
import uuid
from pathlib import Path

from filelock import FileLock

from tests.support.processes import POSTGRES, Site, administer

_COMMANDS = {"prepared": ["check_records"], "demo": ["demo", "--no-serve"]}


class Originals:
    """Parallel workers that are given the same `run` share them."""

    def __init__(self, run=None):
        self.run = run or uuid.uuid4().hex
        self.folder = Path(tempfile.gettempdir(), f"ptecalc-originals-{self.run}")

    def copy(self, name, folder):
        """A site of its own in `folder`, which starts as the original called "prepared" or "demo"."""
        self.folder.mkdir(mode=0o700, exist_ok=True)
        with FileLock(self.folder / f"{name}.lock"):
            if not (self.folder / name).exists():
                self._make(name)
            shutil.copytree(self.folder / name, folder)
            return Site(folder, template=self._database(name))

    def remove(self):
        for name in _COMMANDS:
            if POSTGRES and (self.folder / name).exists():
                administer(POSTGRES, f"DROP DATABASE {self._database(name)} WITH (FORCE)")
        shutil.rmtree(self.folder, ignore_errors=True)

    def _make(self, name):
        site = Site(tempfile.mkdtemp(dir=self.folder))
        try:
            site.run(*_COMMANDS[name])
            if POSTGRES:
                administer(POSTGRES, f"CREATE DATABASE {self._database(name)} TEMPLATE {site.database}")
            site.folder.rename(self.folder / name)
        finally:
            site.close()

    def _database(self, name):
        return f"ptecalc_{name}_{self.run}"
