import logging
import os
import statistics
import subprocess
import time
from typing import NamedTuple

from django.conf import settings
from django.test import Client

from tests.support.processes import Site

LAST_RELEASE = "a14346b"  # 0.2.0


class Usage(NamedTuple):
    seconds: float  # of the processor, its children's included
    megabytes: float


def usage_of(command, env=None, folder=None):
    process = subprocess.Popen(command, env=env, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def milliseconds(action, clock=time.perf_counter):
    start = clock()
    action()
    return (clock() - start) * 1000


def medians(actions, rounds, clock=time.perf_counter):
    """Taken in turn, so that a busy moment slows them all alike. The first round only warms up."""
    times = [[milliseconds(action, clock) for action in actions] for _ in range(rounds + 1)][1:]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def percentile_95(times):
    return statistics.quantiles(times, n=20)[-1]


def report(what, figure, unit, at_most=None, at_least=None):
    missed = (at_most is not None and figure > at_most) or (at_least is not None and figure < at_least)
    goal = f"at most {at_most}" if at_most is not None else f"at least {at_least}" if at_least is not None else ""
    print(f"  {what:<66} {figure:>9,.2f} {unit:<5} {goal}{'  MISSED' if missed else ''}", flush=True)


def page_client(user):
    """Calls the whole application, middleware and compression included, without a network."""
    logging.getLogger("ptecalc.requests").setLevel("WARNING")
    client = Client(headers={"host": "127.0.0.1", "accept-encoding": "gzip"})
    client.force_login(user)
    return client


def ok(response):
    assert response.status_code in (200, 302), response.status_code
    return response


def this_site():
    """For starting a server on the benchmark's own folder and database."""
    site = Site(settings.DATA_DIR, postgres="")
    site.env = dict(os.environ)
    return site
