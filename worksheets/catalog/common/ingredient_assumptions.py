"""What we assume of a worksheet's ingredients, and the answers that would make each assumption worst or best."""

from collections.abc import Sequence
from decimal import Decimal

from worksheets.calc.claims import Assumption, Changes, combine_changes
from worksheets.calc.numbers import plain
from worksheets.catalog import substances
from worksheets.catalog.common.contents import LIGHTEST, densest
from worksheets.catalog.common.ingredient import Ingredient
from worksheets.catalog.form import Sheet
from worksheets.catalog.pollutants import UNSPECIFIED_HAP
from worksheets.text import first_few, listed

_HOW_MUCH = "How much of that does it hold? Give it a row of its own, or say under “HAP category” that there is none."


def record_assumptions(sheet: Sheet, ingredients: Sequence[Ingredient]) -> None:
    """Give all of the worksheet's ingredients at once, so that each kind of assumption is recorded only once."""
    unknown = [each for each in ingredients if UNSPECIFIED_HAP in each.substance.possible_haps]
    mentions = {each: haps for each in ingredients if (haps := _mentioned_with_no_row(each, ingredients))}
    if unknown:
        sheet.result.assumptions.append(_unknown_numbers(sheet, unknown))
    if mentions:
        sheet.assume(_mentioned_haps(sheet, mentions))
    if counted_in_full := [each for each in ingredients if each.substance.haps_are_assumed]:
        sheet.assume(_counted_as_mentioned(sheet, counted_in_full))
    if reacting := [each for each in ingredients if any(map(substances.is_isocyanate, each.haps))]:
        sheet.result.assumptions.append(_isocyanates(sheet, reacting))


def _mentioned_with_no_row(ingredient: Ingredient, ingredients: Sequence[Ingredient]) -> list[str]:
    """A data sheet often lists a HAP apart from the solvent whose name mentions it."""
    mentioned = [hap for hap in ingredient.substance.possible_haps if hap != UNSPECIFIED_HAP]
    of_its_product = (other for other in ingredients if other.prefix == ingredient.prefix)
    with_rows = {hap for other in of_its_product for hap in other.haps} if mentioned else set()
    return [hap for hap in mentioned if hap not in with_rows]


def _unknown_numbers(sheet: Sheet, unknown: list[Ingredient]) -> Assumption:
    as_haps = ({each.key_of("category"): UNSPECIFIED_HAP, **_worst_density(sheet, each)} for each in unknown)
    return Assumption(
        "unknown-cas",
        f"Our lists do not have {_names(unknown)}, so no HAP is counted for that. At worst, all of it is one HAP.",
        "Is it a hazardous air pollutant? Section 15 of its data sheet says, or the supplier can.",
        worst=(combine_changes(as_haps),),
        step=_step_of(sheet, unknown),
        is_best=True,
    )


def _mentioned_haps(sheet: Sheet, mentions: dict[Ingredient, list[str]]) -> Assumption:
    every_hap = list(dict.fromkeys(hap for haps in mentions.values() for hap in haps))
    worst = [
        combine_changes(_as_hap(sheet, each, hap if hap in haps else haps[0]) for each, haps in mentions.items())
        for hap in every_hap
    ]
    return Assumption(
        "named-hap",
        f"The name of {_names(list(mentions))} mentions {listed(every_hap)}, which is not counted. "
        "At worst, the whole ingredient is that.",
        _HOW_MUCH,
        worst=tuple(worst),
        step=_step_of(sheet, list(mentions)),
        is_best=True,
    )


def _as_hap(sheet: Sheet, ingredient: Ingredient, hap: str) -> Changes:
    is_category = hap in substances.categories()
    return {
        ingredient.key_of("name"): hap,
        ingredient.key_of("cas"): "",
        ingredient.key_of("category"): hap if is_category else "",
        ingredient.key: f"up to {plain(ingredient.portion.value)} {ingredient.portion.unit}",
        **_worst_density(sheet, ingredient),
    }


def _worst_density(sheet: Sheet, ingredient: Ingredient) -> Changes:
    """A product needs no density until one of its HAPs must be turned from percent to pounds a gallon, or back."""
    key = f"{ingredient.prefix}density"
    if not ingredient.prefix or key in sheet.known:
        return {}
    return {key: f"{densest() if ingredient.portion.is_percent else max(LIGHTEST, ingredient.portion.value)} lb/gal"}


def _counted_as_mentioned(sheet: Sheet, ingredients: list[Ingredient]) -> Assumption:
    return Assumption(
        "hap-in-name",
        f"All of {_names(ingredients)} is counted as each HAP that its name mentions.",
        _HOW_MUCH,
        best={each.key_of("category"): substances.NOT_HAZARDOUS for each in ingredients},
        step=_step_of(sheet, ingredients),
        is_worst=True,
    )


def _isocyanates(sheet: Sheet, reacting: list[Ingredient]) -> Assumption:
    return Assumption(
        "isocyanate",
        f"All of the {_names(reacting)} is counted as emitted, though an isocyanate mostly reacts.",
        "How much of it escapes? If your agency accepts a lower figure, enter only that part as its content.",
        at_least={hap: Decimal(0) for each in reacting for hap in each.haps},
        step=_step_of(sheet, reacting),
        is_worst=True,
    )


def _names(ingredients: list[Ingredient]) -> str:
    return listed(first_few(list(dict.fromkeys(ingredient.name for ingredient in ingredients))))


def _step_of(sheet: Sheet, ingredients: list[Ingredient]) -> str:
    return sheet.step_asking(ingredients[0].key).slug
