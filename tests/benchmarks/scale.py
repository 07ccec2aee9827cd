"""1,000 units and 10,000: the verdict by processor time, with no start-up; and the command's memory."""

import gc
import tempfile
import time
from pathlib import Path

from tests.benchmarks.lists import rows
from tests.benchmarks.measuring import milliseconds, report, this_site, usage_of
from tests.support import plants
from tests.support.lists import as_text
from worksheets.readers.equipment_list.reader import read_list
from worksheets.readers.spreadsheets.files import read_sheets
from worksheets.services.core import factor_tables
from worksheets.services.uploads import list_changes

FEW, MANY = 1_000, 10_000


def listed(count):
    reading = read_list(read_sheets(as_text(rows(count))), {})
    return lambda: list_changes.list_summary(reading, "michigan", "attainment")


def with_permits(count):
    """Of every ten units, two share a limit, two have the same limit each, and one is rated in kW."""
    units, limits = [], []
    for n in range(count):
        size, its_limit = 2 + n / count, plants.limit(condition=str(n // 10), fuel_per_year="5 MMscf")
        worksheet = plants.boiler(size, **(its_limit if n % 10 in (2, 3) else {}))
        units.append(plants.piece(f"U-{n}", plants.engine(f"{100 + n / count} kW") if n % 10 == 4 else worksheet))
        if n % 10 == 1:
            limits.append(plants.shared([f"U-{n - 1}", f"U-{n}"], "10 MMscf"))
    plant = plants.read(*units, shared_limits=limits)
    return lambda: plant.summary("michigan", "attainment", factor_tables.tables_in_force("michigan"))


def seconds(add_up):
    """For the verdict, with all that it rests on."""
    gc.collect()
    return milliseconds(lambda: add_up().to_json(), time.process_time) / 1000


def run():
    memory()  # first, since a child's peak counts what its parent held
    for name, plant in (("A list", listed), ("With permits", with_permits)):
        few, many = plant(FEW), plant(MANY)
        seconds(few)
        before, large, after = seconds(few), seconds(many), seconds(few)
        small = (before + after) / 2
        report(f"{name}: 10,000 units ({large:.2f} s) over 1,000 ({small:.2f} s)", large / small, "times", at_most=12)


def memory():
    site = this_site()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "list.csv").write_bytes(as_text(rows(MANY)))
        command = site.command("facility", Path(folder, "list.csv"), "--agency", "michigan")
        used = usage_of([*command, "--xlsx", Path(folder, "out.xlsx")])
        report(f"Peak memory, 10,000 rows with a workbook ({used.seconds:.1f} s)", used.megabytes, "MB", at_most=300)
    site.close()
