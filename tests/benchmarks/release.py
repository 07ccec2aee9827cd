"""Today's code in turns with an earlier commit's, under the same interpreter.

Both run from compiled bytecode, as an installed copy does. The two first starts are timed by the clock, since that is
what a person waits for. The list and the PDF are timed by the processor.
"""

import os
import statistics
import subprocess
import tempfile
import time
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from tests.benchmarks.lists import rows
from tests.benchmarks.measuring import report, usage_of
from tests.support.http import Browser
from tests.support.lists import as_text
from tests.support.processes import ROOT, Site

ROUNDS = 3
# These are released names, so that the same script runs on every release.
SEAL_THE_DEMOS_BOILER = """
import statistics, time
from worksheets.documents import rendering, sealing
from worksheets.models import Submission
from worksheets.services.secrets import keyring
content, times = Submission.objects.get(reference="MI-000001-R1").content, []
for _ in range(10):
    start = time.process_time()
    sealing.seal_signed(rendering.render_form(content), keyring().key("michigan"), "Signer", "Benchmark")
    times.append(time.process_time() - start)
print(statistics.median(times[1:]))
"""


def export(commit, folder):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"  Commit {commit} cannot be read from this clone. {archive.stderr.decode().strip()}")
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


def empty_site(root, folder):
    """A site with no data yet, that runs the code in `root`."""
    site = Site(Path(tempfile.mkdtemp(dir=folder), "data"))
    site.root = root
    site.env.pop("PYTHONDONTWRITEBYTECODE", None)
    site.env |= {"PYTHONPATH": str(root), "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    return site


@contextmanager
def demo_site(root, folder):
    """Making this also compiles the bytecode that the timed runs use."""
    with closing(empty_site(root, folder)) as site:
        site.start("demo")
        site.kill()
        running = site.python("import worksheets; print(worksheets.__file__)").splitlines()[-1]
        assert Path(running).is_relative_to(root), running
        yield site


def first_demo(folder, demo):
    with closing(empty_site(demo.root, folder)) as site:
        start = time.perf_counter()
        page = Browser(site.start("demo")).get("/")
        assert page.status == 200
        return time.perf_counter() - start


def first_command(folder, demo):
    with closing(empty_site(demo.root, folder)) as site:
        start = time.perf_counter()
        site.run("check_records")
        return time.perf_counter() - start


def list_with_workbook(folder, demo):
    (folder / "list.csv").write_bytes(as_text(rows(2_000)))
    command = demo.command("facility", folder / "list.csv", "--agency", "michigan", "--xlsx", folder / "out.xlsx")
    return usage_of(command, demo.env, demo.root).seconds


def sealed_pdf(demo):
    return float(demo.python(SEAL_THE_DEMOS_BOILER).splitlines()[-1])


def run():
    commit = os.environ["BENCH_AGAINST"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        with demo_site(export(commit, folder / "code"), folder) as earlier, demo_site(ROOT, folder) as today:
            for what, seconds_of, goal in (
                ("The first demo, to its first page", partial(first_demo, folder), 0.5),
                ("The first command on an empty folder", partial(first_command, folder), 0.6),
                ("2,000 rows with a workbook", partial(list_with_workbook, folder), 1.25),
                ("A sealed PDF", sealed_pdf, 1.1),
            ):
                turns = [(seconds_of(earlier), seconds_of(today)) for _ in range(ROUNDS)]
                then, now = (statistics.median(column) for column in zip(*turns, strict=True))
                ratio = statistics.median(after / before for before, after in turns)
                report(f"{what} ({now:.2f} s), over {commit} ({then:.2f} s)", ratio, "times", at_most=goal)
