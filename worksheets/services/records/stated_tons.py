"""The tons a year that a signed record states."""

from decimal import Decimal

from worksheets.calc.numbers import FULL_PRECISION, add_up
from worksheets.calc.tons import ALL_HAP
from worksheets.catalog import form_to_print
from worksheets.catalog.form import SUMMARY
from worksheets.catalog.pollutants import counted_as, is_hazardous
from worksheets.documents.content import Content


def units_counted(content: Content) -> int:
    """The number of identical units that the paper's figures must be multiplied by."""
    form = form_to_print(content["worksheet"])
    return 1 if form is SUMMARY or form.covers_count else int(content["equipment"]["count"])


def stated_tons(content: Content) -> dict[str, Decimal]:
    """The potential to emit of all the record's identical units. Nothing is added to what the paper states."""
    if content["worksheet"] == SUMMARY.id:
        return {key: Decimal(tons) for key, tons in content["totals"].items()}
    on_paper = _tons_by_pollutant(content)
    if (all_haps := _all_haps(content, on_paper)) is not None:
        on_paper[ALL_HAP] = all_haps
    return {key: FULL_PRECISION.multiply(tons, units_counted(content)) for key, tons in on_paper.items()}


def _tons_by_pollutant(content: Content) -> dict[str, Decimal]:
    tons: dict[str, Decimal] = {}
    for key, emission in content["emissions"].items():
        if emission:
            name = counted_as(key) or key
            tons[name] = add_up([tons.get(name, Decimal(0)), Decimal(emission["potential_tons_per_yr"])])
    if "HC" in tons:  # hydrocarbons count as VOC, as they do in a facility's totals
        tons.setdefault("VOC", tons["HC"])
    return tons


def _all_haps(content: Content, tons: dict[str, Decimal]) -> Decimal | None:
    """The paper's own total if it has one, or else the sum of the hazardous pollutants that it lists."""
    if total := content["lines"].get(f"PTE {ALL_HAP}"):
        return Decimal(total["value"])
    counted = {counted_as(key) for key, emission in content["emissions"].items() if emission}
    hazardous = [amount for key, amount in tons.items() if key in counted and is_hazardous(key)]
    return add_up(hazardous) if hazardous else None
