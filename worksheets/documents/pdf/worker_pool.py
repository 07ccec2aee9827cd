"""Who gets the next free PDF worker, and how long each may wait for it."""

import itertools
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Generic, TypeVar

from worksheets.errors import Unavailable

W = TypeVar("W")
ALL_BUSY = "The site is busy making other people's PDFs, so nothing was changed. Try again in a minute."
MOST_VISITORS = 4  # that have a worker or are waiting for one; each holds one of the server's threads


class Priority(IntEnum):
    RECORD = 0  # signing or approving
    ACCOUNT_HOLDER = 1
    VISITOR = 2


LONGEST_WAIT_SECONDS = {Priority.RECORD: 120.0, Priority.ACCOUNT_HOLDER: 60.0, Priority.VISITOR: 30.0}


class WorkerPool(Generic[W]):
    """`most` of the workers are used at once. Visitors leave one of them free, or if `most` is 1, a spare."""

    def __init__(self, workers: list[W], most: int) -> None:
        self.workers, self.most = workers, most
        self._idle = list(workers)  # the last used is the first taken, so few are ever started
        self._working: list[Priority] = []
        self._waiting: list[tuple[Priority, int]] = []
        self._arrivals = itertools.count()
        self._changed = threading.Condition()

    @contextmanager
    def borrowed(self, priority: Priority) -> Iterator[W]:
        worker = self._take(priority)
        try:
            yield worker
        finally:
            with self._changed:
                self._working.remove(priority)
                self._idle.append(worker)
                self._changed.notify_all()

    def _take(self, priority: Priority) -> W:
        with self._changed:
            present = self._working + [waiting for waiting, _ in self._waiting]
            if priority is Priority.VISITOR and present.count(priority) >= MOST_VISITORS:
                raise Unavailable(ALL_BUSY)
            ticket = (priority, next(self._arrivals))
            self._waiting.append(ticket)
            is_served = self._changed.wait_for(
                lambda: ticket == min(self._waiting) and self._has_room_for(priority), LONGEST_WAIT_SECONDS[priority]
            )
            self._waiting.remove(ticket)
            self._changed.notify_all()
            if not is_served:
                raise Unavailable(ALL_BUSY)
            self._working.append(priority)
            return self._idle.pop()

    def _has_room_for(self, priority: Priority) -> bool:
        visitors = self._working.count(Priority.VISITOR)
        if priority is Priority.VISITOR:
            return len(self._working) < self.most and visitors < len(self.workers) - 1
        return bool(self._idle) and len(self._working) - visitors < self.most
