"""An equipment list of any length, in which no two rows are alike."""

from tests.support.lists import PLANT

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
