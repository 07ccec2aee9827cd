"""How much of each HAP a product holds, from the least to the most that its data sheet allows."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial
from operator import eq

from worksheets.calc.numbers import add_up
from worksheets.calc.result import Result
from worksheets.calc.spans import Span
from worksheets.catalog import substances
from worksheets.catalog.common import ingredients
from worksheets.catalog.common.ingredient import Ingredient
from worksheets.catalog.form import Sheet
from worksheets.catalog.operations import Content
from worksheets.catalog.pollutants import UNSPECIFIED_HAP


class HazardousContents:
    """Those of one product, on a sheet that is already filled. The arguments are as for `read_ingredients`."""

    def __init__(self, sheet: Sheet, prefix: str = "", own: Mapping[str, str] | None = None) -> None:
        self.density: Decimal | None = getattr(sheet.known.get(f"{prefix}density"), "value", None)
        scratch = replace(sheet, result=Result(sheet.form.id))  # so that no claim or warning is made a second time
        self.ingredients = ingredients.read_ingredients(scratch, prefix, "", self.density, own)

    def by_hap(self) -> list[Content]:
        contents = []
        for hap in dict.fromkeys(hap for each in self.ingredients for hap in _could_hold(each)):
            is_compound = any(each.name.casefold() != hap for each in self.ingredients if hap in _could_hold(each))
            contents.append(Content(hap, self._percent(partial(eq, hap)), substances.is_solid(hap) and is_compound))
        return contents

    def halogenated_percent(self) -> Span[Decimal]:
        """An ingredient that nobody has identified could be such a solvent."""
        could_be = self._percent(lambda hap: hap == UNSPECIFIED_HAP or substances.is_halogenated_solvent(hap))
        return Span(self._percent(substances.is_halogenated_solvent).least, could_be.most)

    def _percent(self, is_wanted: Callable[[str], bool]) -> Span[Decimal]:
        possible = [each for each in self.ingredients if any(map(is_wanted, _could_hold(each)))]
        certain = [each for each in possible if any(map(is_wanted, each.haps)) and not each.substance.haps_are_assumed]
        least = add_up(ingredients.least_percent(each.portion, self.density) for each in certain)
        return Span(least, add_up(map(self._most_percent, possible)))

    def _most_percent(self, ingredient: Ingredient) -> Decimal:
        portion = ingredient.portion
        if portion.is_percent or not portion.value:
            return portion.value
        return portion.value / self.density * 100 if self.density else Decimal(100)


def _could_hold(ingredient: Ingredient) -> tuple[str, ...]:
    return *ingredient.haps, *ingredient.substance.possible_haps
