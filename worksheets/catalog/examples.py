"""A small worksheet and a small plant, for descriptions of the JSON that we read."""

from typing import Any

BOILER: dict[str, Any] = {
    "worksheet": "general-combustion",
    "inputs": {"equipment": "gas-boiler", "heat_input": "90 MMBtu/hr"},
}
PLANT: dict[str, Any] = {
    "units": [{"id": "B-1", "worksheets": [BOILER]}, {"id": "F-1", "no_emissions": "An electric fan"}],
    "shared_limits": [{"units": ["B-1"], "fuel_per_year": "400 MMscf", "permit_condition": "Condition 4"}],
}
