"""Parsing a person's file in a child process, which has limits on its memory and its time."""

import contextlib
import json
import pkgutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

MEMORY = 1536 * 1024 * 1024
SECONDS_ON_THE_CLOCK = 60
UNREADABLE, OUT_OF_MEMORY, TOO_MUCH_TEXT = 1, 2, 3  # These are exit codes.
OUT_OF_TIME = -getattr(signal, "SIGPROF", 27)


def run(parser: Callable[..., None], content: bytes, *limits: int) -> "subprocess.CompletedProcess[bytes]":
    """The parser gets the file on its standard input. Its arguments are the limits, then the seconds that are left.

    Raises `subprocess.TimeoutExpired` if it outlasts `SECONDS_ON_THE_CLOCK`.
    """
    from worksheets import processor_time  # The child runs this module before it can find the package.

    seconds = processor_time.seconds_left()
    name = f"{parser.__module__}:{parser.__name__}"
    command = [sys.executable, "-P", __file__, name, *map(json.dumps, (*limits, seconds))]
    with processor_time.counting_child():
        process = subprocess.run(command, input=content, capture_output=True, timeout=SECONDS_ON_THE_CLOCK, check=False)
    if seconds is not None and process.returncode == OUT_OF_TIME:
        raise processor_time.OutOfTime
    return process


def limit_this_process(seconds: float | None) -> None:
    """A parser calls this before it loads its library."""
    if seconds is not None and hasattr(signal, "setitimer"):  # The signal ends the process, even inside the library.
        signal.setitimer(signal.ITIMER_PROF, max(seconds - time.process_time(), 0.001))
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[2]))
    try:
        pkgutil.resolve_name(sys.argv[1])(*map(json.loads, sys.argv[2:]))
    except Exception as error:
        sys.exit(OUT_OF_MEMORY if isinstance(error, MemoryError) or "limit exceeded" in str(error) else UNREADABLE)
