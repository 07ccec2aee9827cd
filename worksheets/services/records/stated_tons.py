"""The tons a year that a signed record states."""

from decimal import Decimal

from worksheets.calc.numbers import FULL_PRECISION, add_up
from worksheets.calc.tons import ALL_HAP
from worksheets.catalog import form_to_print
from worksheets.catalog.form import SUMMARY
from worksheets.catalog.pollutants import counted_as, is_hazardous
from worksheets.documents.content import Content


def units_counted(content: Content) -> int:
    """What the paper's figures are multiplied by."""
    form = form_to_print(content["worksheet"])
    return 1 if form is SUMMARY or form.covers_count else int(content["equipment"]["count"])


def stated_tons(content: Content) -> dict[str, Decimal]:
    """Potential to emit, of all its identical units together. Only what the paper states: no stand-in is added."""
    if content["worksheet"] == SUMMARY.id:
        return {key: Decimal(tons) for key, tons in content["totals"].items()}
    found: dict[str, Decimal] = {}
    for key, emission in content["emissions"].items():
        if emission:
            name = counted_as(key) or key
            found[name] = add_up([found.get(name, Decimal(0)), Decimal(emission["potential_tons_per_yr"])])
    if "HC" in found:  # as in a facility's totals
        found.setdefault("VOC", found["HC"])
    counted = {counted_as(key) for key, emission in content["emissions"].items() if emission}
    if total := content["lines"].get(f"PTE {ALL_HAP}"):
        found[ALL_HAP] = Decimal(total["value"])
    elif hazardous := [tons for key, tons in found.items() if key in counted and is_hazardous(key)]:
        found[ALL_HAP] = add_up(hazardous)
    return {key: FULL_PRECISION.multiply(tons, units_counted(content)) for key, tons in found.items()}
