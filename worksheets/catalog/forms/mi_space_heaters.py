"""Michigan EGLE: Potential to Emit, Natural Gas Fired Space Heaters Calculation Worksheet."""

from collections.abc import Iterator
from decimal import Decimal

from worksheets.calc.claims import Range
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import grouped, two_places_or_one_figure
from worksheets.calc.terms import Figure, Sum, Term
from worksheets.catalog.common.combustion_questions import GAS_HEATING_VALUE, in_full, wrong_equipment
from worksheets.catalog.common.michigan import potential_to_emit
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import IMPLAUSIBLE, Form, Known, Sheet
from worksheets.catalog.questions import Capacities, HeatInput, Step

BOXES = 9
MOST_HEATERS = 500
LARGEST = 100_000_000  # Btu/hr
LINES = {"E": "NOx", "F": "CO", "G": "PM", "H": "SO2", "I": "VOC"}


class SpaceHeaters(Form):
    id = "mi-space-heaters"
    agency = "michigan"
    title = "Natural gas fired space heaters"
    scope = "For any number of natural gas space heaters, up to 500."
    table_ids = ("mi-space-heaters",)
    show = staticmethod(two_places_or_one_figure)
    covers_count = True
    from_record = ("heaters",)
    size_answer = "heaters"

    def steps(self, known: Known, tables: Tables) -> Iterator[Step]:
        heaters = Capacities(
            key="heaters",
            label="Heat input capacity of each space heater",
            hint="One to a line, from the input rating on each nameplate. For identical heaters, "
            "write “12 at 150,000”. A number alone is in Btu/hr; 150 MBH works too.",
            box="B",
            missing="Enter the capacity of at least one space heater.",
            each=HeatInput(most=LARGEST),
            most=MOST_HEATERS,
        )
        yield Step(
            "heaters", "Space heaters", "Which space heaters do you have?", [heaters], terms=("heat-input", "btu")
        )

    def calculate(self, sheet: Sheet) -> None:
        sheet.result.fuel = "natural-gas"
        heaters = sheet.known.get("heaters", [])
        self._lay_out(sheet, [grouped(capacity.value) for count, capacity in heaters for _ in range(count)])
        if not heaters:
            return
        if (largest := max(capacity.value for _, capacity in heaters)) > 10_000_000:
            message = f"{grouped(largest)} Btu/hr is very large for one space heater. Check its unit."
            sheet.warn("implausible-heat-input", message, IMPLAUSIBLE)

        counts: list[Term] = [Figure(Decimal(count), "", "Number of heaters", "input") for count, _ in heaters]
        sizes = [Figure(capacity.value, "Btu/hr", "Heat input of each", "input") for _, capacity in heaters]
        sheet.result.ranges += [
            Range(size, "it is now too large for its form", most=Decimal(LARGEST)) for size in sizes
        ]
        sheet.line("A", "Number of space heaters", Sum(counts), "", grouped)
        total = Sum([count * size for count, size in zip(counts, sizes, strict=True)])
        c = sheet.result.heat_input = sheet.line("C", "Total heat input capacity", total, "Btu/hr", grouped)
        sheet.result.uses["hr"] = c / Figure(largest)  # hours that they share can all go to the largest
        d = sheet.line("D", "Natural gas usage rate", c / GAS_HEATING_VALUE, "ft3/hr")
        potential_to_emit(sheet, LINES, d, sheet.use("mi-space-heaters"))

    def _lay_out(self, sheet: Sheet, capacities: list[str]) -> None:
        """Nine boxes, numbered down three columns; the rest go on a continuation page, five across."""
        numbered = [[n, text] for n, text in enumerate(capacities + [""] * (BOXES - len(capacities)), 1)]
        sheet.result.facts["boxes"] = [numbered[row:BOXES:3] for row in range(3)]
        sheet.result.facts["continued"] = [numbered[start : start + 5] for start in range(BOXES, len(numbered), 5)]

    def equipment_in(self, sheet: Sheet) -> Unit:
        heaters = sheet.known.get("heaters", [])
        count = sum(number for number, _ in heaters) or 1
        size_of_each = heaters[0][1].value if len({capacity.value for _, capacity in heaters}) == 1 else None
        return Unit("", "space-heater", "natural-gas", size_of_each, count=count)

    def why_not(self, unit: Unit) -> str:
        too_much = unit.count > MOST_HEATERS or (unit.heat_input or 0) > LARGEST
        return wrong_equipment(unit, "space-heater", "natural-gas") or (
            f"It holds {MOST_HEATERS} heaters at most, of up to 100 million Btu/hr each." if too_much else ""
        )

    def prefill(self, unit: Unit) -> dict[str, str]:
        if unit.members:
            return {"heaters": "\n".join(unit.members.values())}
        return {"heaters": f"{unit.count} at {in_full(unit.heat_input)} Btu/hr"} if unit.heat_input else {}


FORM = SpaceHeaters()
