"""The words of equipment lists, from `fixtures/vocabulary.json`. What to make of them is in `evidence/`."""

import difflib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

from worksheets import assets
from worksheets.calc.quantities import tidy
from worksheets.catalog.kinds import Kind, kind_of

_LONGEST_RUN = 60  # A longer run of letters is not split into words.


@dataclass(frozen=True, eq=False)
class EquipmentNoun:
    """A word that lists use for equipment, and what it implies. The fields are the keys of the vocabulary file."""

    kind: str
    words: str = ""
    loose: bool = False  # Lists also use it for other kinds that have the same burner.
    vague: bool = False  # Any other word for such a burner says more.
    broad: bool = False  # It is a trade's name for all its equipment, so any other word overrides it.
    proposal: str = ""  # The reason to propose that it has no emissions.
    with_fuel: str = ""  # The kind that it becomes if it has a fuel.
    holds_fuel: bool = False  # A fuel that is named with it is not for a stationary burner.
    may_be_heated: bool = False  # It may have a burner, although it holds fuel.
    driven: bool = False  # An engine or a motor drives it.
    plain_words: str = ""  # These words are harmless in its name, though not in every name.
    answers: Mapping[str, str] = field(default_factory=dict)  # These answers start its worksheet.
    takes: Mapping[str, str] = field(
        default_factory=dict
    )  # The dimension of each answer that a row's figures can give.
    has_own_figures: bool = False  # It burns fuel, but its worksheet takes the applicant's figures and no rating.

    @property
    def traits(self) -> Kind:
        return kind_of(self.kind)


@cache
def section(name: str) -> Any:
    return _load_vocabulary()[name]


@cache
def _load_vocabulary() -> dict[str, Any]:
    return dict(json.loads((assets.FIXTURES / "vocabulary.json").read_text(encoding="utf-8")))


@cache
def pattern(name: str) -> re.Pattern[str]:
    alternatives = section(name)
    return re.compile(alternatives if isinstance(alternatives, str) else "|".join(alternatives), re.IGNORECASE)


@cache
def whole_words(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{alternatives})(?![a-z])", re.IGNORECASE)


@cache
def equipment_nouns() -> list[EquipmentNoun]:
    return [EquipmentNoun(**row) for row in section("things")]


def meaning_of_code(what: str, code: str) -> str:
    """Look up a source classification code in "kinds", "fuels" or "burns". Return a blank if it is not there."""
    return next((meaning for start, meaning in section("codes")[what] if re.match(start, code)), "")


@lru_cache(maxsize=8_192)
def respelled(text: str) -> str:
    """The text in lower case, with the words that matter put right if they are misspelled or run together."""
    return re.sub(r"[a-z]{5,}", lambda word: _respelled_word(word[0]), tidy(text).lower().replace("_", " "))


@lru_cache(maxsize=8_192)
def _respelled_word(word: str) -> str:
    if (apart := spaced(word, "words_in_names")) != word:
        return apart
    stem = word.removesuffix("s")
    if stem in section("spellings") or stem in section("not_misspelled"):
        return word
    near = [
        spelling for spelling in section("spellings") if spelling[0] == stem[0] and abs(len(spelling) - len(stem)) < 2
    ]
    return next((spelling + word[len(stem) :] for spelling in difflib.get_close_matches(stem, near, 1, 0.83)), word)


@lru_cache(maxsize=8_192)
def spaced(word: str, name: str) -> str:
    """Split a word such as “primaryfuel”, if it is made wholly of the words in the section `name`."""
    known = _words_in(name)
    splits: dict[int, list[str]] = {0: []}  # The fewest words that spell each start of the word.
    for end in range(1, len(word) + 1 if len(word) <= _LONGEST_RUN else 0):
        ways = [[*words, word[start:end]] for start, words in splits.items() if word[start:end] in known]
        if ways:
            splits[end] = min(ways, key=len)
    return " ".join(splits.get(len(word), [word]))


@cache
def _words_in(name: str) -> frozenset[str]:
    return frozenset(section(name).split())
