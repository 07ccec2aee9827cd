"""`make bench`, or `make bench ARGS="pages load"`. Each benchmark runs in a process and on a site of its own.

They use SQLite, or PostgreSQL under `.ci/with-postgres`. A goal that is missed is printed, and is not a failure.
"""

import argparse
import importlib
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.measuring import LAST_RELEASE
from tests.support.processes import POSTGRES, Site, free_port, production

BENCHMARKS = ("release", "pages", "facility", "scale", "limits", "readers", "visitors", "load")


def run_here(name):
    import django

    django.setup()
    from worksheets.management import server
    from worksheets.services.operations import installation

    installation.prepare()
    server.get_ready("127.0.0.1", free_port())
    importlib.import_module(f"tests.benchmarks.{name}").run()


def main():
    parser = argparse.ArgumentParser(prog="make bench ARGS=")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of: {', '.join(BENCHMARKS)}")
    parser.add_argument("--against", metavar="COMMIT", help=f"what “release” runs in turns (default: {LAST_RELEASE})")
    options = parser.parse_intermixed_args()
    names = options.names or (["release"] if options.against else BENCHMARKS)
    os.environ["BENCH_AGAINST"] = options.against or LAST_RELEASE
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"No such benchmark: {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}.")
    database = "PostgreSQL" if POSTGRES else "SQLite"
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {database}")
    started = time.monotonic()
    for name in names:
        print(f"\n{name}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            site = Site(Path(folder) / "site")
            try:
                env = {**site.env, **production(free_port()), "DJANGO_SETTINGS_MODULE": "ptecalc.settings"}
                subprocess.run([sys.executable, "-m", "tests.benchmarks", "--here", name], env=env, check=True)
            finally:
                site.close()
    print(f"\nAll of this took {(time.monotonic() - started) / 60:.1f} minutes.")


if sys.argv[1:2] == ["--here"]:
    run_here(sys.argv[2])
else:
    main()
