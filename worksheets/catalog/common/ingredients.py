"""What a product's ingredients are. Nothing that we do not know is taken as harmless without someone saying so."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim
from worksheets.calc.numbers import add_up, as_published, grouped, significant
from worksheets.calc.terms import POUNDS_PER_TON, Term, lesser, total_of
from worksheets.catalog import substances
from worksheets.catalog.common import process_form
from worksheets.catalog.common.contents import Portion, densest
from worksheets.catalog.common.ingredient import Ingredient
from worksheets.catalog.common.ingredient_assumptions import record_assumptions
from worksheets.catalog.common.ingredient_questions import FIELDS, LISTS_NONE, MOST_INGREDIENTS, ROUNDING
from worksheets.catalog.common.own_forms import PERCENT
from worksheets.catalog.form import IMPLAUSIBLE, Sheet
from worksheets.catalog.inputs import numbers_in_use
from worksheets.catalog.pollutants import UNSPECIFIED_HAP
from worksheets.catalog.substances import NOT_HAZARDOUS, Substance
from worksheets.text import capitalized, first_few, listed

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
            ingredients.append(Ingredient(key, name, cas, substance.haps, sheet.known[key], content, substance))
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
    else:
        # A CAS number outranks a name. But the name of a HAP still counts beside a number that we do not know.
        on_our_lists = by_cas or (by_name if by_name and (by_name.haps or not cas) else None)
        if substance := _classify(sheet, stem, whose, on_our_lists):
            sheet.readbacks[name_key] = _in_words(substance, is_listed=bool(on_our_lists or category), name=name)
            return substance
    return None


def _classify(sheet: Sheet, stem: str, whose: str, on_our_lists: Substance | None) -> Substance | None:
    """What is on the list of HAPs stays on it. For anything else, we take the category that the person chose."""
    name, cas, category = (sheet.known.get(stem + field, "") for field in ("name", "cas", "category"))
    is_called_hazardous = category not in ("", NOT_HAZARDOUS)
    hinted, bracketed = substances.categories_in(name), substances.haps_in_brackets(name)
    if on_our_lists and (on_our_lists.haps or not is_called_hazardous):
        other_metals = filter(substances.is_solid, hinted) if on_our_lists.haps else ()
        mentioned = tuple(hap for hap in dict.fromkeys((*bracketed, *other_metals)) if hap not in on_our_lists.haps)
        if mentioned and category == NOT_HAZARDOUS:
            _claim_not_hazardous(sheet, stem, whose)
            return on_our_lists
        return replace(on_our_lists, possible_haps=mentioned) if mentioned else on_our_lists
    if is_called_hazardous:
        return Substance(name or cas, tuple(dict.fromkeys((category, *hinted, *bracketed))))
    if bracketed and not (category or hinted):
        return Substance(name, bracketed, haps_are_assumed=True)
    return _accept_as_harmless(sheet, stem, whose)


def _accept_as_harmless(sheet: Sheet, stem: str, whose: str) -> Substance | None:
    """If its name hints at a HAP or it has no CAS number, the person must say that it is none. That is a claim.

    Any other CAS number that we do not know is counted as no HAP, and at worst all of it is one.
    """
    name, cas, category = (sheet.known.get(stem + field, "") for field in ("name", "cas", "category"))
    hinted = substances.categories_in(name)
    if category:
        _claim_not_hazardous(sheet, stem, whose)
        return Substance(name or cas)
    if hinted or not cas or substances.may_hide_a_hap(name):
        sheet.refuse(f"{stem}name", _request_for_category(name, hinted))
        return None
    if not name:
        message = f"{cas}, in {whose}, is not on our list of HAPs. Give its name, so that we can check it for metals."
        sheet.warn("unnamed-ingredient", message)
    return Substance(name or cas, possible_haps=(UNSPECIFIED_HAP,))


def _claim_not_hazardous(sheet: Sheet, stem: str, whose: str) -> None:
    name = sheet.known.get(f"{stem}name") or sheet.known[f"{stem}cas"]
    message = f"{name}, in {whose}, is said not to be a hazardous air pollutant."
    hinted = substances.categories_in(name)
    without = {f"{stem}category": hinted[0]} if hinted else {}
    sheet.claim(Claim("not-hazardous", "No hazardous ingredient claimed", message, without=without))


def _request_for_category(name: str, hinted: tuple[str, ...]) -> str:
    if hinted:
        kinds = listed([substances.hap_name(hap).lower() for hap in hinted])
        return f"By its name, {name} may be among the {kinds}, which are HAPs. Say so, or not, under “HAP category”."
    if substances.may_hide_a_hap(name):
        return f"{name} may hold chromium, cobalt, lead or another listed metal. Say so, or not, under “HAP category”."
    return f"We do not know “{name}”. Enter its CAS number. If the data sheet gives none, answer “HAP category”."


def _in_words(substance: Substance, *, is_listed: bool, name: str) -> str:
    exempt = " It is exempt from VOC." if substance.is_exempt else ""
    if mentioned := [hap for hap in substance.possible_haps if hap != UNSPECIFIED_HAP]:
        return f"Its name mentions {listed(mentioned)}. Give each its own row, so that we know how much there is."
    if substance.haps:
        names = listed([substances.hap_name(hap).lower() for hap in substance.haps])
        return f"A hazardous air pollutant: {names}.{exempt}"
    if substance.is_delisted:
        return f"{capitalized(substance.name)} is no longer a HAP, though old data sheets mark it as one."
    if is_listed:
        return f"{capitalized(substance.name)} is not a HAP.{exempt}"
    unknown = "It is on none of our lists. If its data sheet says whether it is a HAP, answer “HAP category”."
    return unknown + ("" if name else " Add its name, so that we can check it for metals.")


def emit_ingredients(
    sheet: Sheet,
    ingredients: list[Ingredient],
    whole: Term,
    control: str,
    *,
    voc: Term | None = None,
    uncontrolled: Term | None = None,
) -> None:
    """Emit each hazardous ingredient's percentage of `whole`, which is in lb/hr and after the control.

    For a solvent, also give its percent of `voc`, and its loss before any control, which is what an acid comes from.
    """

    def passes_the_control(ingredient: Ingredient) -> bool:
        return bool(control and uncontrolled and any(map(substances.is_inorganic_gas, ingredient.haps)))

    def percent_of(some: list[Ingredient]) -> Term:
        return total_of(within_voc({ingredient: ingredient.content for ingredient in some}, voc))

    def pounds_of(some: list[Ingredient]) -> Term:
        passing = [ingredient for ingredient in some if passes_the_control(ingredient)]
        removed = [ingredient for ingredient in some if ingredient not in passing]
        parts = ((whole, removed), (uncontrolled or whole, passing))
        return total_of([lost * percent_of(part) / PERCENT for lost, part in parts if part])

    hazardous = [ingredient for ingredient in ingredients if ingredient.haps]
    for hap in dict.fromkeys(hap for ingredient in hazardous for hap in ingredient.haps):
        holding = [ingredient for ingredient in hazardous if hap in ingredient.haps]
        basis = f"{grouped(percent_of(holding).value)}% by weight"
        process_form.emit(sheet, hap, pounds_of(holding), basis, "" if passes_the_control(holding[0]) else control)
    if hazardous:  # an ingredient that is in two categories is still emitted once
        process_form.count_hazardous_as(sheet, pounds_of(hazardous) * sheet.result.hours / POUNDS_PER_TON)
    process_form.add_table(
        sheet, "Ingredients", HEADINGS, [ingredient.cells for ingredient in ingredients], "ingredients/"
    )
    record_assumptions(sheet, ingredients)


def within_voc(amounts: Mapping[Ingredient, Term], voc: Term | None) -> list[Term]:
    """The terms to add for these ingredients. The tops of ranges can add to more than there is of VOC, and may not."""
    organic = [amount for ingredient, amount in amounts.items() if ingredient.is_voc]
    if voc is None or not organic or as_published(total_of(organic).value) <= as_published(voc.value):
        return list(amounts.values())
    return [
        lesser(total_of(organic), voc),
        *(amount for ingredient, amount in amounts.items() if not ingredient.is_voc),
    ]


def least_voc(found: list[Ingredient], density: Decimal | None) -> Decimal:
    """The percent of VOC that a product's ingredients show it to hold, by the bottoms of their ranges."""
    return add_up(least_percent(ingredient.portion, density) for ingredient in found if ingredient.is_voc)


def doubt_voc(sheet: Sheet, higher: dict[str, str], whose: list[str], step: str) -> None:
    """`higher` has the VOC contents that the ingredients of these products show."""
    if higher:
        message = f"The VOC content of {listed(whose)} is less than its own organic ingredients add up to."
        sheet.warn("voc-below-ingredients", message, IMPLAUSIBLE)
        question = "Which is right, the VOC content or the ingredients?"
        sheet.result.assumptions.append(
            Assumption("voc-content", message, question, (higher,), step=step, printed_as=message)
        )


def query_voc(sheet: Sheet, key: str, found: list[Ingredient], least: str) -> None:
    """Hold the worksheet at its VOC content, which is below the `least` that its own ingredients come to."""
    names = listed(first_few([ingredient.name for ingredient in found if ingredient.is_voc]))
    sheet.errors.setdefault(
        key,
        f"Its ingredients that are VOC ({names}) come to at least {least}, which is more than this. One of the two "
        "is wrong. Check them against the data sheet, and make sure that this is the VOC of the whole product.",
    )
