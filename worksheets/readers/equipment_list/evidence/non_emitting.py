"""Whether a row is so plainly harmless that we may propose that it has no emissions."""

import re
from functools import lru_cache

from worksheets.readers.equipment_list import phrases, vocabulary
from worksheets.readers.equipment_list.evidence.cell_readings import RowEvidence
from worksheets.readers.equipment_list.evidence.combustion_hints import CombustionHints
from worksheets.readers.equipment_list.vocabulary import EquipmentNoun, whole_words

_TAG_OR_FIGURE = re.compile(r"\b[a-z]{1,5}-\d+[a-z]?\b|\b[a-z]{1,3}\d{1,2}\b|(?<![a-z\d])[\d.,]+")


def is_plainly_harmless(case: RowEvidence, thing: EquipmentNoun, signs: CombustionHints) -> bool:
    """Every word of its name is one that we know to be harmless, and no other cell gives cause for doubt."""
    has_control = any(
        not phrases.is_no(said.text) and said.text.lower() != "uncontrolled" for said in case.of("control")
    )
    if case.of("code") or has_control or _may_have_a_burner(thing, signs):
        return False
    names, others = case.of("description", "kind", "process"), case.of("id", "notes", "emergency", "category")
    return all(_has_only_harmless_words(phrases.unnumbered(said.text), thing) for said in names) and not any(
        _suggests_emissions(phrases.unnumbered(said.text), thing) for said in (*names, *others)
    )


def _may_have_a_burner(thing: EquipmentNoun, signs: CombustionHints) -> bool:
    """A large pump that is not said to be electric may well have an engine."""
    if signs.is_unfueled:
        return False
    is_large = thing.driven and (signs.power or 0) > vocabulary.section("sizes")["motor_hp"]
    return is_large or signs.has_heat_input or signs.is_fired


@lru_cache(maxsize=4096)
def _has_only_harmless_words(text: str, thing: EquipmentNoun) -> bool:
    text = phrases.without_fuels(text) if thing.holds_fuel else vocabulary.respelled(text)
    text = _TAG_OR_FIGURE.sub(" ", text)
    return not re.search("[a-z]", _harmless_words(thing).sub(" ", text))


@lru_cache(maxsize=64)
def _harmless_words(thing: EquipmentNoun) -> re.Pattern[str]:
    phrases, *words = vocabulary.section("plain_words")
    heaters = [
        each.words for each in vocabulary.equipment_nouns() if thing.traits.burner and (each is thing or each.vague)
    ]
    harmless = [each.words for each in vocabulary.equipment_nouns() if each.proposal]
    return whole_words("|".join(filter(None, [*heaters, *harmless, phrases, thing.plain_words, *words])))


@lru_cache(maxsize=4096)
def _suggests_emissions(text: str, thing: EquipmentNoun) -> bool:
    """It names a pollutant, a fuel, or equipment that emits."""
    text = whole_words(vocabulary.section("plain_words")[0]).sub(" ", text)
    if vocabulary.pattern("signs_of_emissions").search(text):
        return True
    if thing.holds_fuel:
        return False
    named = (each for each in phrases.nouns_in(text) if not each.proposal and not each.broad)
    is_its_own_kind = bool(thing.traits.burner)
    return bool(phrases.fuels_in_prose(text)) or any(not (is_its_own_kind and each.traits.burner) for each in named)
