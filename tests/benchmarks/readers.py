"""What the costliest files that we know of take from a visitor, whether they are read or refused."""

import time
from contextlib import suppress
from functools import partial

from tests.benchmarks.lists import rows
from tests.benchmarks.measuring import milliseconds, report
from tests.support.filling import sheet_of
from tests.support.lists import as_text, as_xlsx
from tests.support.plants import piece, read, worksheet
from worksheets.errors import Refusal
from worksheets.readers.equipment_list.pasted import pasted_table_as_file
from worksheets.readers.equipment_list.reader import read_list
from worksheets.readers.spreadsheets.files import read_sheets
from worksheets.services.accounts.guest_allowance import limit_on_reading

INGREDIENTS = [{"cas": "1330-20-7", "content": "0.5%"}] * 40
PRODUCT = {"rate": "2 gal/hr", "density": "9 lb/gal", "voc": "50%", "ingredients": INGREDIENTS}
BOOTH = {"materials": [{"name": f"Paint {n}", **PRODUCT} for n in range(50)]}


def read_file(content):
    read_list(read_sheets(content), {})


def read_pasted(text):
    read_file(pasted_table_as_file(text))


def as_a_visitor(action):
    with suppress(Refusal), limit_on_reading(is_guest=True):
        action()


def run():
    heading, *body = rows(200)
    wide = [[*heading, *["Capacity"] * 187], *([*row, *(f"{n} MBH" for n in range(2_000, 2_187))] for row in body)]
    digits = [heading, *([row[0], f"{row[0]} {'1' * 1_900}", *row[2:]] for row in body)]
    cases = {
        "An ordinary list of 200 rows": partial(read_file, as_text(rows(200))),
        "200 rows by 192 columns": partial(read_file, as_text(wide)),
        "The same as a workbook, without its parser's process": partial(read_file, as_xlsx(List=wide)),
        "Cells of 1,900 digits": partial(read_file, as_text(digits)),
        "Pasted: one wide line and many blank ones": partial(read_pasted, "a  " * 40_000 + "\n" * 120_000 + "b"),
        "A full booth": partial(sheet_of, "coating", **BOOTH),
        "With 60,000 unknown inputs": partial(sheet_of, "coating", **BOOTH, **{f"x{n}": "1" for n in range(60_000)}),
        "A plant file of 20 full booths": partial(
            read, *(piece(f"P{n}", worksheet("coating", **BOOTH)) for n in range(20))
        ),
    }
    for name, action in cases.items():
        report(name, milliseconds(partial(as_a_visitor, action), time.process_time) / 1000, "s", at_most=2)
