"""The coating worksheet's mass balance. The products of one step are alternatives, and steps add."""

from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim, Range
from worksheets.calc.numbers import as_published, grouped, significant
from worksheets.calc.terms import POUNDS_PER_TON, Figure, Sum, Term, greatest, total_of
from worksheets.calc.tons import ALL_HAP
from worksheets.calc.worst_year import Cap, OperatingScenario, fractions_run
from worksheets.catalog.common import ingredients, own_forms, process_form
from worksheets.catalog.common.combustion_questions import in_full
from worksheets.catalog.common.contents import densest
from worksheets.catalog.form import Sheet
from worksheets.catalog.forms.coating import steps
from worksheets.catalog.forms.coating.products import GALLONS, Product, read_product
from worksheets.catalog.forms.coating.steps import SUGGESTED, TRANSFER
from worksheets.catalog.pollutants import name_of
from worksheets.catalog.substances import is_solid
from worksheets.text import listed

_BEST_SPRAY = "hvlp"  # a higher transfer efficiency is a claim


def products_of(sheet: Sheet) -> list[Product]:
    answered = steps.by_product(sheet.answers).items()
    found = (read_product(sheet, number, own) for number, own in answered if any(own.values()))
    return [product for product in found if product]


def steps_of(products: list[Product]) -> list[list[Product]]:
    steps: dict[str | int, list[Product]] = {}
    for product in products:
        steps.setdefault(product.step.casefold() or product.number, []).append(product)
    return list(steps.values())


