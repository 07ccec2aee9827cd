"""Whether a row is so plainly harmless that we may propose that it has no emissions."""

import re
from functools import lru_cache

from worksheets.readers.equipment_list import phrases, vocabulary
from worksheets.readers.equipment_list.evidence.cell_readings import RowEvidence
from worksheets.readers.equipment_list.evidence.combustion_hints import CombustionHints
from worksheets.readers.equipment_list.vocabulary import EquipmentNoun, whole_words

_VEHICLE = next(noun for noun in vocabulary.equipment_nouns() if noun.proposal and noun.holds_fuel)
_FURNISHING = EquipmentNoun(**vocabulary.section("furnishings"))
_GROUPS = ("kind", "category")
_CATALOG_NUMBER = re.compile(r"^[\d .-]+:? ?")
_VARIANT = re.compile(r" (?:(?:type|style|size|no\.?) \w{1,3}|[a-z])$")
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


def why_set_aside(evidence: RowEvidence, hints: CombustionHints) -> str:
    """The reason, if the row is a vehicle, or a door, a chair or the like. Its other words need not be known."""
    in_category = any(_is_a_category_of_furnishings(cell.text) for cell in evidence.cells(*_GROUPS))
    if is_named_as(evidence, _VEHICLE.words):
        noun = _VEHICLE
    elif in_category or is_named_as(evidence, _FURNISHING.words):
        noun = _FURNISHING
    else:
        return ""
    if evidence.cells("code", "control") or hints.is_fired or hints.has_heat_input:
        return ""
    is_rated = hints.power and (hints.has_fuel or hints.names_fuel or hints.is_engine_driven)
    if is_rated or (hints.has_fuel and noun is _FURNISHING):
        return ""
    cells = evidence.cells("description", "process", "id", "notes", *_GROUPS)
    return "" if any(_may_emit(phrases.unnumbered(cell.text), noun) for cell in cells) else noun.proposal


@lru_cache(maxsize=1024)
def _is_a_category_of_furnishings(text: str) -> bool:
    name = _CATALOG_NUMBER.sub("", text)
    categories = whole_words(vocabulary.section("categories_of_furnishings"))
    return bool(categories.fullmatch(name)) or _ends_in(name, _FURNISHING.words)


def is_named_as(evidence: RowEvidence, words: str) -> bool:
    """True if the row's name ends in one of these words, but for a tag or a number: “Fire door 12”, “Chair, task”."""
    return any(_ends_in(phrases.unnumbered(cell.text), words) for cell in evidence.cells("description", "kind"))


@lru_cache(maxsize=4096)
def _ends_in(name: str, words: str) -> bool:
    head = _TAG_OR_FIGURE.sub(" ", _VARIANT.sub("", phrases.first_clause(name))).strip(" #-")
    return any(match.end() == len(head) for match in whole_words(words).finditer(head))


@lru_cache(maxsize=4096)
def _may_emit(text: str, noun: EquipmentNoun) -> bool:
    """True if any clause names a pollutant, equipment that emits, or a fuel that is no material."""
    text = vocabulary.pattern("places").sub(" ", text.lower())
    if any(vocabulary.pattern(name).search(text) for name in ("signs_of_emissions", "signs_of_a_process")):
        return True
    if any(not other.proposal for other in phrases.all_nouns_in(text)):
        return True
    return not noun.holds_fuel and any(fuel != phrases.UNKNOWN_WOOD for fuel in phrases.fuels_in_prose(text))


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
