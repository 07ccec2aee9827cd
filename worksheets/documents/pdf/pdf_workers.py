"""Where PDFs are made: in a server, by child processes, several at once; anywhere else, on the spot."""

import contextlib
import gc
import logging
import pickle
import queue
import sys
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from worksheets import subprocesses
from worksheets.errors import Refusal, Unavailable

P = ParamSpec("P")
T = TypeVar("T")
NOT_MADE = "The PDF could not be made, so nothing was changed. Try again, or tell the site's operator."
_NICENESS = 6  # a quarter of the usual share of a busy core; much less, and a busy machine would starve them
logger = logging.getLogger(__name__)


class _Worker:
    """One child process, started when it is first needed and again if it dies."""

    def __init__(self) -> None:
        self.process: Any = None

    def start(self) -> None:
        self.process = self.process or subprocesses.start(
            "worksheets.documents.seals.sealed_copies:run_pdf_worker", niceness=_NICENESS
        )

    def ask(self, request: bytes) -> Any:
        for _attempt in range(2):
            try:
                self.start()
                self.process.stdin.write(request)
                self.process.stdin.flush()
                return pickle.load(self.process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                logger.warning("A process that makes PDFs has ended")
                self.stop()
        return Unavailable(NOT_MADE)

    def stop(self) -> None:
        process, self.process = self.process, None
        if process:
            with contextlib.suppress(OSError), process:
                process.kill()


_workers: list[_Worker] = []
_idle_workers: queue.LifoQueue[_Worker] = queue.LifoQueue()  # the last used is the first taken, so few are ever started


def start(most: int) -> None:
    _workers[:] = [_Worker() for _ in range(most)]
    _workers[-1].start()
    for worker in _workers:
        _idle_workers.put(worker)


def stop() -> None:
    while _workers:
        _workers.pop()
        _idle_workers.get().stop()


def worker_count() -> int:
    return len(_workers) or 1


def run(function: Callable[P, T], *arguments: P.args, **named: P.kwargs) -> T:
    """Call the function in a worker, if there are any. It must not use the database, and may be run twice."""
    if not _workers:
        return function(*arguments, **named)
    request = pickle.dumps((function, arguments, named))
    worker = _idle_workers.get()
    try:
        result: T = worker.ask(request)
    finally:
        _idle_workers.put(worker)
    if isinstance(result, Refusal):
        raise result
    return result


def serve_parent(warm_up: Callable[[], object]) -> None:
    """A worker's main loop. It unpickles only what its own parent sends."""
    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr  # anything that is printed would corrupt the answers
    _result_or_refusal(warm_up, (), {})
    gc.freeze()
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            answers.write(pickle.dumps(_result_or_refusal(*pickle.load(requests))))
            answers.flush()


def _result_or_refusal(function: Callable[..., Any], arguments: tuple[Any, ...], named: dict[str, Any]) -> Any:
    try:
        return function(*arguments, **named)
    except Unavailable as refusal:
        return Unavailable(str(refusal))
    except Refusal as refusal:
        return Refusal(str(refusal), refusal.field)
    except Exception:
        logger.exception("A PDF could not be made")
        return Unavailable(NOT_MADE)
