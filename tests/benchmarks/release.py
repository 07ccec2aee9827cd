"""Today's `ptecalc facility` in turns with an earlier commit's, under the same interpreter.

Times are of the processor, for the whole command. Both run from compiled bytecode, as an installed copy does.
"""

import os
import statistics
import subprocess
import tempfile
from pathlib import Path

from tests.benchmarks.lists import rows
from tests.benchmarks.measuring import FIRST_RELEASE, report, usage_of
from tests.support.lists import as_text
from tests.support.processes import ROOT, Site

ROUNDS = 5


def export(commit, folder):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"  Commit {commit} cannot be read from this clone. {archive.stderr.decode().strip()}")
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


def site_of(root, folder):
    site = Site(folder / "data")
    site.root = root
    site.env.pop("PYTHONDONTWRITEBYTECODE", None)
    site.env |= {"PYTHONPATH": str(root), "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    try:
        running = site.python("import worksheets; print(worksheets.__file__)").splitlines()[-1]
        assert Path(running).is_relative_to(root), running
    except AssertionError:
        site.close()
        raise
    return site


def in_turns(sites, arguments, rounds):
    """Each one's median seconds, and the median of today's over the earlier one's within a round."""
    times = [[usage_of(site.command(*arguments), site.env, site.root).seconds for site in sites] for _ in range(rounds)]
    then, now = (statistics.median(column) for column in zip(*times, strict=True))
    return then, now, statistics.median(today / earlier for earlier, today in times)


def run():
    commit, sites = os.environ["BENCH_AGAINST"], []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        try:
            sites.append(site_of(export(commit, folder / "code"), folder / "then"))
            sites.append(site_of(ROOT, folder / "now"))
            listed, workbook = folder / "list.csv", ["--xlsx", folder / "out.xlsx"]
            command = ["facility", listed, "--agency", "michigan"]
            listed.write_bytes(as_text(rows(5)))
            in_turns(sites, [*command, *workbook], 1)  # makes the databases and the bytecode
            for what, count, options, goal in (
                ("5 rows, which is start-up", 5, [], None),
                ("2,000 rows", 2_000, [], None),
                ("2,000 rows with a workbook", 2_000, workbook, 0.5 if commit == FIRST_RELEASE else None),
            ):
                listed.write_bytes(as_text(rows(count)))
                then, now, ratio = in_turns(sites, [*command, *options], ROUNDS)
                report(f"{what} ({now:.2f} s), over {commit} ({then:.2f} s)", ratio, "times", at_most=goal)
        finally:
            for site in sites:
                site.close()
