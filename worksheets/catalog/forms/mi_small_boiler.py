"""Michigan EGLE: Potential to Emit, Natural Gas Fired Small Boiler Calculation Worksheet."""

from collections.abc import Iterator
from decimal import Decimal

from worksheets.calc.claims import Range
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import grouped, two_places_or_one_figure
from worksheets.catalog.common.claims import claim_control
from worksheets.catalog.common.combustion_questions import (
    GAS_HEATING_VALUE,
    permit_questions,
    typed_heat_input,
    wrong_equipment,
)
from worksheets.catalog.common.michigan import potential_to_emit
from worksheets.catalog.equipment import CONTROLS, Unit
from worksheets.catalog.form import CONTROL_CREDIT, IMPLAUSIBLE, Form, Known, Sheet
from worksheets.catalog.questions import Choice, HeatInput, Step

LIMIT = 100_000_000  # Btu/hr; "must be below 100 million to use this form"
TABLE_FOR = {"none": 1, "low-nox": 2, "low-nox-fgr": 3}
LINES = {"D": "NOx", "E": "CO", "F": "PM", "G": "SO2", "H": "VOC"}


class SmallBoiler(Form):
    id = "mi-small-boiler"
    agency = "michigan"
    title = "Natural gas fired small boiler"
    scope = "For natural gas boilers with a heat input below 100 million Btu/hr."
    table_ids = ("mi-small-boiler-table-1", "mi-small-boiler-table-2", "mi-small-boiler-table-3")
    show = staticmethod(two_places_or_one_figure)
    branch_inputs = ("control_required_by_permit", "permit_number")

    def steps(self, known: Known, tables: Tables) -> Iterator[Step]:
        yield Step("heat-input", "Heat input", "How large is the boiler?", [HeatInput(box="A")])
        control = Choice(
            key="control",
            label="Control equipment",
            hint="Choose what is installed. The burner's nameplate or the boiler's manual will say.",
            box="C",
            options=CONTROLS,
            missing="Choose the control equipment, or None.",
        )
        yield Step(
            "control",
            "Controls",
            "Does it have controls for nitrogen oxides?",
            [control],
            lines=("D",),
            terms=("control", "nox"),
        )
        if known.get("control", "none") != "none":
            yield Step(
                "permit",
                "Permit",
                "Does a permit require the burners?",
                permit_questions("Does a permit require the low NOx burners, with monitoring and records?", "C"),
                intro="The lower factors of Tables 2 and 3 count only if it does. Otherwise Table 1 applies.",
                terms=("emission-factor", "nox"),
            )

    def calculate(self, sheet: Sheet) -> None:
        sheet.result.fuel = "natural-gas"
        number = self._table_number(sheet)
        heat_input = sheet.given("heat_input")
        if heat_input is None:
            return
        if heat_input.value >= LIMIT:
            return sheet.refuse(
                "heat_input",
                f"This form is for boilers below 100 million Btu/hr, and this one is {sheet.known['heat_input']}. "
                "Use the general combustion worksheet instead.",
            )
        if heat_input.value < 30_000:
            message = f"{grouped(heat_input.value)} Btu/hr is very small for a boiler. Check that it is not in MBH."
            sheet.warn("implausible-heat-input", message, IMPLAUSIBLE)

        a = sheet.result.heat_input = sheet.line("A", "Heat input capacity", heat_input, "Btu/hr", grouped)
        sheet.result.ranges.append(
            Range(a, "it is now too large for its form", most=Decimal(LIMIT), excludes_most=True)
        )
        b = sheet.line("B", "Natural gas usage rate", a / GAS_HEATING_VALUE, "ft3/hr")
        if number:
            potential_to_emit(sheet, LINES, b, sheet.use(self.table_ids[number - 1]))

    def _table_number(self, sheet: Sheet) -> int | None:
        """Line C and the footnote: without a permit that requires the burners, "you must use Table 1"."""
        control, required = sheet.known.get("control"), sheet.known.get("control_required_by_permit")
        if control is None:
            return None
        number = TABLE_FOR[control] if required else 1
        sheet.result.facts.update(control=control, table=number)
        if required:
            permit = sheet.known.get("permit_number", "(number not yet given)")
            message = f"Table {number} is used because permit {permit} requires the low NOx burners."
            sheet.result.facts["permit"] = message
            claim_control(sheet, message)
            if number == 3:
                sheet.warn(
                    "confirm-recirculation",
                    "Table 3's footnote names only the burners. The reviewer should confirm that the permit "
                    "requires the flue gas recirculation too.",
                    CONTROL_CREDIT,
                )
        elif required is False:
            sheet.warn(
                "control-not-credited",
                "Low NOx burners are installed, but no permit requires them, so Table 1 (uncontrolled) applies.",
            )
        return number

    def why_not(self, unit: Unit) -> str:
        too_large = unit.heat_input is not None and unit.heat_input >= LIMIT
        return wrong_equipment(unit, "boiler", "natural-gas") or (
            "It is for boilers below 100 million Btu/hr, and this one is not." if too_large else ""
        )

    def prefill(self, unit: Unit) -> dict[str, str]:
        return {**typed_heat_input(unit), "control": unit.control}


FORM = SmallBoiler()
