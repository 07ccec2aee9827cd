"""One product of a coating worksheet: its answers checked against each other, and the company's copy of it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.numbers import add_up, grouped, significant
from worksheets.calc.terms import Figure, Line, Term
from worksheets.catalog.common import ingredient_questions, ingredients
from worksheets.catalog.common.contents import LIGHTEST, Portion, densest
from worksheets.catalog.common.ingredient import Ingredient
from worksheets.catalog.common.ingredient_questions import FIELDS, LISTS_NONE, MOST_INGREDIENTS
from worksheets.catalog.common.own_forms import PERCENT
from worksheets.catalog.form import Form, Sheet
from worksheets.catalog.forms.coating import steps, use
from worksheets.catalog.inputs import numbers_in_use
from worksheets.catalog.library import Facts, Library
from worksheets.catalog.questions import Step

GALLONS, POUNDS = "gal", "lb"
_OWN_FACTS = ("voc", "density", "solids")
_MORE_THAN_ROUNDING = Decimal("1.01")
_MIXED_IN = re.compile(
    r"\b(?:(?:part|pt|comp(?:onent)?|side)\W{0,2}[bc2]|b\W?(?:side|part|component)|hardener|catalyst|activator|reducer"
    r"|thinner|converter|curing agent|cross-?linker)s?\b",
    re.IGNORECASE,
)
# “Enamel with hardener” and “Enamel, no thinner needed” are enamels.
_WHAT_IT_HAS = re.compile(r"\b(?:(?:no|with|without|incl\w*|needs)\b(?!\.? ?\d)|w/).*|\w+[ -]free\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True, eq=False)
class Product:
    number: int
    prefix: str
    name: str
    step: str
    rate: Figure | Line
    density: Figure | None
    voc: Figure
    solids: Figure | None
    ingredients: list[Ingredient]
    a_year: Term | None = None  # what is really used, in the measure of its rate, if the rate comes from that
    is_mixed_in: bool = False  # it adds to the other products of its step, and is not used instead of them

    @property
    def is_by_gallon(self) -> bool:
        return self.rate.unit == f"{GALLONS}/hr"

    def use_in(self, unit: str) -> Term | None:
        """An hour's use, in gallons or pounds; None if that takes a density and the product has none."""
        if self.rate.unit == f"{unit}/hr":
            return self.rate
        return self.density and (self.rate * self.density if unit == POUNDS else self.rate / self.density)

    def pounds_of(self, content: Figure) -> Term:
        """The pounds of this content that are used in an hour."""
        if not content.value:
            return self.rate * content
        used = self.use_in(POUNDS if content.unit == PERCENT.unit else GALLONS)
        assert used
        return used * content / PERCENT if content.unit == PERCENT.unit else used * content


def read_product(sheet: Sheet, number: int, own: Mapping[str, str]) -> Product | None:
    """Return None until there are enough answers for figures. `own` are this product's answers."""
    prefix = f"{steps.MATERIALS}{number}/"
    name = sheet.known.get(f"{prefix}name", f"Product {number}")
    listed = _check_contents(sheet, prefix, name, own)
    rate, a_year = use.rate_and_year(sheet, prefix, number, name)
    voc, density, solids = (sheet.given(prefix + key) for key in _OWN_FACTS)
    if rate is None or voc is None:
        return None
    contents = [voc, *filter(None, [solids]), *(ingredient.content for ingredient in listed if ingredient.haps)]
    by_gallon = rate.unit == f"{GALLONS}/hr"
    if density is None and any(content.value and (content.unit == PERCENT.unit) == by_gallon for content in contents):
        mismatch = (
            "use is in gallons and a content is in percent"
            if by_gallon
            else "use is in pounds and a content is per gallon"
        )
        sheet.errors.setdefault(f"{prefix}density", f"Enter its density, because its {mismatch}.")
        return None
    step, is_mixed_in = sheet.known.get(f"{prefix}step", ""), sheet.known.get(prefix + steps.MIXED_IN)
    if is_mixed_in is None:
        is_mixed_in = bool(_MIXED_IN.search(_WHAT_IT_HAS.sub("", name)))
    return Product(
        number, prefix, name, step, rate, density, voc, solids, listed, a_year=a_year, is_mixed_in=is_mixed_in
    )


