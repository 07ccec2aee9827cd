"""What a product's ingredients are. Nothing that we do not know is taken as harmless without someone saying so."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim
from worksheets.calc.numbers import add_up, grouped, significant
from worksheets.calc.terms import POUNDS_PER_TON, Figure, Term, total_of
from worksheets.catalog import substances
from worksheets.catalog.common import process_form
from worksheets.catalog.common.contents import Portion, densest
from worksheets.catalog.common.ingredient_questions import FIELDS, LISTS_NONE, MOST_INGREDIENTS, ROUNDING
from worksheets.catalog.common.own_forms import PERCENT
from worksheets.catalog.form import IMPLAUSIBLE, Sheet
from worksheets.catalog.inputs import numbers_in_use
from worksheets.catalog.substances import NOT_HAZARDOUS, Substance
from worksheets.text import capitalized, listed


@dataclass(frozen=True, slots=True)
class Ingredient:
    key: str  # of its content
    name: str
    cas: str
    haps: tuple[str, ...]
    portion: Portion
    content: Figure

    @property
    def is_solid(self) -> bool:
        return any(map(substances.is_solid, self.haps))

    @property
    def cells(self) -> list[str]:
        """Its row on the paper."""
        haps = "; ".join(map(substances.hap_name, self.haps)) or "No"
        return [self.name, self.cas, str(self.portion), haps]


HEADINGS = ["Ingredient", "CAS number", "Content", "Hazardous air pollutant"]


def read_ingredients(
    sheet: Sheet, prefix: str, whose: str, density: Decimal | None = None, own: Mapping[str, str] | None = None
) -> list[Ingredient]:
    """The ingredients that we understand. `whose` names the product in a sentence.

    Give the product's `own` answers if you have them, to save looking through all of the sheet's.
    """
    ingredients = []
    for number in numbers_in_use(own or sheet.answers, f"{prefix}ingredients/", MOST_INGREDIENTS):
        stem = f"{prefix}ingredients/{number}/"
        substance, key = _identify_substance(sheet, stem, whose), f"{stem}content"
        if substance and (content := sheet.given(key)):
            name, cas = sheet.known.get(f"{stem}name", substance.name), sheet.known.get(f"{stem}cas", "")
            ingredients.append(Ingredient(key, name, cas, substance.haps, sheet.known[key], content))
    if not _fit_together(sheet, ingredients, density):
        return []
    return [ingredient for ingredient in ingredients if fits_in_the_whole(sheet, ingredient.key, density)]


def claim_no_ingredients(sheet: Sheet, whose: dict[str, str]) -> None:
    """`whose` has each product's name, by its prefix."""
    if names := [name for prefix, name in whose.items() if sheet.known.get(f"{prefix}{LISTS_NONE}")]:
        message = f"No ingredient is listed for {listed(names)}, so no hazardous air pollutant is counted."
        sheet.claim(Claim("no-ingredients", "No hazardous ingredient claimed", message))


def fits_in_the_whole(sheet: Sheet, key: str, density: Decimal | None) -> bool:
    portion: Portion | None = sheet.known.get(key)
    if portion and density and not portion.is_percent and portion.least / density * 100 > ROUNDING:
        sheet.refuse(key, f"That is more than 100%: a whole gallon weighs {grouped(significant(density, 4))} lb.")
    return key in sheet.known


def least_percent(portion: Portion, density: Decimal | None) -> Decimal:
    return portion.least if portion.is_percent else portion.least / (density or densest()) * 100


def _fit_together(sheet: Sheet, ingredients: list[Ingredient], density: Decimal | None) -> bool:
    """Only the bottoms of ranges must fit in the whole."""
    if (
        len(ingredients) > 1
        and (total := add_up(least_percent(ingredient.portion, density) for ingredient in ingredients)) > ROUNDING
    ):
        message = f"The ingredients add up to at least {significant(total, 4):f}%. They cannot be more than 100%."
        sheet.refuse(ingredients[-1].key, message)
        return False
    return True


def _identify_substance(sheet: Sheet, stem: str, whose: str) -> Substance | None:
    name_key, cas_key, _, category_key = (stem + field for field in FIELDS)
    if not sheet.errors.keys().isdisjoint((name_key, cas_key, category_key)):
        sheet.readbacks[name_key] = ""
        return None
    name, cas, category = (sheet.known.get(key, "") for key in (name_key, cas_key, category_key))
    by_cas, by_name = substances.by_cas(cas), substances.by_name(name)
    sheet.readbacks |= {name_key: "", cas_key: ""}
    if not name and not cas:
        sheet.errors[name_key] = "Enter its name or its CAS number."
    elif by_cas and by_name and by_cas.haps != by_name.haps:
        sheet.refuse(cas_key, f"{cas} is {by_cas.name.lower()}, not {name}. Check which is right.")
    elif substance := _classify(sheet, stem, whose, by_cas or by_name):
        sheet.readbacks[name_key] = _in_words(substance, is_listed=bool(by_cas or by_name or category), name=name)
        return substance
    return None


