"""San Diego APCD: B01, Boiler, Residual Oil Fired, >100 MMBtu/hr, Uncontrolled.

Ea = Ua x EF (lbs/1000 gallons)
Eh = Uh (gal/hr) x (1/1000) x EF (lbs/1000 gallons)
"""

from decimal import Decimal

from worksheets.calc.terms import THOUSAND, constant
from worksheets.calc.units import Dimension
from worksheets.catalog.forms.san_diego import MethodSheet


class ResidualBoiler(MethodSheet):
    id = "sd-b01-residual-boiler"
    title = "B01: residual oil fired boiler"
    scope = "For uncontrolled residual oil boilers above 100 million Btu/hr."
    table_ids = ("sd-b01-residual-boiler",)
    fuel = "residual-oil"
    size = "above 100 MMBtu/hr"
    heat_input_example = "150 MMBtu/hr"
    heating_value = constant(150_000, "Btu/gal", "40 CFR 98, Table C-1")
    falls_back_to_epa = ("NOx",)
    scale = THOUSAND
    rate_unit, rate_dimension = "gal/hr", Dimension.LIQUID_RATE
    use_unit, use_dimension = "1000 gal", Dimension.LIQUID
    factor_dimension = Dimension.PER_LIQUID

    def in_range(self, heat_input: Decimal) -> bool:
        return heat_input > 100_000_000


FORM = ResidualBoiler()
