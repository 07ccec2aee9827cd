"""Judging from a document's size, before it is laid out, whether it is too long to make within a request."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Measured on our own forms. Each tag of the HTML is a box to lay out, and each character has to be shaped.
_SECONDS_PER_DOCUMENT, _SECONDS_PER_TAG, _SECONDS_PER_CHARACTER = 0.1, 0.0005, 0.00002
_seconds_left: ContextVar[float | None] = ContextVar("seconds_left", default=None)


class OverBudget(Exception):
    """The PDF would take longer than the budget allows, so it has not been started."""


@contextmanager
def limited_to(seconds: float) -> Iterator[None]:
    before = _seconds_left.set(seconds)
    try:
        yield
    finally:
        _seconds_left.reset(before)


def require_time_for(documents: Iterable[str]) -> None:
    """`documents` is their HTML. It is read only if there is a budget, and only until that is passed."""
    if (seconds := _seconds_left.get()) is None:
        return
    for html in documents:
        seconds -= estimated_seconds(html)
        if seconds < 0:
            raise OverBudget


def spend_on(html: str) -> None:
    require_time_for([html])
    if (seconds := _seconds_left.get()) is not None:
        _seconds_left.set(seconds - estimated_seconds(html))


def estimated_seconds(html: str) -> float:
    return _SECONDS_PER_DOCUMENT + html.count("<") * _SECONDS_PER_TAG + len(html) * _SECONDS_PER_CHARACTER
