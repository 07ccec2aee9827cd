"""Which units may be exempt from an agency's own permits, from `fixtures/permit-exemptions.json`."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from worksheets import assets
from worksheets.catalog.operations import HOT_WATER, Burner, Engine, MetalWork, Operation, Painting
from worksheets.requirements.rule_data import read_edges

# From the most that could be asked of a unit to the least.
OUTCOMES = {
    "needs-a-permit": "Needs a permit",
    "needs-registration": "Needs a registration or a permit",
    "ask": "Ask the agency",
    "may-be-exempt": "May be exempt",
}


@dataclass(frozen=True)
class PermitNeed:
    outcome: str
    message: str


@cache
def exemption_data() -> dict[str, Any]:
    return dict(json.loads((assets.FIXTURES / "permit-exemptions.json").read_text(encoding="utf-8")))


def permit_need(agency: str, operations: Sequence[Operation]) -> PermitNeed:
    """A unit that does several things takes the outcome that asks the most of it."""
    held = exemption_data()["agencies"][agency]
    rows = [next((row for row in held["equipment"] if _fits(row, each)), held["otherwise"]) for each in operations]
    strictest = min(rows, key=lambda row: list(OUTCOMES).index(row["outcome"]), default=held["otherwise"])
    messages = dict.fromkeys(row["message"] for row in rows or [strictest] if row["outcome"] == strictest["outcome"])
    return PermitNeed(strictest["outcome"], " ".join(messages))


def _fits(row: Mapping[str, Any], operation: Operation) -> bool:
    """A size that may be on either side of the row's does not fit it."""
    if row["operation"] not in _names_for(operation):
        return False
    sizes = [size for size in ("heat_input", "power") if size in row]
    return all(getattr(operation, size).is_within(read_edges(row[size])) for size in sizes)


def _names_for(operation: Operation) -> list[str]:
    """What the table's rows may call it."""
    if isinstance(operation, Burner):
        is_boiler = HOT_WATER in operation.uses
        burns_only_gas = not (operation.burns_oil or operation.burns_solid_fuel or operation.has_unknown_fuel)
        names = {
            "gas-burner": burns_only_gas,
            "boiler": is_boiler,
            "gas-boiler": is_boiler and burns_only_gas,
            "oil-boiler": is_boiler and operation.burns_oil,
        }
        return [name for name, fits in names.items() if fits]
    if isinstance(operation, MetalWork):
        return [] if operation.is_welding else ["dusty-work"]
    if isinstance(operation, Engine):
        return ["engine"]
    return ["painting"] if isinstance(operation, Painting) else []
