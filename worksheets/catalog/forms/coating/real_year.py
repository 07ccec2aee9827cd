"""What a booth's real year tells us: the pace of products that take turns, and the actual tons."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from worksheets.calc.terms import Term, greatest, total_of
from worksheets.catalog.common import yearly_use
from worksheets.catalog.form import Sheet
from worksheets.catalog.forms.coating.products import GALLONS, POUNDS, Product


def at_the_steps_pace(sheet: Sheet, step: Sequence[Product]) -> list[Product]:
    """The step's products that are given by the year, each at the rate of the whole step.

    Products that take turns share the hours worked. Two colors of 900 gallons each show that the line can apply 1,800
    gallons in those hours, and all of that could be the worse color.
    """
    by_the_year = [product for product in step if product.a_year] if len(step) > 1 else []
    faster = []
    for product in by_the_year:
        uses = {other: other.use_in(_measure(product)) for other in step}
        for other in (other for other, hourly in uses.items() if hourly is None):
            message = "Enter its density, because it takes turns with a product that is measured in another unit."
            sheet.errors.setdefault(f"{other.prefix}density", message)
        together = total_of([hourly for other, hourly in uses.items() if hourly and other.a_year])
        pace = greatest([together, *(hourly for other, hourly in uses.items() if hourly and not other.a_year)])
        label = f"Greatest rate of the step that {product.name} is in"
        faster.append(replace(product, rate=sheet.line(f"R{product.number} step", label, pace, product.rate.unit)))
    return faster


def record_actual(sheet: Sheet, steps: Sequence[Sequence[Product]], hourly: Mapping[int, Mapping[str, Term]]) -> None:
    """`hourly` has each product's lb/hr at its greatest rate. One with no year's use counts for all the hours."""
    products = [product for step in steps for product in step]
    hours = sheet.given(yearly_use.HOURS_WORKED)
    if not (hours and any(product.a_year for product in products)):
        return
    uses: dict[str, list[Term]] = {}
    means: dict[str, list[Term]] = {}
    for product in products:
        a_year = product.a_year or product.rate * hours
        uses.setdefault(_measure(product), []).append(a_year)
        for key, pounds in hourly[product.number].items():
            means.setdefault(key, []).append(pounds * a_year / (product.rate * hours))
    if "PM" in means:
        means["PM10"] = means["PM2.5"] = means["PM"]
    yearly_use.record_actual(sheet, hours, _added(uses), _added(means))


def _measure(product: Product) -> str:
    return GALLONS if product.is_by_gallon else POUNDS


def _added(parts: Mapping[str, list[Term]]) -> dict[str, Term]:
    return {key: total_of(terms) for key, terms in parts.items()}