def _check_contents(sheet: Sheet, prefix: str, name: str, own: Mapping[str, str]) -> list[Ingredient]:
    """Check what can be checked without the rate, and return the ingredients."""
    density: Decimal | None = getattr(sheet.known.get(f"{prefix}density"), "value", None)
    if density and density < LIGHTEST:
        sheet.refuse(f"{prefix}density", "That is lighter than any liquid. For a specific gravity, write it as 1.1 SG.")
        density = None
    keys = [key for key in (f"{prefix}voc", f"{prefix}solids") if ingredients.fits_in_the_whole(sheet, key, density)]
    portions: list[Portion] = [sheet.known[key] for key in keys]
    if (total := sum(ingredients.least_percent(portion, density) for portion in portions)) > ingredients.ROUNDING:
        message = f"Its VOC and solids add up to {significant(Decimal(total), 4):f}%. They cannot be more than 100%."
        sheet.refuse(keys[-1], message)
    listed = ingredients.read_ingredients(sheet, prefix, name, density, own)
    if (voc := sheet.known.get(f"{prefix}voc")) and (least := more_than(voc, [i for i in listed if i.is_voc], density)):
        ingredients.query_voc(sheet, f"{prefix}voc", listed, least)
    return listed


def more_than(whole: Portion, parts: list[Ingredient], density: Decimal | None) -> str:
    """What the bottoms of the parts' ranges add up to, in the unit of the whole. Blank unless that is more than it."""
    least = add_up(_least_in(whole.unit, part.portion, density) for part in parts)
    if least <= whole.value * _MORE_THAN_ROUNDING:
        return ""
    return grouped(significant(least, 4)) + ("%" if whole.is_percent else f" {whole.unit}")


def _least_in(unit: str, portion: Portion, density: Decimal | None) -> Decimal:
    """With no density, we take the one that gives the least."""
    if portion.unit == unit:
        return portion.least
    if portion.is_percent:
        return portion.least * (density or LIGHTEST) / 100
    return portion.least / (density or densest()) * 100


class _Editor(Form):
    id, agency, title, scope, table_ids = "product", None, "Product", "", ()

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        own = [q for q in steps.product_questions("", "", False) if q.key not in steps.USE_IN_THIS_BOOTH]
        asked = ingredient_questions.questions(sheet.answers, "", per_gallon=True)
        yield Step("product", "", "", [*own, *asked], actions=ingredient_questions.actions("", asked))

    def calculate(self, sheet: Sheet) -> None:
        _check_contents(sheet, "", sheet.known.get("name", "it"), sheet.answers)


class Products(Library[Form]):
    editor = _Editor()

    def prefixes(self, answers: Mapping[str, str]) -> list[str]:
        used = numbers_in_use(answers, steps.MATERIALS, steps.MOST_PRODUCTS)
        return [f"{steps.MATERIALS}{number}/" for number in used]

    def is_a_fact(self, key: str) -> bool:
        return key in (*_OWN_FACTS, LISTS_NONE) or key.startswith("ingredients/")

    def facts_in(self, answers: Mapping[str, str], prefix: str) -> Facts:
        facts = {key: answers.get(prefix + key, "") for key in _OWN_FACTS}
        used = numbers_in_use(answers, f"{prefix}ingredients/", MOST_INGREDIENTS)
        for position, number in enumerate(used, 1):
            for field in FIELDS:
                facts[f"ingredients/{position}/{field}"] = answers.get(f"{prefix}ingredients/{number}/{field}", "")
        if not used:
            facts[LISTS_NONE] = answers.get(prefix + LISTS_NONE, "")
        return {key: text.strip() for key, text in facts.items() if text.strip()}

    def describe(self, facts: Facts) -> str:
        count = len(numbers_in_use(facts, "ingredients/", MOST_INGREDIENTS))
        noun = "ingredient" if count == 1 else "ingredients"
        return f"VOC {facts.get('voc', 'not given')}; {count or 'no'} {noun}"
