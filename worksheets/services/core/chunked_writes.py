"""Long work in short turns, so that nobody else waits for it."""

import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from django.db import connection

from worksheets.services.core.transactions import writing

T = TypeVar("T")
ProgressCallback = Callable[[int, int], None]  # how many are done, of how many
_LONGEST_TRANSACTION = 0.25  # seconds
_PAUSE_BETWEEN_TRANSACTIONS = 0.12  # a writer that is waiting for SQLite tries again every tenth of a second


def write(
    items: Sequence[T], save: Callable[[Sequence[T]], object], progress: ProgressCallback | None = None, size: int = 20
) -> None:
    """Save `size` at a time, and let others write in between. What fits in one turn is one transaction.

    A turn that has ended stays when a later one fails, so `save` must be safe to repeat.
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
