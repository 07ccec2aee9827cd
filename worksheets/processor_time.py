"""The processor time that a visitor's request uses, in its own thread and in the processes that work for it.

It can also be limited. What a file costs to read depends on its words as well as its size, so no limit on size can
bound it. The readers call `check` between small pieces of work.
"""

import os
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from worksheets.errors import TooLarge


@dataclass
class Meter:
    address: str = ""  # the visitor's network address; empty for someone who has an account
    seconds: float = 0.0
    has_kept_work: bool = False  # some of its work is cached, so the same request would get further next time


_meter: ContextVar[Meter | None] = ContextVar("meter", default=None)
_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)  # This is on the thread's own clock.


class OutOfTime(Exception):
    """Whoever set the limit makes a refusal of this.

    A reader would take a `Refusal` for a fault in one row, and go on.
    """


@contextmanager
def metering(meter: Meter) -> Iterator[None]:
    """Count the time used inside this block. Any `limit_the_rest` inside it ends with it."""
    before, start = _meter.set(meter), time.thread_time()
    try:
        with _deadline_at(_deadline.get()):
            yield
    finally:
        meter.seconds += time.thread_time() - start
        _meter.reset(before)


def visitor_meter() -> Meter | None:
    """The meter of the visitor for whom this thread is working, if it is working for one."""
    meter = _meter.get()
    return meter if meter and meter.address else None


def add(seconds: float) -> None:
    """Count time that another process has used for this request."""
    if meter := _meter.get():
        meter.seconds += seconds
    if (deadline := _deadline.get()) is not None:
        _deadline.set(deadline - seconds)


@contextmanager
def counting_child() -> Iterator[None]:
    """Count a child process that starts and ends inside this block.

    The system gives one total for all the children that have ended, so no more than the time on the clock is counted.
    Windows gives no total, and there the clock alone counts.
    """
    used_before, start = _seconds_of_children(), time.monotonic()
    try:
        yield
    finally:
        elapsed = time.monotonic() - start
        add(elapsed if os.name == "nt" else min(_seconds_of_children() - used_before, elapsed))


@contextmanager
def at_most(seconds: float, refusal: str) -> Iterator[None]:
    """Refuse at the first `check` after the time is used. A limit inside another cannot outlast it."""
    left = seconds_left()
    try:
        with _deadline_at(time.thread_time() + (seconds if left is None else min(seconds, left))):
            yield
    except OutOfTime:
        raise TooLarge(refusal) from None


def limit_the_rest(seconds: float) -> None:
    """Have `check` raise `OutOfTime` once the rest of this request has used so many seconds."""
    _deadline.set(time.thread_time() + seconds)


def keeping_back(seconds: float) -> AbstractContextManager[None]:
    """Inside this, the time runs out so much sooner, which leaves some for what follows."""
    deadline = _deadline.get()
    return _deadline_at(None if deadline is None else deadline - seconds)


def unlimited() -> AbstractContextManager[None]:
    return _deadline_at(None)


def note_work_kept() -> None:
    if meter := _meter.get():
        meter.has_kept_work = True


@contextmanager
def _deadline_at(deadline: float | None) -> Iterator[None]:
    before = _deadline.set(deadline)
    try:
        yield
    finally:
        _deadline.reset(before)


def seconds_left() -> float | None:
    """None if there is no limit."""
    deadline = _deadline.get()
    return None if deadline is None else deadline - time.thread_time()


def check() -> None:
    if (left := seconds_left()) is not None and left <= 0:
        raise OutOfTime


def _seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system
