"""Where PDFs are made: in a server, by child processes, several at once; anywhere else, on the spot."""

import contextlib
import logging
import pickle
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from worksheets import garbage, processor_time, subprocesses
from worksheets.documents.pdf.worker_pool import Priority, WorkerPool
from worksheets.errors import Refusal, Unavailable

P = ParamSpec("P")
T = TypeVar("T")
NOT_MADE = "The PDF could not be made, so nothing was changed. Try again, or tell the site's operator."
TOOK_TOO_LONG = "The PDF was taking too long, so it was stopped and nothing was changed. Try again."
# A worker gets these seconds, and one more for so many bytes of its request. That is ten times what it needs.
LEAST_SECONDS, _BYTES_PER_SECOND = 30, 4_000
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
        """A worker that dies is asked once more. One that is late is not, since the person has waited long enough."""
        seconds = LEAST_SECONDS + len(request) / _BYTES_PER_SECOND
        for _attempt in range(2):
            is_late = threading.Event()
            try:
                self.start()
                with subprocesses.killed_after(self.process, seconds, is_late):
                    self.process.stdin.write(request)
                    self.process.stdin.flush()
                    result, seconds_used = pickle.load(self.process.stdout)
                processor_time.add(seconds_used)
                return result
            except (OSError, EOFError, pickle.UnpicklingError):
                self.stop()
                if is_late.is_set():
                    logger.error("A process that makes PDFs gave no answer in %.0f seconds, and was killed", seconds)
                    processor_time.add(seconds)
                    return Unavailable(TOOK_TOO_LONG)
                logger.warning("A process that makes PDFs has ended")
        return Unavailable(NOT_MADE)

    def stop(self) -> None:
        process, self.process = self.process, None
        if process:
            with contextlib.suppress(OSError), process:
                process.kill()


_pool: WorkerPool[_Worker] | None = None


def start(most: int, *, all_at_once: bool = False) -> None:
    """One worker starts now and the rest when they are needed, unless `all_at_once` says that they soon will be."""
    global _pool
    workers = [_Worker() for _ in range(max(most, 2))]  # a visitor must never have the only one
    for worker in workers[-most:] if all_at_once else workers[-1:]:
        worker.start()
    _pool = WorkerPool(workers, most)


def stop() -> None:
    global _pool
    pool, _pool = _pool, None
    for worker in pool.workers if pool else ():
        worker.stop()


def worker_count() -> int:
    return _pool.most if _pool else 1


def run(function: Callable[P, T], *arguments: P.args, **named: P.kwargs) -> T:
    """Call the function in a worker, if there are any. It must not use the database, and may be run twice."""
    priority = Priority.VISITOR if processor_time.visitor_meter() else Priority.ACCOUNT_HOLDER
    return _run(priority, function, *arguments, **named)


def run_first(function: Callable[P, T], *arguments: P.args, **named: P.kwargs) -> T:
    """As `run`, but it takes the next free worker. This is for signing and approving."""
    return _run(Priority.RECORD, function, *arguments, **named)


def _run(priority: Priority, function: Callable[P, T], /, *arguments: P.args, **named: P.kwargs) -> T:
    if _pool is None:
        return function(*arguments, **named)
    request = pickle.dumps((function, arguments, named))
    with _pool.borrowed(priority) as worker:
        result: T = worker.ask(request)
    if isinstance(result, Refusal):
        raise result
    return result


def serve_parent(warm_up: Callable[[], object]) -> None:
    """A worker's main loop. It unpickles only what its own parent sends."""
    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr  # anything that is printed would corrupt the answers
    _result_or_refusal(warm_up, (), {})
    garbage.finish_starting()
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            request = pickle.load(requests)
            before = time.process_time()
            result = _result_or_refusal(*request)
            answers.write(pickle.dumps((result, time.process_time() - before)))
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
