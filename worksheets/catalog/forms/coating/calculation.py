"""The coating worksheet's mass balance. The products of one step take turns, unless one is mixed in. Steps add."""

from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim, Range
from worksheets.calc.numbers import as_published, grouped, significant
from worksheets.calc.terms import POUNDS_PER_TON, Figure, Sum, Term, greatest, total_of
from worksheets.calc.tons import ALL_HAP
from worksheets.calc.worst_year import Cap, OperatingScenario, fractions_run
from worksheets.catalog.common import ingredients, own_forms, process_form
from worksheets.catalog.common.combustion_questions import in_full
from worksheets.catalog.common.contents import densest
from worksheets.catalog.common.ingredient import Ingredient
from worksheets.catalog.common.ingredient_assumptions import record_assumptions
from worksheets.catalog.form import Sheet
from worksheets.catalog.forms.coating import real_year, steps
from worksheets.catalog.forms.coating.products import Product, more_than, read_product
from worksheets.catalog.forms.coating.steps import SUGGESTED, TRANSFER
from worksheets.catalog.pollutants import name_of
from worksheets.catalog.substances import is_inorganic_gas, is_solid
from worksheets.text import listed

_BEST_SPRAY = "hvlp"  # a higher transfer efficiency is a claim


def products_of(sheet: Sheet) -> list[Product]:
    answered = steps.by_product(sheet.answers).items()
    read = (read_product(sheet, number, own) for number, own in answered if any(own.values()))
    products = [product for product in read if product]
    faster = {each.number: each for step in steps_of(products) for each in real_year.at_the_steps_pace(sheet, step)}
    return [faster.get(product.number, product) for product in products]


def steps_of(products: list[Product]) -> list[list[Product]]:
    steps: dict[str | int, list[Product]] = {}
    for product in products:
        takes_turns = product.step and not product.is_mixed_in
        steps.setdefault(product.step.casefold() if takes_turns else product.number, []).append(product)
    return list(steps.values())


def greatest_use(products: list[Product], unit: str) -> Term | None:
    """The greatest use in an hour, of the products that can be measured in this unit."""
    uses = ([use for product in step if (use := product.use_in(unit))] for step in steps_of(products))
    by_step = [greatest(step_uses) for step_uses in uses if step_uses]
    return total_of(by_step) if by_step else None


