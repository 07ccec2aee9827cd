import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor

from django.db import connection

from worksheets.documents.pdf import pdf_workers
from worksheets.services.core.chunked_writes import T


def side_by_side(items: Iterable[T], make: Callable[[T], object], seconds: float) -> None:
    """Make as many PDFs at once as there are presses. At least one is begun, and none after `seconds`."""
    waiting, deadline, has_failed = iter(list(items)), time.monotonic() + seconds, threading.Event()

    def take_turns() -> None:
        for item in waiting:
            make(item)
            if has_failed.is_set() or time.monotonic() > deadline:
                return

    def in_a_thread() -> None:
        try:
            take_turns()
        except BaseException:
            has_failed.set()
            raise
        finally:
            connection.close()

    if pdf_workers.worker_count() == 1:
        return take_turns()
    count = pdf_workers.worker_count() + 1  # one more checks and stores while the presses work
    with ThreadPoolExecutor(count) as threads:
        for thread in [threads.submit(in_a_thread) for _ in range(count)]:
            thread.result()