def greatest_use(products: list[Product], unit: str) -> Term | None:
    """An hour's, of the products that can be measured in this unit."""
    uses = ([use for product in step if (use := product.use_in(unit))] for step in steps_of(products))
    by_step = [greatest(each) for each in uses if each]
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
            self.total(key)
        if self.cap:  # the fewest hours in which any pollutant's year can be emitted, for a limit shared with others
            each = [e for e in sheet.result.emissions.values() if e and e.lb_per_hr.value]
            sheet.result.hours = min(
                (e.lb_per_yr / e.lb_per_hr for e in each), key=lambda t: t.value, default=self.hours
            )
        self.what_it_rests_on()

    def emissions_of(self, product: Product) -> dict[str, Term]:
        parts: dict[str, list[Term]] = {"VOC": [self.evaporated(product, product.voc)]}
        if product.solids and product.solids.value:
            parts["PM"] = self.oversprayed(product, product.solids)
        for each in (each for each in product.ingredients if each.haps):
            emitted = (
                self.oversprayed(product, each.content) if each.is_solid else [self.evaporated(product, each.content)]
            )
            for key in (*each.haps, ALL_HAP):
                parts.setdefault(key, []).extend(emitted)
        return {
            key: self.sheet.line(
                f"W{product.number} {key}", f"{_named(key)} from {product.name}", total_of(terms), "lb/hr"
            )
            for key, terms in parts.items()
            if terms
        }

    def evaporated(self, product: Product, content: Figure) -> Term:
        return process_form.controlled(self.sheet, product.pounds_of(content), "VOC")

    def oversprayed(self, product: Product, content: Figure) -> list[Term]:
        if self.transfer is None:
            self.sheet.errors.setdefault(TRANSFER, "Enter the transfer efficiency, or choose a usual one.")
            return []
        return [
            process_form.controlled(self.sheet, product.pounds_of(content) * own_forms.left_by(self.transfer), "PM")
        ]

    def cap_of(self, limit: Figure) -> Cap | None:
        """None if the products cannot use that much anyway."""
        sheet, draws = self.sheet, {}
        for step, products in enumerate(self.steps):
            for place, product in enumerate(products):
                if use := product.use_in(limit.unit):
                    draws[step, place] = (use * self.hours).value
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

    def total(self, key: str) -> None:
        sheet = self.sheet
        emitting = [[each for each in step if key in self.hourly[each.number]] for step in self.steps]
        hourly = total_of([greatest([self.hourly[each.number][key] for each in step]) for step in emitting if step])
        if self.cap:
            used = self.worst_first(key, self.cap)
        else:
            worst = (max(step, key=lambda each: self.hourly[each.number][key].value) for step in emitting if step)
            used = [(product, self.hours) for product in worst]
        pounds = [(product.name, self.hourly[product.number][key] * hours) for product, hours in used]
        annual = total_of([term for _, term in pounds]) if self.cap and pounds else None
        drivers = sheet.result.drivers[key] = {}
        for name, term in sorted(pounds, key=lambda pair: -pair[1].value):
            drivers[name] = drivers.get(name, Decimal(0)) + (term / POUNDS_PER_TON).value
        if key == ALL_HAP:
            return process_form.count_hazardous_as(sheet, (annual or hourly * self.hours) / POUNDS_PER_TON)
        control = process_form.control_in_words(sheet, "PM" if key == "PM" or is_solid(key) else "VOC")
        process_form.emit(
            sheet, key, hourly, "; ".join(name for name, tons in drivers.items() if tons), control, annual
        )
        for finer in ("PM10", "PM2.5") if key == "PM" else ():
            process_form.emit_as(sheet, finer, key)

    def worst_first(self, key: str, cap: Cap) -> list[tuple[Product, Term]]:
        """The hours on each product when the permitted amount goes to those that emit the most of this pollutant."""
        year = self.hours.value

        def mode(product: Product) -> OperatingScenario:
            hourly = self.hourly[product.number].get(key)
            return OperatingScenario({key: hourly.value * year} if hourly else {}, year, year=year)

        fractions = fractions_run([[mode(product) for product in step] for step in self.steps], [cap], key)
        return [
            (product, Figure(as_published(fraction * year), "hr/yr"))
            for step, run in zip(self.steps, fractions, strict=True)
            for product, fraction in zip(step, run, strict=True)
            if fraction and key in self.hourly[product.number]
        ]

    def what_it_rests_on(self) -> None:
        sheet, suggested = self.sheet, self.sheet.tables[SUGGESTED]
        own_forms.credit_controls(sheet)
        ingredients.claim_no_ingredients(sheet, {product.prefix: product.name for product in self.products})
        best = suggested.figure(_BEST_SPRAY)
        has_solids = any(key == "PM" or is_solid(key) for key in sheet.result.emissions)
        if self.transfer and best and has_solids and self.transfer.value > best.value:
            message = (
                f"The transfer efficiency is {grouped(self.transfer.value)}%, above the {best.value}% of HVLP spray."
            )
            sheet.claim(
                Claim(
                    "transfer-efficiency", "High transfer efficiency claimed", message, without={TRANSFER: best.printed}
                )
            )
        unstated = [product for product in self.products if product.solids is None]
        if unstated and (self.transfer is None or self.transfer.value < 100):
            self.assume_no_solids(unstated, min(Decimal(row.value) for row in suggested.rows if row.value))
        too_low = {product: shown for product in self.products if (shown := self.voc_shown_by_ingredients(product))}
        if too_low:
            higher = {f"{product.prefix}voc": text for product, text in too_low.items()}
            ingredients.doubt_voc(
                sheet, higher, [each.name for each in too_low], steps.slug_of(next(iter(too_low)).number)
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
        """Blank unless that is more than its stated VOC."""
        density = product.density.value if product.density else None
        least, is_percent = ingredients.least_voc(product.ingredients, density), product.voc.unit == "%"
        per_gallon = least * (density or densest()) / 100
        if (least if is_percent else per_gallon) <= product.voc.value * Decimal("1.01"):
            return ""
        by_gallon = product.rate.unit.startswith(GALLONS)
        return f"{in_full(significant(per_gallon, 8))} lb/gal" if by_gallon else f"{in_full(significant(least, 8))}%"

    def print_products(self) -> None:
        known = self.sheet.known
        for product in self.products:
            keys = (product.prefix + key for key in ("rate", "voc", "density", "solids"))
            note = " ".join(f"{self.sheet.questions[key].label}: {known[key]}." for key in keys if key in known)
            title = f"{product.number}. {product.name}" + (f" (step: {product.step})" if product.step else "")
            cells = [each.cells for each in product.ingredients]
            process_form.add_table(self.sheet, title, ingredients.HEADINGS, cells, product.prefix, note)


def _named(key: str) -> str:
    return "All hazardous pollutants" if key == ALL_HAP else name_of(key)


def _all_but_the_voc(product: Product) -> str:
    voc, density = product.voc, product.density.value if product.density else densest()
    if product.rate.unit.startswith(GALLONS):
        left = density * (1 - voc.value / 100) if voc.unit == "%" else density - voc.value
        return f"{in_full(max(significant(left, 8), Decimal(0)))} lb/gal"
    left = 100 - (voc.value if voc.unit == "%" else voc.value / density * 100)
    return f"{in_full(max(significant(left, 8), Decimal(0)))}%"
