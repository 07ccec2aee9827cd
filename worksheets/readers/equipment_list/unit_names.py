"""Whether two rows' names can be those of one unit."""

import re
from functools import lru_cache

from worksheets.readers.equipment_list import phrases, vocabulary

_FIGURES = re.compile(r"[\d.,]+ ?(?:(?:million |mm|k|m)?btu\S*(?: per hour)?|mm?bh|b?hp|[km]w|%|ppm)")
_BEFORE_A_GRADE = re.compile(r"(?<=[a-z] )(?<!no )(?<!number )(\d)(?= (?:fuel )?oil)", re.IGNORECASE)


@lru_cache(maxsize=4096)
def distinguishing_words(name: str) -> frozenset[str]:
    """The words that tell one unit from another: not its fuel, its size or the word “boiler”."""
    text = phrases.without_fuels(_BEFORE_A_GRADE.sub(r"\1,", name))  # "boiler 2 oil" is boiler 2
    text = vocabulary.whole_words(vocabulary.section("not_in_names")).sub(" ", _FIGURES.sub(" ", text))
    return frozenset(word.lstrip("0") for word in re.findall(r"[a-z]+|\d+", text))


def names_differ(one: str, other: str) -> bool:
    """“Boiler 1” and “Boiler 2” do. “Boiler 1 on gas” and “Boiler 1, oil backup” do not, nor “Boiler” and either."""
    if one == other:
        return False
    first, second = distinguishing_words(one), distinguishing_words(other)
    return bool(first - second and second - first)
