"""Processes that do a server's heavy work at low priority, so that its pages stay quick.

A child ends with its parent, however that ends: it sees its standard input close or, except on Windows, its
parent's id change.
"""

import os
import pkgutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import django
from django.conf import settings

from worksheets import garbage


def start(function: str, *arguments: object, niceness: int) -> "subprocess.Popen[bytes]":
    """`function` is "module:name". It is given its arguments as text."""
    paths = [str(Path(__file__).resolve().parent.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    command = [sys.executable, "-P", "-m", __name__, function, os.getpid(), settings.SITE_URL, niceness, *arguments]
    return subprocess.Popen(
        list(map(str, command)),
        env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    )


@contextmanager
def killed_after(process: "subprocess.Popen[bytes]", seconds: float, is_late: threading.Event) -> Iterator[None]:
    """If the block outlasts `seconds`, set `is_late` and kill the process, which ends any wait on its pipes."""

    def kill() -> None:
        is_late.set()
        process.kill()

    timer = threading.Timer(seconds, kill)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(0)


def _main(function: str, parent: str, site_url: str, niceness: str, *arguments: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent
    if sys.platform != "win32":
        threading.Thread(target=_end_with, args=[int(parent)], daemon=True).start()
        os.nice(int(niceness))
    with garbage.collecting_rarely():
        django.setup()
        work = pkgutil.resolve_name(function)
    settings.SITE_URL = site_url  # a demo chooses its port after its settings are read
    work(*arguments)


if __name__ == "__main__":
    _main(*sys.argv[1:])
