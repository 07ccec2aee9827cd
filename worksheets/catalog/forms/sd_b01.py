"""San Diego APCD: B01, Boiler, Residual Oil Fired, >100 MMBtu/hr, Uncontrolled.

Ea = Ua x EF (lbs/1000 gallons)
Eh = Uh (gal/hr) x (1/1000) x EF (lbs/1000 gallons)
"""

from dataclasses import replace
from decimal import Decimal

from worksheets.calc.claims import Range
from worksheets.calc.factors import Factor
from worksheets.calc.numbers import grouped
from worksheets.calc.terms import HOURS_PER_YEAR, POUNDS_PER_TON, THOUSAND, Figure, Line, Term
from worksheets.calc.units import Dimension
from worksheets.catalog.combustion import doubted_factor
from worksheets.catalog.common.claims import SULFUR, assumed_sulfur, stated_sulfur
from worksheets.catalog.common.combustion_questions import SULFUR_PERCENT, typed_sulfur
from worksheets.catalog.common.san_diego import MethodSheet
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Sheet
from worksheets.catalog.regulations import most_sulfur

_SULFUR_OF_THE_SHEET = Decimal("0.5")


class ResidualBoiler(MethodSheet):
    id = "sd-b01-residual-boiler"
    title = "B01: residual oil fired boiler"
    scope = "For uncontrolled residual oil boilers above 100 million Btu/hr."
    table_ids = ("sd-b01-residual-boiler",)
    fuel = "residual-oil"
    size = "above 100 MMBtu/hr"
    heat_input_example = "150 MMBtu/hr"
    heating_value = Figure(Decimal(150_000), "Btu/gal", source="40 CFR 98, Table C-1", is_default=True)
    falls_back_to_epa = ("NOx",)
    scale = THOUSAND
    rate_unit, rate_dimension = "gal/hr", Dimension.LIQUID_RATE
    use_unit, use_dimension = "1000 gal", Dimension.LIQUID
    factor_dimension = Dimension.PER_LIQUID
    least_heat_input = Decimal(100_000_000)
    fuel_questions = (
        replace(
            SULFUR_PERCENT,
            hint=f"{SULFUR_PERCENT.hint} It changes nothing on this sheet, but the facility's total uses it.",
        ),
    )
    from_record = ("heat_input", SULFUR)

    def calculate(self, sheet: Sheet) -> None:
        super().calculate(sheet)
        sulfur, printed = stated_sulfur(sheet), sheet.result.emissions.get("SO2")
        if not printed or not printed.factor or not printed.factor_term:
            return  # not yet worked out, or on a site factor
        if sulfur is None:
            sheet.result.assumptions.append(assumed_sulfur(self.fuel, _SULFUR_OF_THE_SHEET))
        elif epas := self._epa_factor(sheet, "SO2", sulfur):
            self._follow_sulfur(sheet, sulfur, printed.factor_term, epas)

    def _follow_sulfur(self, sheet: Sheet, sulfur: Term, printed: Term, epas: Term) -> None:
        """The sheet's SOx is fixed at 0.5% sulfur. It stays as printed, and the facility counts what the oil holds."""
        result = sheet.result
        per_factor = result.lines["Uh"] / THOUSAND * HOURS_PER_YEAR / POUNDS_PER_TON
        is_higher = sulfur.value > _SULFUR_OF_THE_SHEET
        if is_higher:
            result.counted["SO2"] = Line(
                "SO2", "SO2 at the oil's sulfur, by EPA's factor", per_factor * epas, "tons/yr"
            )
            sheet.warn(
                "sulfur-above-sheet",
                f"This sheet's SOx is for 0.5% sulfur, and this oil has {grouped(sulfur.value)}%. The facility's total "
                f"counts EPA's factor at that sulfur: {self.show(result.counted['SO2'].value)} tons of SO2 a year.",
                "Sulfur above the sheet's",
            )
        else:
            result.counted["SO2"] = per_factor * printed
            result.assumptions.append(
                doubted_factor("SO2", printed.value, epas.value, {"SO2": (per_factor * epas).value})
            )
        consequence = "its sulfur now calls for another way of counting SO2"
        least, most = (_SULFUR_OF_THE_SHEET, None) if is_higher else (sulfur.value, sulfur.value)
        result.ranges.append(Range(sulfur, consequence, least, most, excludes_least=is_higher))
        dust, sheets = self._epa_factor(sheet, "PM10", sulfur), result.emissions.get("PM10")
        if dust and sheets and sheets.factor and sheets.factor_term and dust.value > sheets.factor_term.value:
            tons = dict.fromkeys(("PM10", "PM2.5"), (per_factor * dust).value)
            result.assumptions.append(doubted_factor("PM10", sheets.factor_term.value, dust.value, tons))

    def unclaimed_factor(self, sheet: Sheet, row: Factor, published: Term) -> Decimal:
        if row.key != "SO2":
            return super().unclaimed_factor(sheet, row, published)
        sulfur = stated_sulfur(sheet) or Figure(most_sulfur(self.fuel, _SULFUR_OF_THE_SHEET))
        return max(published.value, (self._epa_factor(sheet, "SO2", sulfur) or published).value)

    def _epa_factor(self, sheet: Sheet, key: str, sulfur: Term) -> Term | None:
        return sheet.tables["epa-residual-boiler-large"].factor(key, sulfur)

    def prefill(self, unit: Unit) -> dict[str, str]:
        return super().prefill(unit) | typed_sulfur(unit)


FORM = ResidualBoiler()
