"""What ptecalc's own worksheets have in common: a row for each pollutant, controls and limits."""

from collections.abc import Sequence

from worksheets.calc.result import Emission
from worksheets.calc.terms import POUNDS_PER_TON, Sum, Term, constant
from worksheets.catalog.base import Sheet
from worksheets.catalog.claims import claim_control
from worksheets.catalog.pollutants import name_of, pollutants

ONE, PERCENT = constant(1), constant(100, "%")


def left_by(efficiency: Term) -> Term:
    return ONE - efficiency / PERCENT


def emit(sheet: Sheet, key: str, hourly: Term) -> Emission:
    name = name_of(key)
    hourly = sheet.line(f"Eh {key}", f"Hourly emissions of {name}", hourly, "lb/hr")
    annual = hourly * sheet.result.hours
    tons = sheet.line(f"PTE {key}", f"Potential to emit {name}", annual / POUNDS_PER_TON, "tons/yr")
    emission = sheet.result.emissions[key] = Emission(hourly, annual, tons)
    return emission


def add_up_hazardous(sheet: Sheet) -> None:
    emissions = sheet.result.emissions
    hazardous = [emission.potential_tons for key, emission in emissions.items() if emission and pollutants()[key].hap]
    sheet.line("PTE HAP", "Potential to emit all hazardous pollutants", Sum(hazardous), "tons/yr")


def credit_controls(sheet: Sheet, devices: Sequence[str] = ()) -> None:
    """`devices` are those that earn a lower factor, not an efficiency."""
    if sheet.known.get("control_required_by_permit"):
        removals = [
            f"{value} removal of {key.partition('/')[2]}"
            for key, value in sheet.known.items()
            if key.startswith("control_efficiency/")
        ]
        permit = sheet.known.get("permit_number", "(number not yet given)")
        message = f"Permit {permit} requires: {'; '.join([*devices, *removals])}."
        claim_control(sheet, message)
        sheet.result.facts["permit"] = f"{message} {sheet.result.facts.get('permit', '')}".strip()
    elif "control_required_by_permit" in sheet.known:
        sheet.warn("control-not-credited", "No permit requires the controls, so they earn no credit.")