class MassBalance:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.products = sheet, products_of(sheet)
        self.steps = steps_of(self.products)
        self.transfer = sheet.given(TRANSFER)
        self.hourly: dict[int, dict[str, Term]] = {}  # by product and pollutant, after controls

    def run(self) -> None:
        sheet = self.sheet
        self.print_products()
        if not self.products:
            return
        limit = process_form.stated_amount(sheet)
        only = self.products[0].use_in(limit.unit) if limit and len(self.products) == 1 else None
        self.hours = process_form.limited_hours(sheet, only)
        self.hourly = {product.number: self.emissions_of(product) for product in self.products}
        self.cap = None if only or limit is None else self.cap_of(limit)
        keys = dict.fromkeys(key for emitted in self.hourly.values() for key in emitted)
        for key in sorted(keys, key=lambda key: (key != "VOC", key != "PM", key == ALL_HAP, key)):
            self.emit_pollutant(key)
        if self.cap:
            sheet.result.hours = self._fewest_hours()
        self.record_claims_and_assumptions()
        real_year.record_actual(sheet, self.steps, self.hourly)

    def _fewest_hours(self) -> Term:
        """The fewest hours in which any pollutant's year can be emitted. A limit shared with other units needs this."""
        emissions = filter(None, self.sheet.result.emissions.values())
        hours = [emission.lb_per_yr / emission.lb_per_hr for emission in emissions if emission.lb_per_hr.value]
        return min(hours, key=lambda term: term.value, default=self.hours)

    def emissions_of(self, product: Product) -> dict[str, Term]:
        parts: dict[str, list[Term]] = {"VOC": [self.evaporated(product, product.voc)]}
        if product.solids and product.solids.value:
            parts["PM"] = self.oversprayed(product, product.solids)
        by_hap: dict[str, dict[Ingredient, Term]] = {}
        for ingredient in (ingredient for ingredient in product.ingredients if ingredient.haps):
            for emitted in self.emitted_from(product, ingredient):
                for key in (*ingredient.haps, ALL_HAP):
                    by_hap.setdefault(key, {})[ingredient] = emitted
        voc = None if f"{product.prefix}voc" in self.sheet.errors else parts["VOC"][0]
        parts |= {key: ingredients.within_voc(amounts, voc) for key, amounts in by_hap.items()}
        return {
            key: self.sheet.line(
                f"W{product.number} {key}", f"{_pollutant_name(key)} from {product.name}", total_of(terms), "lb/hr"
            )
            for key, terms in parts.items()
            if terms
        }

    def emitted_from(self, product: Product, ingredient: Ingredient) -> list[Term]:
        if ingredient.is_solid:
            return self.oversprayed(product, ingredient.content)
        if any(map(is_inorganic_gas, ingredient.haps)):  # no control for VOC removes it
            return [product.pounds_of(ingredient.content)]
        return [self.evaporated(product, ingredient.content)]

    def evaporated(self, product: Product, content: Figure) -> Term:
        return process_form.controlled(self.sheet, product.pounds_of(content), "VOC")

    def oversprayed(self, product: Product, content: Figure) -> list[Term]:
        self.transfer = self.transfer or _assume_transfer(self.sheet)
        if self.transfer is None:
            return []
        return [
            process_form.controlled(self.sheet, product.pounds_of(content) * own_forms.left_by(self.transfer), "PM")
        ]

    def cap_of(self, limit: Figure) -> Cap | None:
        """The limit on use as a cap on the year; None if the products cannot use that much anyway."""
        sheet, draws = self.sheet, {}
        for step, products in enumerate(self.steps):
            for position, product in enumerate(products):
                if use := product.use_in(limit.unit):
                    draws[step, position] = (use * self.hours).value
        if outside := [product.name for product in self.products if product.use_in(limit.unit) is None]:
            message = f"With no density for {listed(outside)}, the limit on use does not lower what that emits."
            sheet.warn("outside-the-limit", message)
        if (most := greatest_use(self.products, limit.unit)) is None:
            return None
        consequence = "its worst year under its limit on use does not follow an edit"
        if (most * self.hours).value <= limit.value:
            sheet.result.ranges.append(Range(most * self.hours / limit, consequence, most=Decimal(1)))
            return None
        every_rate = Sum([term for emitted in self.hourly.values() for term in emitted.values()])
        sheet.result.ranges += [Range.unchanged(term, consequence) for term in (limit, self.hours, most, every_rate)]
        return Cap(limit.value, draws)

    def emit_pollutant(self, key: str) -> None:
        """Each step counts its worst product for this pollutant, and the steps add."""
        by_step = [self._hourly_by_product(step, key) for step in self.steps]
        by_step = list(filter(None, by_step))
        hourly = total_of([greatest(list(rates.values())) for rates in by_step])
        used = (
            self.hours_by_product(key, self.cap) if self.cap else [(_dirtiest(rates), self.hours) for rates in by_step]
        )
        pounds = [(product.name, self.hourly[product.number][key] * hours) for product, hours in used]
        annual = total_of([term for _, term in pounds]) if self.cap and pounds else None
        self.sheet.result.drivers[key] = _tons_by_name(pounds)
        self._emit_total(key, hourly, annual)

    def _hourly_by_product(self, products: list[Product], key: str) -> dict[Product, Term]:
        return {product: hourly for product in products if (hourly := self.hourly[product.number].get(key))}

    def _emit_total(self, key: str, hourly: Term, annual: Term | None) -> None:
        sheet = self.sheet
        if key == ALL_HAP:
            return process_form.count_hazardous_as(sheet, (annual or hourly * self.hours) / POUNDS_PER_TON)
        control = process_form.control_in_words(sheet, "PM" if _is_overspray(key) else "VOC")
        if is_inorganic_gas(key):
            control = ""
        products = "; ".join(name for name, tons in sheet.result.drivers[key].items() if tons)
        process_form.emit(sheet, key, hourly, basis=products, control=control, annual=annual)
        if key == "PM":
            process_form.emit_as(sheet, "PM10", "PM")
            process_form.emit_as(sheet, "PM2.5", "PM")

    def hours_by_product(self, key: str, cap: Cap) -> list[tuple[Product, Term]]:
        """The hours on each product when the permitted amount goes to those that emit the most of this pollutant."""
        year = self.hours.value

        def scenario(product: Product) -> OperatingScenario:
            hourly = self.hourly[product.number].get(key)
            return OperatingScenario({key: hourly.value * year} if hourly else {}, year, year=year)

        fractions = fractions_run([[scenario(product) for product in step] for step in self.steps], [cap], key)
        return [
            (product, Figure(as_published(fraction * year), "hr/yr"))
            for step, run in zip(self.steps, fractions, strict=True)
            for product, fraction in zip(step, run, strict=True)
            if fraction and key in self.hourly[product.number]
        ]

    def record_claims_and_assumptions(self) -> None:
        own_forms.credit_controls(self.sheet)
        ingredients.claim_no_ingredients(self.sheet, {product.prefix: product.name for product in self.products})
        self._claim_high_transfer()
        unstated = [product for product in self.products if product.solids is None]
        if unstated and (self.transfer is None or self.transfer.value < 100):
            lowest_transfer = min(Decimal(row.value) for row in self.sheet.tables[SUGGESTED].rows if row.value)
            self.assume_no_solids(unstated, lowest_transfer)
        self._doubt_low_voc()
        self._doubt_low_solids()
        self._claim_taking_turns()
        record_assumptions(self.sheet, [each for product in self.products for each in product.ingredients])

    def _claim_taking_turns(self) -> None:
        """A shared step alone does not say that a product is never mixed in, so until someone says, it may be."""
        shared = [products for products in self.steps if len(products) > 1]
        if not shared:
            return
        message = " ".join(
            f"{listed([product.name for product in products])} are used one at a time, so only the worst counts."
            for products in shared
        )
        later = {product.prefix + steps.MIXED_IN: product for products in shared for product in products[1:]}
        self.sheet.claim(
            Claim("alternatives", "Alternative products claimed", message, without=dict.fromkeys(later, "yes"))
        )
        if unsaid := {key: product for key, product in later.items() if key not in self.sheet.known}:
            products = list(unsaid.values())
            self.sheet.assume(
                Assumption(
                    "one-step",
                    f"We take {listed([product.name for product in products])} to be used instead of the other "
                    "products of the same step. At worst, they are all used at once.",
                    "Is each used instead of the others, or together with them?",
                    worst=(dict.fromkeys(unsaid, "yes"),),
                    step=steps.slug_of(products[0].number),
                    is_best=True,
                )
            )

    def _doubt_low_solids(self) -> None:
        higher = {}
        for product in self.products:
            solids, key = [each for each in product.ingredients if each.is_solid], f"{product.prefix}solids"
            if product.solids and (least := more_than(self.sheet.known[key], solids, _density_of(product))):
                higher[key] = least
        if higher:
            message = "The solids of a product are less than its own metal compounds add up to."
            question, step = "Which is right, the solids or the ingredients?", self.sheet.step_asking(min(higher)).slug
            self.sheet.assume(Assumption("solids-content", message, question, (higher,), step=step))

    def _claim_high_transfer(self) -> None:
        best = self.sheet.tables[SUGGESTED].figure(_BEST_SPRAY)
        has_solids = any(map(_is_overspray, self.sheet.result.emissions))
        if self.transfer and best and has_solids and self.transfer.value > best.value:
            message = (
                f"The transfer efficiency is {grouped(self.transfer.value)}%, above the {best.value}% of HVLP spray."
            )
            without = {TRANSFER: best.printed}
            self.sheet.claim(Claim("transfer-efficiency", "High transfer efficiency claimed", message, without=without))

    def _doubt_low_voc(self) -> None:
        """Such a worksheet cannot be signed now, but one that an earlier release let through still counts."""
        too_low = {product: shown for product in self.products if (shown := self.voc_shown_by_ingredients(product))}
        if too_low:
            higher = {f"{product.prefix}voc": text for product, text in too_low.items()}
            first = next(iter(too_low))
            ingredients.doubt_voc(
                self.sheet, higher, [product.name for product in too_low], steps.slug_of(first.number)
            )

    def assume_no_solids(self, products: list[Product], lowest_transfer: Decimal) -> None:
        worst = {f"{product.prefix}solids": _all_but_the_voc(product) for product in products}
        names = listed([product.name for product in products])
        self.sheet.assume(
            Assumption(
                "solids",
                f"No solids are given for {names}, so no overspray is counted. At worst, all but the VOC is solids.",
                "What is the solids content?",
                ({**worst, **({} if self.transfer else {TRANSFER: f"{lowest_transfer}"})},),
                step=steps.slug_of(products[0].number),
            )
        )

    def voc_shown_by_ingredients(self, product: Product) -> str:
        """The VOC content that its ingredients show, as an answer; blank unless that is more than its stated VOC."""
        organic = [ingredient for ingredient in product.ingredients if ingredient.is_voc]
        return more_than(self.sheet.known[f"{product.prefix}voc"], organic, _density_of(product))

    def print_products(self) -> None:
        known = self.sheet.known
        for product in self.products:
            keys = (product.prefix + key for key in ("rate", "voc", "density", "solids"))
            note = " ".join(
                f"{self.sheet.questions[key].label}: {self.sheet.understood(key)}." for key in keys if key in known
            )
            title = f"{product.number}. {product.name}" + _step_in_words(product)
            cells = [ingredient.cells for ingredient in product.ingredients]
            process_form.add_table(self.sheet, title, ingredients.HEADINGS, cells, product.prefix, note)


