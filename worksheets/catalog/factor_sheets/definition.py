"""What an agency says in defining a factor sheet, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from worksheets.calc.factors import Factor, Table
from worksheets.calc.quantities import read_quantity
from worksheets.calc.units import Dimension
from worksheets.catalog import epa
from worksheets.catalog.factor_sheets.cells import NOT_REGULATED, pollutant_named, read_factor

METHOD_SHEET, LETTERED = "method-sheet", "lettered"
LAYOUTS = {
    METHOD_SHEET: "A method sheet, as San Diego's: one wide table, with pounds a year and an hour",
    LETTERED: "A lettered worksheet, as Michigan's: a line of tons a year for each pollutant",
}
# The cells of a row that hold free text or a second figure. A file and a factor table give them the same names.
OTHER_CELLS = ("reference", "comment", "epa_value", "epa_unit", "note", "alternative")
Json = dict[str, Any]


@dataclass(frozen=True)
class SheetTable:
    """After the first table, one lists only the rows that differ from the first, or that the first lacks."""

    label: str
    rows: tuple[Factor, ...]
    needs_permit: bool = False


@dataclass(frozen=True)
class Example:
    """A worked example from the agency's own form."""

    inputs: Mapping[str, str]
    tons_per_yr: Mapping[str, str]  # as printed, by pollutant
    misprint: bool = False  # the form's figures are wrong, and so need not come out


@dataclass(frozen=True)
class SheetDefinition:
    """Quantities are text, as the agency wrote them. `reader.read_definition` makes one from a file."""

    id: str
    agency: str
    title: str
    layout: str
    source: str
    effective: date
    equipment: str  # the id of a kind
    tables: tuple[SheetTable, ...]
    notes: tuple[str, ...] = ()
    fuel: str = ""  # blank for a process
    heating_value: str = ""
    above: str = ""
    below: str = ""
    examples: tuple[Example, ...] = ()

    @classmethod
    def from_json(cls, data: Json) -> "SheetDefinition":
        """Take data that has been checked, in which every row says what it counts as.

        This checks nothing, so that a published definition opens even if a later release would refuse its file.
        """
        return cls(
            **{key: data[key] for key in ("id", "agency", "title", "layout", "source", "equipment")},
            effective=date.fromisoformat(data["effective"]),
            tables=tuple(
                SheetTable(table["label"], tuple(map(row_from_json, table["rows"])), table.get("needs_permit", False))
                for table in data["tables"]
            ),
            notes=tuple(data.get("notes", ())),
            fuel=data.get("fuel", ""),
            heating_value=data.get("heating_value", ""),
            above=data.get("heat_input", {}).get("above", ""),
            below=data.get("heat_input", {}).get("below", ""),
            examples=tuple(Example(**example) for example in data.get("examples", ())),
        )

    def to_json(self, *, to_store: bool = False) -> Json:
        """The sheet's file. To be stored, every row says what it counts as, and not only those that need to."""
        tables = [
            _without_blanks({"label": table.label, "needs_permit": table.needs_permit})
            | {"rows": [row_to_json(row, to_store=to_store) for row in table.rows]}
            for table in self.tables
        ]
        return _without_blanks(
            {
                **{key: getattr(self, key) for key in ("id", "agency", "title", "layout", "source")},
                "effective": self.effective.isoformat(),
                "notes": list(self.notes),
                **{key: getattr(self, key) for key in ("equipment", "fuel", "heating_value")},
                "heat_input": _without_blanks({"above": self.above, "below": self.below}),
                "tables": tables,
                "examples": [
                    {"inputs": dict(example.inputs), "tons_per_yr": dict(example.tons_per_yr)}
                    | _without_blanks({"misprint": example.misprint})
                    for example in self.examples
                ],
            }
        )

    @property
    def sizes(self) -> tuple[Decimal | None, Decimal | None]:
        """The heat inputs, in Btu/hr, that a unit must be above and below."""
        above, below = (read_heat_input(text) if text else None for text in (self.above, self.below))
        return above, below

    @property
    def factor_unit(self) -> str:
        """The unit that the paper works in, which is that of the first row."""
        return self.tables[0].rows[0].unit

    def form_id(self, revision: int) -> str:
        return f"{self.id}.{revision}"

    def title_of(self, revision: int) -> str:
        return self.title if revision == 1 else f"{self.title} (revision {revision})"

    def table_ids(self, revision: int) -> tuple[str, ...]:
        return tuple(f"sheet-{self.id}-r{revision}-table-{number}" for number in range(1, len(self.tables) + 1))

    def factor_tables(self, revision: int) -> list[Table]:
        """The first version of each of its tables."""
        title, tables = self.title_of(revision), []
        for number, (table_id, table) in enumerate(zip(self.table_ids(revision), self.tables, strict=True), 1):
            its_title = f"{title}, Table {number}: {table.label}" if len(self.tables) > 1 else title
            tables.append(Table(table_id, 1, its_title, self.effective, self.source, table.rows))
        return tables

    def with_factors(self, tables: Sequence[Table]) -> "SheetDefinition":
        """The same sheet with the rows of other versions of its tables."""
        changed = (replace(ours, rows=table.rows) for ours, table in zip(self.tables, tables, strict=True))
        return replace(self, tables=tuple(changed))

    def differs_only_in_factors(self, other: "SheetDefinition") -> bool:
        """Whether new versions of its tables could turn this sheet into the other."""
        return self._without_factors() == replace(other, effective=self.effective)._without_factors()

    def _without_factors(self) -> "SheetDefinition":
        bare = (
            replace(table, rows=tuple(Factor(row.key, row.label, row.unit) for row in table.rows))
            for table in self.tables
        )
        return replace(self, tables=tuple(bare))


def read_heat_input(text: str) -> Decimal:
    return read_quantity(text, [Dimension.HEAT_RATE]).value


def read_heating_value(text: str, fuel: str) -> Decimal:
    return read_quantity(text, [epa.phase_of(fuel).heating_value]).value


def row_from_json(row: Json) -> Factor:
    value, per_sulfur = read_factor(row["factor"])
    key = unregulated_key(row["pollutant"]) if row["counts_as"] == NOT_REGULATED else row["counts_as"]
    others = {cell: row.get(cell, "") for cell in OTHER_CELLS}
    return Factor(key, row["pollutant"], row["unit"], value, per_sulfur, **others)


def row_to_json(row: Factor, *, to_store: bool = False) -> Json:
    is_named = pollutant_named(row.label) == row.key
    counts_as = NOT_REGULATED if row.key == unregulated_key(row.label) else row.key
    return {
        "pollutant": row.label,
        **({} if is_named and not to_store else {"counts_as": counts_as}),
        "factor": row.printed,
        "unit": row.unit,
        **_without_blanks({cell: getattr(row, cell) for cell in OTHER_CELLS}),
    }


def unregulated_key(label: str) -> str:
    """The key of a row that no total includes. No pollutant's id is like it."""
    return f"{label.lower()} (not regulated)"


def _without_blanks(members: Json) -> Json:
    return {key: value for key, value in members.items() if value}
