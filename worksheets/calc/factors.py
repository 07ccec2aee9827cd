"""One version of a factor table, as plain data."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from worksheets.calc.terms import Figure, Term

OWN_VERSION = "--"  # "epa-gas-boiler--ohio" is that agency's own version of "epa-gas-boiler"
# The ids of the tables whose figures stand in for answers begin with one of these.
_DEFAULT_TABLES = ("default-", "epa-cooling-tower", "epa-emergency-hours")


def base_table_id(table_id: str) -> str:
    """The id by which forms ask for a table. An agency's own version has that of the EPA table it replaces."""
    return table_id.partition(OWN_VERSION)[0]


@dataclass(frozen=True)
class Factor:
    """One row. Figures are text, exactly as printed; a blank means "no factor", never zero."""

    key: str  # a pollutant, or a fuel in a table of fuel properties
    label: str
    unit: str
    value: str = ""
    per_sulfur: str = ""  # the factor is per_sulfur × S + value
    reference: str = ""
    comment: str = ""
    epa_value: str = ""  # the EPA columns that some agencies print beside their own
    epa_unit: str = ""
    note: str = ""  # ours, where the figure is doubtful
    alternative: str = ""  # the figure that our note points to; never used in a result

    @property
    def printed(self) -> str:
        """The figure for people: `142 S`, `9.19 S + 4.72`, or blank."""
        if not self.per_sulfur:
            return self.value
        return f"{self.per_sulfur} S + {self.value}" if self.value else f"{self.per_sulfur} S"


@dataclass(frozen=True)
class Table:
    id: str
    version: int
    title: str
    effective: date
    source: str
    rows: tuple[Factor, ...]

    def __hash__(self) -> int:
        """Hashing only these keeps the caches that are keyed by table quick. Equality still compares every row."""
        return hash((self.id, self.version))

    @cached_property
    def base_id(self) -> str:
        return base_table_id(self.id)

    @cached_property
    def by_key(self) -> dict[str, Factor]:
        return {row.key: row for row in self.rows}

    @cached_property
    def _figures(self) -> dict[str, dict[str, Figure | None]]:
        """The cells that have been asked for so far, by column and then by row."""
        return defaultdict(dict)

    def figure(self, key: str, column: str = "value") -> Figure | None:
        """One cell as a term, or None if it is blank. Every formula that uses a cell shares one term."""
        figures = self._figures[column]
        if key in figures:
            return figures[key]
        row = self.by_key.get(key)
        return figures.setdefault(key, self._cell(row, column)) if row else None

    def _cell(self, row: Factor, column: str) -> Figure | None:
        if not (printed := getattr(row, column)):
            return None
        source = f"{self.title}, version {self.version}" + (f" ({row.reference})" if row.reference else "")
        label = row.label + (" per unit of sulfur" if column == "per_sulfur" else "")
        is_default = self.id.startswith(_DEFAULT_TABLES)
        return Figure(Decimal(printed), row.unit, label, "factor", source, printed, is_default=is_default)

    def factor(self, key: str, sulfur: Term | None = None) -> Term | None:
        """The row's factor, or None if there is none or it depends on a sulfur content that is not known."""
        base, slope = self.figure(key), self.figure(key, "per_sulfur")
        if slope is None:
            return base
        if sulfur is None:
            return None
        return slope * sulfur if base is None else slope * sulfur + base


Tables = Mapping[str, Table]
