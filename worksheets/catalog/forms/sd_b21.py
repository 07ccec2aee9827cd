"""San Diego APCD: B21, Boiler, Natural Gas Fired, Residential, <0.3 MMBtu/hr, Uncontrolled.

Ea = Ua x EF (lbs/mmft3)
Eh = Uh (scfm) x (60/1000000) x EF (lbs/mmft3)
"""

from decimal import Decimal

from worksheets.calc.terms import MILLION, constant
from worksheets.calc.units import Dimension
from worksheets.catalog.common.combustion_questions import GAS_HEATING_VALUE
from worksheets.catalog.common.san_diego import MethodSheet


class ResidentialBoiler(MethodSheet):
    id = "sd-b21-residential-boiler"
    title = "B21: residential natural gas fired boiler"
    scope = "For uncontrolled natural gas boilers below 0.3 million Btu/hr."
    table_ids = ("sd-b21-residential-boiler",)
    fuel = "natural-gas"
    size = "below 0.3 MMBtu/hr"
    heat_input_example = "255,000 Btu/hr or 255 MBH"
    heating_value = GAS_HEATING_VALUE
    scale = MILLION
    periods_per_hour = constant(60, "min/hr")
    rate_unit, rate_dimension = "scfm", Dimension.GAS_RATE
    use_unit, use_dimension = "million ft3", Dimension.GAS
    factor_dimension = Dimension.PER_GAS
    most_heat_input = Decimal(300_000)


FORM = ResidentialBoiler()
