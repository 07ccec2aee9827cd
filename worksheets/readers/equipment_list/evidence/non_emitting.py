"""Whether a row is so plainly harmless that we may propose that it has no emissions."""

import re
from functools import lru_cache

from worksheets.readers.equipment_list import phrases, vocabulary
from worksheets.readers.equipment_list.evidence.cell_readings import RowEvidence
from worksheets.readers.equipment_list.evidence.combustion_hints import CombustionHints
from worksheets.readers.equipment_list.vocabulary import EquipmentNoun, whole_words

_TAG_OR_FIGURE = re.compile(r"\b[a-z]{1,5}-\d+[a-z]?\b|\b[a-z]{1,3}\d{1,2}\b|(?<![a-z\d])[\d.,]+")


def is_plainly_harmless(evidence: RowEvidence, noun: EquipmentNoun, hints: CombustionHints) -> bool:
    """True if every word of the row's name is known to be harmless, and no other cell suggests emissions."""
    has_control = any(
        not phrases.is_no(cell.text) and cell.text.lower() != "uncontrolled" for cell in evidence.cells("control")
    )
    if evidence.cells("code") or has_control or _may_have_a_burner(noun, hints):
        return False
    names, others = (
        evidence.cells("description", "kind", "process"),
        evidence.cells("id", "notes", "emergency", "category"),
    )
    return all(_has_only_harmless_words(phrases.unnumbered(cell.text), noun) for cell in names) and not any(
        _suggests_emissions(phrases.unnumbered(cell.text), noun) for cell in (*names, *others)
    )


def _may_have_a_burner(noun: EquipmentNoun, hints: CombustionHints) -> bool:
    """A large pump that is not said to be electric may well have an engine."""
    if hints.is_unfueled:
        return False
    is_large = noun.driven and (hints.power or 0) > vocabulary.section("sizes")["motor_hp"]
    return is_large or hints.has_heat_input or hints.is_fired


@lru_cache(maxsize=4096)
def _has_only_harmless_words(text: str, noun: EquipmentNoun) -> bool:
    text = phrases.without_fuels(text) if noun.holds_fuel else vocabulary.respelled(text)
    text = _TAG_OR_FIGURE.sub(" ", text)
    return not re.search("[a-z]", _harmless_words(noun).sub(" ", text))


@lru_cache(maxsize=64)
def _harmless_words(noun: EquipmentNoun) -> re.Pattern[str]:
    harmless_phrases, *words = vocabulary.section("plain_words")
    heaters = [
        other.words for other in vocabulary.equipment_nouns() if noun.traits.burner and (other is noun or other.vague)
    ]
    harmless = [other.words for other in vocabulary.equipment_nouns() if other.proposal]
    return whole_words("|".join(filter(None, [*heaters, *harmless, harmless_phrases, noun.plain_words, *words])))


@lru_cache(maxsize=4096)
def _suggests_emissions(text: str, noun: EquipmentNoun) -> bool:
    """True if the text names a pollutant, a fuel, or equipment that emits."""
    text = whole_words(vocabulary.section("plain_words")[0]).sub(" ", text)
    if vocabulary.pattern("signs_of_emissions").search(text):
        return True
    if noun.holds_fuel:
        return False
    named = (other for other in phrases.nouns_in(text) if not other.proposal and not other.broad)
    is_its_own_kind = bool(noun.traits.burner)
    return bool(phrases.fuels_in_prose(text)) or any(not (is_its_own_kind and other.traits.burner) for other in named)
