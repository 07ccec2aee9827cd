"""Who gets the next free PDF worker."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.processes import wait_until
from worksheets.documents.pdf import worker_pool
from worksheets.documents.pdf.worker_pool import Priority, WorkerPool
from worksheets.errors import Unavailable


def test_signing_goes_first_and_visitors_last():
    pool, served = WorkerPool(["a", "b"], 1), []

    def use(priority):
        with pool.borrowed(priority):
            served.append(priority)

    with ThreadPoolExecutor(3) as threads, pool.borrowed(Priority.ACCOUNT_HOLDER):
        for priority in (Priority.VISITOR, Priority.ACCOUNT_HOLDER, Priority.RECORD):
            threads.submit(use, priority)
        wait_until(lambda: len(pool._waiting) == 3, "all three to queue")
    assert served == [Priority.RECORD, Priority.ACCOUNT_HOLDER, Priority.VISITOR]


@pytest.mark.parametrize("most", [1, 2])
def test_visitors_leave_a_worker_free_and_do_not_wait_without_end(most, monkeypatch):
    monkeypatch.setitem(worker_pool.LONGEST_WAIT_SECONDS, Priority.VISITOR, 0.01)
    pool = WorkerPool(["a", "b"], most)
    with pool.borrowed(Priority.VISITOR) as visitors:
        with pytest.raises(Unavailable, match="busy making"), pool.borrowed(Priority.VISITOR):
            pass
        with pool.borrowed(Priority.RECORD) as signers:
            assert {visitors, signers} == {"a", "b"}
