"""When Python looks for unreachable cycles of objects.

Imports, migrations, a large facility and a PDF's layout each make a great many objects that stay in use. At Python's
usual rate, searching them again and again takes a seventh of the time or more.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_USUAL_THRESHOLDS = gc.get_threshold()
_OBJECTS_BETWEEN_SEARCHES = 200_000


def collect_rarely() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_SEARCHES)


@contextmanager
def collecting_rarely() -> Iterator[None]:
    thresholds = gc.get_threshold()
    collect_rarely()
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def finish_starting() -> None:
    """For a process that goes on to serve: what it has made so far is kept for good, and is never searched again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(*_USUAL_THRESHOLDS)
