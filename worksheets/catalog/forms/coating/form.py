"""ptecalc's own worksheet for paint, ink, adhesives and wiping solvent: all that is volatile is emitted."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from worksheets.calc.factors import Tables
from worksheets.calc.spans import largest
from worksheets.calc.terms import HOURS_PER_YEAR
from worksheets.calc.units import Dimension
from worksheets.catalog.common import ingredient_questions, process_form, yearly_use
from worksheets.catalog.common.hazardous_contents import HazardousContents
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Answers, Sheet
from worksheets.catalog.forms.coating import steps, use
from worksheets.catalog.forms.coating.calculation import MassBalance, greatest_use, products_of
from worksheets.catalog.forms.coating.products import GALLONS, POUNDS, Products
from worksheets.catalog.inputs import listed_objects
from worksheets.catalog.operations import Operation, Painting, SolventCleaning
from worksheets.catalog.questions import Amount, Step

_CONTROLS = process_form.controls_step({"PM": "overspray", "VOC": "VOC"})
_AMOUNT = Amount(
    key=process_form.AMOUNT_LIMIT,
    label="Limit on use a year",
    hint="Of all these products together, with its unit, such as 4,000 gal or 12 tons.",
    dimensions=[Dimension.LIQUID, Dimension.WEIGHT],
)


class Coating(process_form.ProcessForm):
    id = "coating"
    title = "Coating worksheet"
    scope = "For paint, ink, adhesives and wiping solvent, from each product's safety data sheet."
    table_ids = (steps.SUGGESTED,)
    later_inputs = tuple(
        f"{steps.MATERIALS}{number}/{ingredient_questions.LISTS_NONE}" for number in range(1, steps.MOST_PRODUCTS + 1)
    )
    library = Products()
    basis_heading = "Driven by"
    method = (
        "All that is volatile is emitted. Overspray = solids × (1 − transfer efficiency), and metal compounds follow "
        "it. Of a range, the top is used. Of products that take turns, the worst counts; all others add. "
        "PTE = Eh × H ÷ 2,000 lb/ton; under a limit on use, the permitted amount goes to the worst products first."
    )

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        yield from steps.product_steps(sheet.answers, sheet.count)
        yield steps.application_step(sheet.tables)
        yield _CONTROLS
        yield from process_form.permit_and_limits(sheet, _AMOUNT, "use")

    def step_named(self, slug: str, answers: Answers, tables: Tables, unit: Unit | None = None) -> Step | None:
        """A product's step depends on no other answer, so it is found without reading any."""
        product_steps = steps.product_steps(answers, unit.count if unit else None)
        product = next((step for step in product_steps if step.slug == slug), None)
        return product or super().step_named(slug, answers, tables, unit)

    def likely_answers(self, notes: Mapping[str, str]) -> dict[str, str]:
        """The transfer efficiency comes from a factor table, so its step's suggestions say when each is likely."""
        first = f"{steps.MATERIALS}1/"
        named = {f"{first}name": notes["product"].capitalize()} if "product" in notes else {}
        return named | yearly_use.likely_amount(notes, first + use.RATE)

    def work_out(self, sheet: Sheet) -> None:
        MassBalance(sheet).run()

    def operations_in(self, sheet: Sheet) -> list[Operation]:
        """This worksheet is also the mass balance of a solvent cleaning machine, and does not ask if it is for one."""
        answered = steps.by_product(sheet.answers).items()
        products = [HazardousContents(sheet, f"{steps.MATERIALS}{number}/", own) for number, own in answered]
        if not products:
            return []
        contents = tuple(content for product in products for content in product.by_hap())
        halogenated = largest(product.halogenated_percent() for product in products)
        transfer = sheet.given(steps.TRANSFER)
        return [
            Painting(contents, has_overspray=transfer is None or transfer.value < 100),
            SolventCleaning(halogenated, is_a_machine=None),
        ]

    def use_a_year(self, sheet: Sheet) -> tuple[Decimal, str] | None:
        products, limit = products_of(sheet), process_form.stated_amount(sheet)
        in_gallons = any(product.is_by_gallon for product in products)
        unit = limit.unit if limit else GALLONS if in_gallons else POUNDS
        if (hourly := greatest_use(products, unit)) is None:
            return None
        most = (hourly * (process_form.stated_hours(sheet) or HOURS_PER_YEAR)).value
        return min(most, limit.value) if limit else most, unit

    def as_answered(self, inputs: dict[str, Any]) -> dict[str, Any]:
        materials = listed_objects(inputs, "materials", steps.MOST_PRODUCTS, steps.TOO_MANY)
        for number, material in enumerate(materials, 1):
            most, too_many = ingredient_questions.MOST_INGREDIENTS, ingredient_questions.TOO_MANY
            listed_objects(material, "ingredients", most, too_many, f"materials/{number}/")
        answered = [use.in_one_box(material, f"materials/{number}/") for number, material in enumerate(materials, 1)]
        return {**inputs, "materials": answered} if answered else inputs


FORM = Coating()
