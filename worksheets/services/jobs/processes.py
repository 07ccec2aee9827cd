"""Starting a job's process, and starting it again when it is lost.

There is no queue. The request that makes a job starts it, and the job's page starts it again if it has gone quiet, as
after a restart. Every kind of work is safe to repeat.
"""

import logging
import os
import subprocess
import threading
import time
from contextlib import suppress
from datetime import timedelta

from django.db import DatabaseError, connection
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from worksheets import processor_time, subprocesses
from worksheets.documents.pdf import time_budget
from worksheets.models import Job, JobPart
from worksheets.services.accounts import time_allowance
from worksheets.services.core import access, chunked_writes, rate_limits
from worksheets.services.core.progress import Progress
from worksheets.services.core.transactions import writing
from worksheets.services.facility import summary_cache
from worksheets.services.jobs.kinds import KINDS, Outcome, Work

QUIET_FOR = timedelta(seconds=15)  # a running job is heard from every second
FROZEN_AFTER = timedelta(seconds=30)  # of being quiet
KEPT_FOR = timedelta(hours=1)
MOST_ATTEMPTS, MOST_PER_PERSON = 4, 5
VISITORS_PDF_SECONDS = 1.8
GAVE_UP = "It was interrupted each time that it was started. Try again later, or tell the site's operator."
_NICENESS = 5  # not the lowest priority, because others wait while a job writes
logger = logging.getLogger(__name__)
_are_allowed = False


def enable_job_processes() -> None:
    """Only our own server starts processes. Under any other, a request does its work itself."""
    global _are_allowed
    _are_allowed = True
    threading.Thread(target=_keep_deleting_old_jobs, name="jobs", daemon=True).start()


def needs_a_job(kind: str, work: Work) -> bool:
    return _are_allowed and KINDS[kind].is_long(work)


def do_now_or_start_job(kind: str, work: Work) -> Outcome | Job:
    """Do the work on the spot, unless it is a visitor's and would take long. A PDF is judged by its size.

    Work that runs out of time all the same starts again as a job, since every kind is safe to repeat.
    """
    if not (_are_allowed and work.user.is_guest):
        with processor_time.unlimited():  # there is no job to turn it into
            return KINDS[kind].do(work)
    if not KINDS[kind].is_long(work):
        with suppress(time_budget.OverBudget, processor_time.OutOfTime), time_budget.limited_to(VISITORS_PDF_SECONDS):
            return KINDS[kind].do(work)
    return start_job(kind, work)


def start_job(kind: str, work: Work) -> Job:
    """Start a job, or return the same one if it is under way and makes no file.

    A file that is under way is started again, since the facility may have changed.
    """
    with writing():
        access.require_member(work.user, work.facility.company)
        under_way = work.user.jobs.filter(state__in=Job.UNDER_WAY)
        job = under_way.filter(facility=work.facility, kind=kind, options=work.options).first()
        if job and KINDS[kind].media_type:
            under_way.filter(pk=job.pk).update(state=Job.State.FAILED, message="You asked for a newer one.")
            job = None
        if job is None and under_way.filter(heard_at__gt=timezone.now() - QUIET_FOR).count() >= MOST_PER_PERSON:
            raise rate_limits.TooMany("You have several things being made already. Wait for one of them to finish.")
        job = job or work.user.jobs.create(facility=work.facility, kind=kind, options=work.options)
    start_if_unattended(job)
    return job


def start_if_unattended(job: Job) -> None:
    """Start the job's process, if the job is waiting or its process is lost, and a core is free."""
    unattended = _unattended().filter(pk=job.pk)
    if not _are_allowed or not unattended.exists() or not _has_room(job):
        return
    if address := _visitors_address():
        time_allowance.require_time_left(address)
    with writing():
        unattended.filter(attempt__gte=MOST_ATTEMPTS).update(state=Job.State.FAILED, message=GAVE_UP)
        fresh_start = {"state": Job.State.RUNNING, "heard_at": timezone.now(), "step": "", "done": 0, "total": 0}
        is_ours = _has_room(job) and unattended.update(attempt=F("attempt") + 1, **fresh_start)
        job.refresh_from_db()
    if is_ours:
        launch(job)


def job_progress(job: Job) -> Progress:
    """The counts are those of the step that the job has reached."""
    return Progress(done=job.done, total=job.total, is_finished=not job.is_under_way)


def is_out_of_date(job: Job) -> bool:
    """Whether it has made a file, and something that the file was made from has changed since."""
    return bool(job.filename) and job.fingerprint != summary_cache.fingerprint(job.facility_id)


def launch(job: Job) -> None:
    main = "worksheets.services.jobs.running:main"
    process = subprocesses.start(main, job.pk, job.attempt, _visitors_address(), niceness=_NICENESS)
    threading.Thread(target=_reap, args=[process, job], name="job", daemon=True).start()


def _visitors_address() -> str:
    """The address to charge for a job that this request starts. It is empty for someone who has an account."""
    meter = processor_time.visitor_meter()
    return meter.address if meter else ""


def _reap(process: "subprocess.Popen[bytes]", job: Job) -> None:
    """Wait for the process to end, and kill it if it freezes. A frozen one may be holding the write lock."""
    last_heard = time.monotonic()
    with process:
        while not _ends_soon(process):
            if _is_heard_from(job):
                last_heard = time.monotonic()
            elif time.monotonic() - last_heard > FROZEN_AFTER.total_seconds():
                logger.error("The process of job %s has gone silent, and was killed", job.pk)
                process.kill()


def _ends_soon(process: "subprocess.Popen[bytes]") -> bool:
    try:
        process.wait(FROZEN_AFTER.total_seconds() / 6)
    except subprocess.TimeoutExpired:
        return False
    return True


def _is_heard_from(job: Job) -> bool:
    try:
        return _running().filter(pk=job.pk, attempt=job.attempt).exists()
    except DatabaseError:
        return False
    finally:
        connection.close()


def _running() -> QuerySet[Job]:
    return Job.objects.filter(state=Job.State.RUNNING, heard_at__gte=timezone.now() - QUIET_FOR)


def _unattended() -> QuerySet[Job]:
    is_lost = Q(state=Job.State.RUNNING, heard_at__lt=timezone.now() - QUIET_FOR)
    return Job.objects.filter(Q(state=Job.State.WAITING) | is_lost)


def _has_room(job: Job) -> bool:
    """Visitors' jobs are counted apart and get half as many cores, so they never keep an account holder's waiting."""
    cores, is_guest = max(os.cpu_count() or 1, 2), job.user.is_guest
    return _running().filter(user__guest_until__isnull=not is_guest).count() < (cores // 2 if is_guest else cores)


def delete_old_jobs() -> None:
    """Delete the jobs that have not been heard from for an hour, and their files."""
    old = Job.objects.filter(heard_at__lt=timezone.now() - KEPT_FOR)
    delete_parts(JobPart.objects.filter(job__in=old))
    if old.exists():
        with writing():
            old.delete()


def delete_parts(parts: QuerySet[JobPart]) -> None:
    chunked_writes.write(
        list(parts.values_list("pk", flat=True)), lambda some: parts.filter(pk__in=some).delete(), size=5
    )


def _keep_deleting_old_jobs() -> None:
    while True:
        time.sleep(KEPT_FOR.total_seconds() / 12)
        try:
            delete_old_jobs()
        except Exception:
            logger.exception("Old jobs could not be deleted")
        connection.close()
