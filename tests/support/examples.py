"""For every form, worksheets with only the answers that it cannot do without, so that it takes every default."""

from tests.support.plants import PERMIT, worksheet
from worksheets.catalog import epa
from worksheets.catalog.equipment import sharing_factors
from worksheets.catalog.forms.general_process.steps import PROCESSES

_OWN_NOX = {"site_factors": {"NOx": {"value": "0.1 lb/MMBtu", "basis": "Test"}}, "fuel_name": "Digester gas"}
_E110 = {"equipment_name": "Boiler", "excess_air_percent": "15", "factor_source": "AP-42", "heat_input": "20 MMBtu/hr"}
_TRAFFIC = {"trips_per_day": "10", "round_trip": "0.5 miles", "vehicle_weight": "27 tons"}
_PAINT = {"name": "Paint", "rate": "1 gal/hr", "voc": "3 lb/gal"}


def _combustion():
    for source in epa.SOURCES.values():
        sizes = [{"heat_input": "5 MMBtu/hr"}, {"heat_input": "150 MMBtu/hr"}]
        if source.is_engine:
            sizes = [sizes[0], {"power": "900 hp"}, {"power": "300 kW", "emergency": True}]
        oils = [{"fuel": fuel} for fuel in sharing_factors(source.fuel)]
        for oil in oils if len(oils) > 1 else [{}]:
            for size in sizes:
                own = {} if source.has_tables else _OWN_NOX
                yield worksheet("general-combustion", equipment=source.id, **size, **oil, **own)


def _e110(fuel, rate, pm, so2):
    return worksheet(
        "chattanooga-e110", **_E110, fuel=fuel, max_fuel_rate=rate, factors={"PM": pm, "SO2": so2, "HC": 1, "NOx": 55}
    )


BARE_WORKSHEETS = [
    *_combustion(),
    worksheet("mi-small-boiler", heat_input="70 MMBtu/hr", control="none"),
    worksheet("mi-space-heaters", heaters=["4 at 150,000"]),
    worksheet("sd-b21-residential-boiler", heat_input="255 MBH"),
    worksheet("sd-b01-residual-boiler", heat_input="150 MMBtu/hr"),
    _e110("fuel-oil", "133.3 gal/hr", "9.315", "78.5"),
    _e110("bituminous-coal", "0.8022462896 tons/hr", "66", "76"),
    worksheet("coating", materials=[_PAINT]),
    worksheet("coating", materials=[{**_PAINT, "solids": "5 lb/gal"}]),
    worksheet("degreaser", type="cold", area="6 ft2", voc="100%"),
    worksheet("dust-collector", air_flow="6000 cfm", outlet_loading="0.01", efficiency="99", **PERMIT),
    *(worksheet("dust-collector", air_flow="6000 cfm", type=kind) for kind in ("baghouse", "cyclone")),
    *(worksheet("storage-tank", liquid=liquid, capacity="500 gal") for liquid in ("diesel", "toluene")),
    *(worksheet("road", surface=surface, **_TRAFFIC) for surface in ("paved", "unpaved")),
    worksheet("material-handling", rate="150 tons/hr", drops="3"),
    worksheet("cooling-tower", circulation="3000 gpm", dissolved_solids="2500 ppm"),
    *(worksheet("general-process", process=process, rate="20 lb/hr") for process in PROCESSES),
]
