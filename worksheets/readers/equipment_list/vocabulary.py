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


@dataclass(frozen=True, eq=False)
class EquipmentNoun:
    """What a word names."""

    kind: str
    words: str = ""
    loose: bool = False  # lists use it of other kinds with the same burner too
    vague: bool = False  # any other word for such a burner says more
    broad: bool = False  # a trade's name for all its equipment, which any other word overrides
    proposal: str = ""  # why it would have no emissions
    with_fuel: str = ""  # its kind if it has a fuel
    holds_fuel: bool = False  # a fuel that is named with it is not for a stationary burner
    may_be_heated: bool = False  # by a burner, for all that it holds fuel
    driven: bool = False  # by an engine or a motor
    plain_words: str = ""  # harmless of it, though not of everything
    answers: Mapping[str, str] = field(default_factory=dict)  # for its worksheet
    takes: Mapping[str, str] = field(default_factory=dict)  # further answers, each with the dimension of its figure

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
    """The "kinds", "fuels" or "burns" entry for a source classification code; blank if there is none."""
    return next((meaning for start, meaning in section("codes")[what] if re.match(start, code)), "")


@lru_cache(maxsize=8_192)
def respelled(text: str) -> str:
    """In lower case, with small slips in the words that matter put right."""
    return re.sub(r"[a-z]{5,}", lambda word: _respelled_word(word[0]), tidy(text).lower().replace("_", " "))


@lru_cache(maxsize=8_192)
def _respelled_word(word: str) -> str:
    stem = word.removesuffix("s")
    if stem in section("spellings") or stem in section("not_misspelled"):
        return word
    near = [known for known in section("spellings") if known[0] == stem[0] and abs(len(known) - len(stem)) < 2]
    return next((known + word[len(stem) :] for known in difflib.get_close_matches(stem, near, 1, 0.83)), word)