def _classify(sheet: Sheet, stem: str, whose: str, on_our_lists: Substance | None) -> Substance | None:
    """What is on the list of HAPs stays on it. For anything else, we take the category that the person chose."""
    name, cas, category = (sheet.known.get(stem + field, "") for field in ("name", "cas", "category"))
    is_called_hazardous = category not in ("", NOT_HAZARDOUS)
    if on_our_lists and (on_our_lists.haps or not is_called_hazardous):
        return on_our_lists
    hinted, bracketed = substances.categories_in(name), substances.haps_in_brackets(name)
    if is_called_hazardous:
        return Substance(name or cas, tuple(dict.fromkeys((category, *hinted, *bracketed))))
    if bracketed and not (category or hinted):
        return Substance(name, bracketed)
    return _accept_as_harmless(sheet, stem, whose)


def _accept_as_harmless(sheet: Sheet, stem: str, whose: str) -> Substance | None:
    """If its name hints at a HAP or it has no CAS number, the person must say that it is none. That is a claim."""
    name, cas, category = (sheet.known.get(stem + field, "") for field in ("name", "cas", "category"))
    hinted = substances.categories_in(name)
    if hinted or substances.haps_in_brackets(name) or not cas or substances.may_hide_a_hap(name):
        if not category:
            sheet.refuse(f"{stem}name", _request_for_category(name, hinted))
            return None
        message = f"{name}, in {whose}, is said not to be a hazardous air pollutant."
        without = {f"{stem}category": hinted[0]} if hinted else {}
        sheet.claim(Claim("not-hazardous", "No hazardous ingredient claimed", message, without=without))
    elif not name:
        message = f"{cas}, in {whose}, is not on our list of HAPs. Give its name, so that we can check it for metals."
        sheet.warn("unnamed-ingredient", message)
    return Substance(name or cas)


def _request_for_category(name: str, hinted: tuple[str, ...]) -> str:
    if hinted:
        kinds = listed([substances.hap_name(hap).lower() for hap in hinted])
        return f"By its name, {name} may be among the {kinds}, which are HAPs. Say so, or not, under “HAP category”."
    if substances.may_hide_a_hap(name):
        return f"{name} may hold chromium, cobalt, lead or another listed metal. Say so, or not, under “HAP category”."
    return f"We do not know “{name}”. Enter its CAS number. If the data sheet gives none, answer “HAP category”."


def _in_words(substance: Substance, *, is_listed: bool, name: str) -> str:
    exempt = " It is exempt from VOC." if substance.is_exempt else ""
    if substance.haps:
        names = listed([substances.hap_name(hap).lower() for hap in substance.haps])
        return f"A hazardous air pollutant: {names}.{exempt}"
    if substance.is_delisted:
        return f"{capitalized(substance.name)} is no longer a HAP, though old data sheets mark it as one."
    if is_listed:
        return f"{capitalized(substance.name)} is not a HAP.{exempt}"
    return "It is not on our list of HAPs." + ("" if name else " Add its name, so that we can check it for metals.")


def emit_ingredients(sheet: Sheet, ingredients: list[Ingredient], whole: Term, control: str) -> None:
    """Emit each hazardous ingredient's percentage of `whole`, which is in lb/hr and after the control."""
    by_hap: dict[str, list[Term]] = {}
    for ingredient in ingredients:
        for hap in ingredient.haps:
            by_hap.setdefault(hap, []).append(ingredient.content)
    for hap, contents in by_hap.items():
        percent = total_of(contents)
        process_form.emit(sheet, hap, whole * percent / PERCENT, f"{grouped(percent.value)}% by weight", control)
    if by_hap:  # an ingredient that is in two categories is still emitted once
        percent = total_of([ingredient.content for ingredient in ingredients if ingredient.haps])
        process_form.count_hazardous_as(sheet, whole * percent / PERCENT * sheet.result.hours / POUNDS_PER_TON)
    process_form.add_table(
        sheet, "Ingredients", HEADINGS, [ingredient.cells for ingredient in ingredients], "ingredients/"
    )


def least_voc(found: list[Ingredient], density: Decimal | None) -> Decimal:
    """The percent of VOC that a product's hazardous ingredients alone show it to hold."""
    organic = (
        ingredient
        for ingredient in found
        if ingredient.haps and all(map(substances.is_volatile_organic, ingredient.haps))
    )
    return add_up(least_percent(ingredient.portion, density) for ingredient in organic)


def doubt_voc(sheet: Sheet, higher: dict[str, str], whose: list[str], step: str) -> None:
    """`higher` has the VOC contents that the ingredients of these products show."""
    if higher:
        message = f"The VOC content of {listed(whose)} is less than its own organic ingredients add up to."
        sheet.warn("voc-below-ingredients", message, IMPLAUSIBLE)
        question = "Which is right, the VOC content or the ingredients?"
        sheet.result.assumptions.append(
            Assumption("voc-content", message, question, (higher,), step=step, printed_as=message)
        )
