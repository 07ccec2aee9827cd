"""How far long work has got, and doing it a moment at a time.

Each item's result is stored as soon as it is known, so any tab or server can carry on with the items that still wait.
"""

import threading
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TypeVar

from django.db import connection

from worksheets.documents.pdf import pdf_workers
from worksheets.errors import Refusal, Unavailable

T = TypeVar("T")
SECONDS_PER_REQUEST = 2


@dataclass(frozen=True, kw_only=True)
class Progress:
    done: int
    total: int  # 0 if it is not known yet
    is_finished: bool  # nothing is left to try, though some of it may have failed
    has_lapsed: bool = False  # it is too late to carry on, and the person must start the rest again
    failures: Mapping[int, str] = field(default_factory=dict)  # why each item was refused, by the item's id

    @property
    def is_under_way(self) -> bool:
        return not (self.is_finished or self.has_lapsed)


def work_through(
    waiting: Iterable[T], do_item: Callable[[T], object], record_failure: Callable[[T, str], object], seconds: float
) -> None:
    """Do waiting items for about `seconds`. An item that is refused is recorded with the reason, and the rest go on.

    `Unavailable` is the site's fault and not the item's. It stops the work and reaches the caller, and the item waits.
    """

    def attempt(item: T) -> None:
        try:
            do_item(item)
        except Unavailable:
            raise
        except Refusal as refusal:
            record_failure(item, str(refusal))

    side_by_side(waiting, attempt, seconds)


def side_by_side(items: Iterable[T], do_item: Callable[[T], object], seconds: float) -> None:
    """Do enough items at once to keep the PDF workers busy. At least one is started, and no more after `seconds`."""
    waiting = iter(list(items))
    deadline = time.monotonic() + seconds
    has_failed = threading.Event()

    def do_items() -> None:
        for item in waiting:
            do_item(item)
            if has_failed.is_set() or time.monotonic() > deadline:
                return

    def do_items_in_a_thread() -> None:
        try:
            do_items()
        except BaseException:
            has_failed.set()
            raise
        finally:
            connection.close()

    if pdf_workers.worker_count() == 1:
        return do_items()
    thread_count = pdf_workers.worker_count() + 1  # the extra thread checks and stores while the workers render
    with ThreadPoolExecutor(thread_count) as threads:
        for thread in [threads.submit(do_items_in_a_thread) for _ in range(thread_count)]:
            thread.result()
