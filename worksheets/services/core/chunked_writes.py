"""Saving many things in short transactions, so that nobody else waits long to write."""

import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from django.db import connection

from worksheets.services.core.transactions import writing

T = TypeVar("T")
ProgressCallback = Callable[[int, int], None]  # it is given how many are done, and how many there are
_LONGEST_TRANSACTION = 0.25  # seconds
_PAUSE_BETWEEN_TRANSACTIONS = 0.12  # a writer that is waiting for SQLite tries again every tenth of a second


def write(
    items: Sequence[T], save: Callable[[Sequence[T]], object], progress: ProgressCallback | None = None, size: int = 20
) -> None:
    """Save `size` items at a time. After a quarter of a second, commit and let others write.

    What has been committed stays if a later transaction fails, so `save` must be safe to repeat.
    """
    done = 0
    while done < len(items):
        with writing():
            deadline = time.monotonic() + _LONGEST_TRANSACTION
            while done < len(items):
                save(items[done : done + size])
                done = min(done + size, len(items))
                if time.monotonic() >= deadline:
                    break
        if progress:
            progress(done, len(items))
        if done < len(items) and not connection.in_atomic_block:
            time.sleep(_PAUSE_BETWEEN_TRANSACTIONS)