def _assume_transfer(sheet: Sheet) -> Figure | None:
    table = sheet.use(SUGGESTED)
    usual = [figure for row in table.rows if (figure := table.figure(row.key))]
    if TRANSFER in sheet.errors or not usual:
        return None
    lowest = min(usual, key=lambda figure: figure.value)
    sheet.assume(
        Assumption(
            "transfer-efficiency",
            f"Only {lowest.printed}% of the solids is assumed to land on the work, the lowest usual figure.",
            "How are the products applied?",
            best={TRANSFER: "100%"},
            step="application",
            is_worst=True,
            default=lowest,
        )
    )
    return lowest


def _step_in_words(product: Product) -> str:
    if not product.step:
        return ""
    return f" (step: {product.step}, mixed in)" if product.is_mixed_in else f" (step: {product.step})"


def _density_of(product: Product) -> Decimal | None:
    return product.density.value if product.density else None


def _dirtiest(hourly: dict[Product, Term]) -> Product:
    return max(hourly, key=lambda product: hourly[product].value)


def _tons_by_name(pounds: list[tuple[str, Term]]) -> dict[str, Decimal]:
    """The largest comes first, and products of one name are added together."""
    tons: dict[str, Decimal] = {}
    for name, term in sorted(pounds, key=lambda pair: -pair[1].value):
        tons[name] = tons.get(name, Decimal(0)) + (term / POUNDS_PER_TON).value
    return tons


def _is_overspray(key: str) -> bool:
    return key == "PM" or is_solid(key)


def _pollutant_name(key: str) -> str:
    return "All hazardous pollutants" if key == ALL_HAP else name_of(key)


def _all_but_the_voc(product: Product) -> str:
    voc, density = product.voc, product.density.value if product.density else densest()
    if product.is_by_gallon:
        left = density * (1 - voc.value / 100) if voc.unit == "%" else density - voc.value
        return f"{in_full(max(significant(left, 8), Decimal(0)))} lb/gal"
    left = 100 - (voc.value if voc.unit == "%" else voc.value / density * 100)
    return f"{in_full(max(significant(left, 8), Decimal(0)))}%"
