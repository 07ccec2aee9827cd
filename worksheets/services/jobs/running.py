"""One attempt at a job, in its own process."""

import logging
import os
import sys
import threading
import time
from datetime import timedelta
from typing import IO, Any

from django.db import DatabaseError
from django.utils import timezone

from worksheets.catalog.factor_sheets import published
from worksheets.errors import Refusal, Unavailable
from worksheets.models import Job, JobPart
from worksheets.services.accounts import time_allowance
from worksheets.services.core import access, chunked_writes
from worksheets.services.core.rate_limits import TooMany
from worksheets.services.core.transactions import writing
from worksheets.services.facility import summary_cache
from worksheets.services.jobs import processes
from worksheets.services.jobs.kinds import KINDS, Work

PART_SIZE = 512 * 1024
WENT_WRONG = "Something went wrong on our side. Try again, and if it fails, tell the site's operator."
LONGEST_RUN = timedelta(hours=1)
TOOK_TOO_LONG = "It was taking too long, so it was stopped. Try again, and if it fails, tell the site's operator."
logger = logging.getLogger(__name__)


class Replaced(Exception):
    """The job has been deleted, or a later attempt has it."""


class Attempt:
    def __init__(self, pk: int, number: int, address: str = "") -> None:
        """A visitor's `address` is charged for all the processor time of this process."""
        self.pk, self.address = pk, address
        self._seconds_charged = 0.0
        self.ours = Job.objects.filter(pk=pk, attempt=number, state=Job.State.RUNNING)
        self.progress: dict[str, Any] = {}
        self._deadline = time.monotonic() + LONGEST_RUN.total_seconds()

    @published.read_once()
    def run(self) -> None:
        try:
            self.report(state=Job.State.DONE, **self._do())
        except Replaced:
            return
        except Refusal as refusal:
            self._fail(str(refusal))
        except Exception:
            logger.exception("Job %s failed", self.pk)
            self._fail(WENT_WRONG)

    def report(self, **fields: Any) -> None:
        with writing():
            if not self.ours.update(heard_at=timezone.now(), **self.progress, **fields):
                raise Replaced

    def report_or_give_up(self) -> None:
        """Work that hangs is still heard from, so it also has a deadline. A visitor's has their allowance too."""
        try:
            self._charge_the_visitor()
        except TooMany as refusal:
            self._fail(str(refusal))
        if time.monotonic() > self._deadline:
            self._fail(TOOK_TOO_LONG)
        self.report()

    def _charge_the_visitor(self) -> None:
        if self.address:
            before, self._seconds_charged = self._seconds_charged, time.process_time()
            time_allowance.charge(self.address, self._seconds_charged - before, at_once=True)
            time_allowance.require_time_left(self.address, overdraft=time_allowance.SECONDS)

    def _fail(self, cause: str) -> None:
        with writing():
            self.ours.update(state=Job.State.FAILED, message=cause, heard_at=timezone.now())

    def _do(self) -> dict[str, str]:
        if (job := self.ours.first()) is None:
            raise Replaced
        fingerprint = summary_cache.fingerprint(job.facility_id)  # before `job.facility` or anything else is read
        access.require_member(job.user, job.facility.company)
        outcome = KINDS[job.kind].do(Work(job.user, job.facility, job.options, self._begin_step))
        if outcome.file:
            with outcome.file:
                self._keep(outcome.file)
        return {"message": outcome.message, "filename": outcome.filename, "fingerprint": fingerprint}

    def _begin_step(self, name: str) -> chunked_writes.ProgressCallback:
        def note(done: int, total: int) -> None:
            self.progress = {"step": name, "done": done, "total": total}

        note(0, 0)
        return note

    def _keep(self, file: IO[bytes]) -> None:
        def keep_part(_offset: object) -> None:
            self.report()
            JobPart.objects.create(job_id=self.pk, content=file.read(PART_SIZE))

        processes.delete_parts(JobPart.objects.filter(job__in=self.ours))  # an earlier attempt's
        size = file.seek(0, os.SEEK_END)
        file.seek(0)
        chunked_writes.write(range(0, size, PART_SIZE), keep_part, self._begin_step("Saving the file"), size=1)


def main(pk: str, number: str, address: str = "") -> None:
    attempt = Attempt(int(pk), int(number), address)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    threading.Thread(target=_keep_reporting, args=[attempt], daemon=True).start()
    attempt.run()


def _end_with_the_server() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def _keep_reporting(attempt: Attempt) -> None:
    while True:
        try:
            attempt.report_or_give_up()
        except Replaced:
            os._exit(0)
        except (Unavailable, DatabaseError):
            pass  # it is logged, and the work itself will meet the same trouble
        time.sleep(1)
