"""What every form that is built from a definition has: its tables, the choice among them, and what its paper prints."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import count, islice, product
from string import ascii_uppercase
from typing import Any

from worksheets.calc.claims import Assumption, Claim
from worksheets.calc.factors import Factor, Table, Tables
from worksheets.calc.numbers import three_figures_below_one, two_places_or_one_figure
from worksheets.calc.terms import Term
from worksheets.calc.units import pretty
from worksheets.catalog.common.claims import claim_control
from worksheets.catalog.common.combustion_questions import permit_questions
from worksheets.catalog.factor_sheets.definition import LETTERED, METHOD_SHEET, SheetDefinition
from worksheets.catalog.form import Form, Known, Sheet
from worksheets.catalog.pollutants import GREENHOUSE, PARTICULATE, counted_as, pollutants
from worksheets.catalog.questions import Choice, Step

DEFINED_SHEET = "sheet"  # the key of the fact that holds what the paper prints
TABLE, PERMITTED = "table", "control_required_by_permit"


class SheetOnPaper(Form):
    """A factor sheet, as far as printing one that is already filled needs it."""

    def __init__(self, form_id: str, title: str, agency: str, layout: str) -> None:
        self.id, self.title, self.agency, self.layout = form_id, title, agency, layout

    @property
    def template(self) -> str:
        return f"paper/{LETTERED if self.layout == LETTERED else METHOD_SHEET}.html"


class DefinedForm(SheetOnPaper):
    """One revision of an agency's factor sheet. Tables are numbered from 1, as on the paper."""

    def __init__(self, definition: SheetDefinition, revision: int) -> None:
        super().__init__(definition.form_id(revision), definition.title, definition.agency, definition.layout)
        self.definition, self.revision = definition, revision
        self.kind = definition.equipment
        self.table_ids = definition.table_ids(revision)
        self.is_lettered = definition.layout == LETTERED
        self.show = two_places_or_one_figure if self.is_lettered else three_figures_below_one
        self.branch_inputs = (PERMITTED, "permit_number") if len(self.table_ids) > 1 else ()

    @property
    def printed_table_ids(self) -> tuple[str, ...]:
        return self.table_ids

    def size_of_factor(self, tables: Tables, table: Table, row: Factor) -> Decimal:
        """A row's factor in one unit for the whole sheet, so that tables can be compared. A blank is 0."""
        raise NotImplementedError

    def rows_of(self, number: int, tables: Tables) -> list[tuple[Table, Factor]]:
        """A table's rows, with those of the first table for whatever it does not list."""
        used = (tables[self.table_ids[0]], tables[self.table_ids[number - 1]])
        return list({row.key: (table, row) for table in used for row in table.rows}.values())

    def rows_in_use(self, sheet: Sheet) -> list[tuple[Table, Factor]]:
        number = self.number_in_use(sheet.known)
        rows = self.rows_of(number, sheet.tables) if number else []
        return [(sheet.use(table.id), row) for table, row in rows]

    def rows_for_site_factors(self, known: Known, tables: Tables) -> list[Factor]:
        """A lettered form has no place for a site factor, so it takes one only where it has no factor itself."""
        rows = (row for _, row in self.rows_of(self.number_in_use(known) or 1, tables) if row.key in pollutants())
        return [row for row in rows if not self.is_lettered or (counted_as(row.key) and not row.printed)]

    def number_in_use(self, known: Known) -> int | None:
        """A table that needs a permit counts only with one. Otherwise the first applies, whatever is installed."""
        if len(self.table_ids) == 1:
            return 1
        if TABLE not in known:
            return None
        chosen = int(known[TABLE])
        return 1 if self.definition.tables[chosen - 1].needs_permit and not known.get(PERMITTED) else chosen

    def table_steps(self, known: Known, tables: Tables) -> Iterator[Step]:
        if len(self.table_ids) == 1:
            return
        numbers = range(1, len(self.table_ids) + 1)
        first_is_highest = not any(self._higher_in(number, 1, tables) for number in numbers[1:])
        box = "C" if self.is_lettered else ""
        choice = Choice(
            key=TABLE,
            label="Equipment and controls",
            hint="Choose what is installed. The nameplate or the manual will say.",
            box=box,
            options={str(number): self.definition.tables[number - 1].label for number in numbers},
            missing="Choose the table that describes this unit.",
            default="1" if first_is_highest else "",
        )
        yield Step("control", "Controls", "Which of these describes it?", [choice])
        if TABLE in known and self.definition.tables[int(known[TABLE]) - 1].needs_permit:
            questions = permit_questions("Does a permit require these controls, with monitoring and records?", box)
            intro = f"The factors of Table {known[TABLE]} count only if it does. Otherwise Table 1 applies."
            yield Step("permit", "Permit", "Does a permit require the controls?", questions, intro)

    def _higher_in(self, number: int, other: int, tables: Tables) -> list[str]:
        """The pollutants with a threshold for which one table gives more than another, or has a row that it lacks."""
        sizes, others = (
            {row.key: self.size_of_factor(tables, table, row) for table, row in self.rows_of(each, tables)}
            for each in (number, other)
        )
        regulated = (key for key in sizes if counted_as(key) not in ("", *GREENHOUSE))
        return [key for key in regulated if key not in others or sizes[key] > others[key]]

    def note_choice_of_table(self, sheet: Sheet) -> None:
        chosen, used = int(sheet.known.get(TABLE, 1)), self.number_in_use(sheet.known)
        table = self.definition.tables[chosen - 1]
        if chosen == 1:
            return
        if used == 1:
            if PERMITTED in sheet.known:
                message = f"No permit requires what Table {chosen} is for ({table.label}), so Table 1 applies."
                sheet.warn("control-not-credited", message)
        elif table.needs_permit:
            permit = sheet.known.get("permit_number", "(number not yet given)")
            claim_control(sheet, f"Table {chosen} is used because permit {permit} requires it: {table.label}.")
        elif self._higher_in(1, chosen, sheet.tables):
            message = f"Table {chosen} ({table.label}) is used, and has lower factors than Table 1."
            sheet.claim(Claim("table-choice", "Lower factors claimed", message, without={TABLE: "1"}))

    def add_bounds(self, sheet: Sheet) -> None:
        """Bound what the sheet's own rows show that its figures may miss."""
        self._bound_by_installed_controls(sheet)
        emitted = {key: each.potential_tons.value for key, each in sheet.result.emissions.items() if each}
        _bound_by_related_rows(sheet, emitted)

    def _bound_by_installed_controls(self, sheet: Sheet) -> None:
        """A control can raise a pollutant, as low NOx burners do CO. It does so whether or not a permit requires it."""
        chosen = int(sheet.known.get(TABLE, 1))
        if chosen != self.number_in_use(sheet.known) and self._higher_in(chosen, 1, sheet.tables):
            message = f"Table 1 is counted, but Table {chosen}, for its controls, gives more of some pollutants."
            as_installed = {PERMITTED: "yes", "permit_number": "none"}
            question = "Does a permit require its controls?"
            sheet.result.assumptions.append(
                Assumption("installed-controls", message, question, (as_installed,), step="permit")
            )

    def letters(self, tables: Tables) -> dict[str, str]:
        """Each pollutant's letter, which is the same in every table. A, B and any C come before them."""
        keys = dict.fromkeys(key for table_id in self.table_ids for key in tables[table_id].by_key)
        every_letter = ("".join(each) for length in count(1) for each in product(ascii_uppercase, repeat=length))
        return dict(zip(keys, islice(every_letter, 3 if len(self.table_ids) > 1 else 2, None), strict=False))

    def describe_paper(self, sheet: Sheet, factor_unit: str, **wording: str) -> None:
        """Put all that the paper prints among the facts, so that a record can be printed from its content alone."""
        definition, used = self.definition, self.number_in_use(sheet.known)
        letters = self.letters(sheet.tables)
        tables = []
        for number, table in enumerate(definition.tables, 1):
            stored = sheet.tables[self.table_ids[number - 1]]
            rows = [row for _, row in self.rows_of(number, sheet.tables)] if number == used else list(stored.rows)
            if self.is_lettered or number == (used or 1):
                printed = [self._printed_row(row, letters[row.key], factor_unit) for row in rows]
            else:
                printed = []
            tables.append(
                {"number": number, "label": table.label, "needs_permit": table.needs_permit, "rows": printed}
                | {"is_partial": not set(sheet.tables[self.table_ids[0]].by_key) <= {row.key for row in rows}}
            )
        sheet.result.facts[DEFINED_SHEET] = {
            "agency": definition.agency,
            "layout": definition.layout,
            "scope": self.scope,
            "source": definition.source,
            "notes": list(definition.notes),
            "tables": tables,
            "chosen": int(sheet.known.get(TABLE, 0)),
            "used": used,
            "burns_fuel": self.burns_fuel,
            "factor_unit": factor_unit,
            **wording,
        }

    def _printed_row(self, row: Factor, letter: str, heading_unit: str) -> dict[str, Any]:
        cells = {name: getattr(row, name) for name in ("key", "label", "reference", "epa_value", "epa_unit", "comment")}
        with_unit = f"{row.printed} {pretty(row.unit)}"
        value = row.printed if pretty(row.unit) == heading_unit or not row.printed else with_unit
        return {**cells, "letter": letter, "value": value, "factor_with_unit": with_unit}

    def keep_factors_as_printed(self, sheet: Sheet, sulfur: Term | None = None) -> None:
        """A row's `alternative` is in the row's own unit, so it must be compared with the factor in that unit."""
        for table, row in self.rows_in_use(sheet) if sheet.result.emissions else ():
            if (emission := sheet.result.emissions.get(row.key)) and emission.factor:
                emission.factor_term = table.factor(row.key, sulfur)


def _bound_by_related_rows(sheet: Sheet, tons: Mapping[str, Decimal]) -> None:
    """No total includes TOG or condensable PM, and a finer size of PM is a part of each coarser one."""
    at_most = {"VOC": tons["TOG"]} if "TOG" in tons and tons.keys().isdisjoint(("VOC", "HC")) else {}
    counted = {key: term.value for key, term in (sheet.result.supplements | sheet.result.counted).items()}
    coarser = Decimal(0)
    for position, size in enumerate(PARTICULATE):
        coarser = counted.get(size, tons.get(size, coarser))
        with_finer = max([coarser, *(tons[finer] for finer in PARTICULATE[position + 1 :] if finer in tons)])
        if (most := with_finer + tons.get("condensable PM", 0)) > coarser:
            at_most[size] = most
    if at_most:
        message = f"The sheet's other rows show that its {', '.join(at_most)} could be higher than is counted."
        question = "What are its own factors for these? Our general worksheets take them."
        sheet.result.assumptions.append(Assumption("related-rows", message, question, at_most=at_most))
