"""`ptecalc facility` on 500 and 5,000 rows, no two alike: the whole command, start-up included."""

import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from tests.benchmarks.measuring import report, this_site
from tests.support.lists import PLANT, as_text, as_xlsx

KINDS = [
    ("Boiler", "Natural gas", "{} MBH"),
    ("Unit heater", "Natural gas", "{}0 Btu/hr"),
    ("Emergency generator", "Diesel", "{}000 Btu/hr"),
    ("Boiler", "No. 2 oil", "{} MBH"),
    ("Dryer", "Natural gas", "{} MBH"),
]


def rows(count):
    listed = ((n, *KINDS[n % len(KINDS)]) for n in range(count))
    return [PLANT[0], *([f"U-{n}", kind, fuel, size.format(2_000 + n), 1] for n, kind, fuel, size in listed)]


def measure(command):
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def run():
    site = this_site()
    with tempfile.TemporaryDirectory() as folder:
        for kind, write in (("CSV", as_text), ("XLSX", lambda listed: as_xlsx(List=listed))):
            found = []
            for count in (500, 5_000):
                Path(folder, "list").write_bytes(write(rows(count)))
                runs = [
                    measure(site.command("facility", Path(folder, "list"), "--agency", "michigan")) for _ in range(3)
                ]
                found.append([statistics.median(column) for column in zip(*runs, strict=True)])
            (few, _), (many, megabytes) = found
            report(f"{kind}, 5,000 rows", many, "s", at_most=5)
            report(f"{kind}, peak memory", megabytes, "MB", at_most=300)
            report(f"{kind}, over 500 rows ({few:.2f} s)", many / few, "times", at_most=12)
    site.close()
