import gc
import ipaddress
import os
import shutil
import socket
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest
from django.core.cache import cache
from django.db import connection
from hypothesis import settings as hypothesis_settings

from tests.support.originals import Originals
from tests.support.processes import POSTGRES, Site
from tests.support.shortcuts import cheap_passwords, reused_pdf
from tests.support.tools import verapdf
from tests.support.world import World
from worksheets.catalog.factor_sheets import published
from worksheets.models import Installation, guards
from worksheets.services.accounts import time_allowance
from worksheets.services.core import storage_health
from worksheets.services.operations import installation

hypothesis_settings.register_profile("seeded", derandomize=True, database=None, max_examples=150, deadline=None)
hypothesis_settings.load_profile("seeded")
collect_ignore = [] if POSTGRES else ["operations/test_postgresql.py"]
SLOW_FIXTURES = {"new_site", "same_site", "demo_url"}  # each runs the real command
FROM_THE_DATABASE = published.provide_with(published.PublishedSheets)  # tests are collected with no database
ORIGINALS = pytest.StashKey[Originals]()


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request):
    """Parallel workers share a PostgreSQL server, but each has a data folder of its own."""
    if POSTGRES:
        request.getfixturevalue("django_db_modify_db_settings_parallel_suffix")


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        installation.prepare()


@pytest.fixture
def site(db):
    """A prepared database, rolled back afterwards."""
    if not Installation.objects.exists():
        installation.prepare()


@pytest.fixture
def world(site):
    return World()


@pytest.fixture
def committed_world(transactional_db):
    """For tests with threads, which need real commits."""
    installation.prepare()
    yield World()
    cache.clear()
    guards.drop_triggers()  # so that the tables can be emptied


@pytest.fixture
def same_site(committed_world, settings):
    """Runs the real command on the tests' own folder and database."""
    site = Site(settings.DATA_DIR, postgres="")
    if POSTGRES:
        site.env["DATABASE_URL"] = urlsplit(POSTGRES)._replace(path=f"/{connection.settings_dict['NAME']}").geturl()
    yield site
    site.close()


@pytest.fixture
def own_keys(settings, tmp_path):
    """A copy of the keys folder that the test may rotate or ruin."""
    settings.KEYS_DIR = shutil.copytree(settings.KEYS_DIR, tmp_path / "keys")
    return settings.KEYS_DIR


@pytest.fixture(scope="session")
def originals(pytestconfig):
    return pytestconfig.stash[ORIGINALS]


@pytest.fixture
def new_site(tmp_path, originals):
    """Makes sites for running the real command. Each is empty, unless `copy_of` is "prepared" or "demo"."""
    made = []

    def make(copy_of=None, **options):
        folder = tmp_path / f"site-{len(made)}"
        made.append(originals.copy(copy_of, folder) if copy_of else Site(folder, **options))
        return made[-1]

    yield make
    for each in made:
        each.close()


@pytest.fixture(autouse=True)
def shortcuts(request):
    """A slow test takes none, because it shares its accounts and records with other processes."""
    marks = {mark.name for mark in request.node.iter_markers()}
    with ExitStack() as stack:
        if not marks & {"slow", "real_password_cost"}:
            stack.enter_context(cheap_passwords())
        if not marks & {"slow", "real_pdf"}:
            stack.enter_context(reused_pdf())
        yield


@pytest.fixture(autouse=True)
def nothing_left_from_other_tests():
    """These are kept outside the database, so no rollback undoes them."""
    time_allowance._unstored.clear()
    storage_health.FAILING.forget()
    storage_health.TIMING_OUT.forget()


@pytest.fixture(autouse=True)
def published_sheets(request):
    """A test with no database has only the built-in forms."""
    has_a_database = {"db", "transactional_db"} & {*request.fixturenames} or request.node.get_closest_marker(
        "django_db"
    )
    published.provide_with(FROM_THE_DATABASE if has_a_database else published.PublishedSheets)
    yield
    published.provide_with(published.PublishedSheets)


@pytest.fixture(autouse=True)
def real_outbox(settings):
    settings.EMAIL_BACKEND = "worksheets.services.mail.outbox.Backend"  # Django's test set-up swaps in its own


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    connect = socket.socket.connect

    def guarded(self, address):
        if self.family in (socket.AF_INET, socket.AF_INET6):
            assert address[0] == "localhost" or ipaddress.ip_address(address[0]).is_loopback, address
        return connect(self, address)

    monkeypatch.setattr(socket.socket, "connect", guarded)


def pytest_configure(config):
    if hasattr(config, "workerinput"):
        config.stash[ORIGINALS] = Originals(config.workerinput["originals"])
    else:
        config.stash[ORIGINALS] = Originals()
        config.add_cleanup(config.stash[ORIGINALS].remove)


@pytest.hookimpl(optionalhook=True)
def pytest_configure_node(node):
    node.workerinput["originals"] = node.config.stash[ORIGINALS].run


@pytest.hookimpl(tryfirst=True)  # before -m chooses among them
def pytest_collection_modifyitems(config, items):
    if config.getoption("--no-skips") and not verapdf():
        absent = [item for item in items if item.get_closest_marker("verapdf")]
        items[:] = [item for item in items if item not in absent]
        config.hook.pytest_deselected(items=absent)
    for item in items:
        if SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker("slow")


def pytest_collection_finish():
    """The modules and tests that are now loaded stay to the end, so searching them for garbage only takes time."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_terminal_summary(terminalreporter, config):
    if config.getoption("markexpr") == "not slow":
        terminalreporter.write_line("The slow tests were left out. `make test-all` runs everything.", yellow=True)


def pytest_sessionfinish(session):
    """With --no-skips, as in CI, a test that could not run is a failure."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    is_worker = "PYTEST_XDIST_WORKER" in os.environ
    if session.config.getoption("--no-skips") and not is_worker and reporter.stats.get("skipped"):
        reporter.write_line("\nTests were skipped, which --no-skips forbids.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail if any test is skipped")
