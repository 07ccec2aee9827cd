"""What one phrase says of equipment, fuels and controls, and whether two names can be one unit's."""

import re
from functools import lru_cache

from worksheets import processor_time
from worksheets.catalog.equipment import FUELS, KINDS, OTHER_FUEL, SPREADER_STOKER
from worksheets.readers.equipment_list import vocabulary
from worksheets.readers.equipment_list.vocabulary import EquipmentNoun, respelled, whole_words

_FIGURES = re.compile(r"[\d.,]+ ?(?:(?:million |mm|k|m)?btu\S*(?: per hour)?|mm?bh|b?hp|[km]w|%|ppm)")
_BEFORE_A_GRADE = re.compile(r"(?<=[a-z] )(?<!no )(?<!number )(\d)(?= (?:fuel )?oil)", re.IGNORECASE)

NO_FUEL, UNKNOWN_OIL, UNKNOWN_WOOD, UNCOVERED = "no fuel", "oil", "wood", OTHER_FUEL
UNKNOWN_GAS = "gas"  # It follows a word that may name another gas, or may be only a maker or a place.
NOTHING = vocabulary.pattern("blanks")
_QUALIFIED = re.compile(
    r"(?<!natural )(?<!nat )\b(?P<fuel>gas|oil|coal|wood|diesel)"
    r"(?: ?[(\[](?P<bracketed>[a-z -]+)[)\]]|(?:,| ?-|:) ?(?P<trailing>[a-z -]+)$)"
)
_QUALIFIED_GAS = re.compile(
    r"(?<![\w'/])(?P<before>[a-z]{2,})[ -]gas\b(?! from )|\bgas from (?:the |an? )?(?P<after>[a-z]+)"
)
_LONGEST_TYPE = 8  # words
_LONG_NUMBER = re.compile(r"\b\d{2,}\b")
_CLAUSES = re.compile(r" (?:for|serving|with|w/|in|at|on|to|by|from|-) |[,:;(](?! (?:unit|space)\b)")


@lru_cache(maxsize=4096)
def _split_off_fuels(text: str) -> tuple[dict[str, str], str]:
    """Return each fuel with its words, in the order in which they are named, and the words that are left."""
    processor_time.check()
    if exact := [fuel for fuel, name in FUELS.items() if text.lower() in (fuel, name.lower())]:
        return {exact[0]: ""}, ""
    text = _QUALIFIED.sub(_qualifier_first, respelled(text))
    named = []
    for fuel, words in vocabulary.section("fuels"):  # Each match is taken out before the next is tried.
        if match := whole_words(words).search(text):
            named.append((match.start(), fuel, match[0]))
            text = whole_words(words).sub(lambda matched: " " * len(matched[0]), text)
    return {fuel: words for _, fuel, words in sorted(named)}, text


def unnumbered(text: str) -> str:
    """Rows often differ only in a number that names nothing. With that blanked, their words are looked up once."""
    return _LONG_NUMBER.sub("00", text)


def _qualifier_first(match: re.Match[str]) -> str:
    """“Gas (landfill)” is landfill gas, and “gas (propane backup)” is two fuels."""
    reordered = f"{match['bracketed'] or match['trailing']} {match['fuel']}"
    if (match["bracketed"] or "").endswith(match["fuel"]):  # "gas (biogas)"
        reordered = match["bracketed"]
    is_one_fuel = any(whole_words(words).fullmatch(reordered) for _, words in vocabulary.section("fuels"))
    return reordered if is_one_fuel and not (match["trailing"] and fuels_in(match["trailing"])) else match[0]


def fuels_in(text: str) -> list[str]:
    """The fuels in the order in which they are named."""
    return list(_split_off_fuels(text)[0])


def fuels_in_prose(text: str) -> list[str]:
    """The fuels that are burned. “Flue gas”, a “coal dryer” and “boiler #2” name none."""
    burned = _burned_in(unnumbered(text))
    if not (gas := unknown_gas_in(text)):
        return [fuel for fuel in fuels_in(burned) if fuel != NO_FUEL]
    is_burned = vocabulary.pattern("before_a_fuel").search(burned.partition(gas)[0])
    return list(dict.fromkeys([*fuels_in(burned.replace(gas, " ")), OTHER_FUEL if is_burned else UNKNOWN_GAS]))


def unknown_gas_in(text: str) -> str:
    """A gas with a qualifier that we do not know, such as “coker gas” or “gas from the reformer”."""
    burned = _burned_in(unnumbered(text))
    for match in _QUALIFIED_GAS.finditer(burned):
        word = match["before"] or match["after"]
        is_known = whole_words(_all_fuel_words()).fullmatch(match[0]) or fuels_in(word) or nouns_in(word)
        if not (is_known or _is_plain_word(word)):
            return match[0]
    return ""


def _all_fuel_words() -> str:
    return "|".join(words for _, words in vocabulary.section("fuels"))


@lru_cache(maxsize=4096)
def _burned_in(text: str) -> str:
    text = re.sub(r"(natural gas|diesel|oil|propane)[ -]turbine", r"\1 fired turbine", respelled(text))
    return vocabulary.pattern("not_burned").sub(" ", text)


def without_fuels(text: str) -> str:
    return _split_off_fuels(text)[1]


def other_fuel_in(text: str) -> str:
    """The name of a fuel that we hold no factors for."""
    return _split_off_fuels(text)[0].get(OTHER_FUEL, "") or unknown_gas_in(text)


def unread_in_fuel(text: str) -> str:
    """Words of a fuel cell that are no fuel we know, such as the second of “gas / tires”."""
    rest = _split_off_fuels(text)[1]
    if grade := re.search(r"(?:#|\bno\.? ?)\d", rest):
        return grade[0]
    rest = whole_words(vocabulary.section("fuel_filler")).sub(" ", rest)
    return " ".join(re.findall("[a-z]+", rest))


@lru_cache(maxsize=4096)
def nouns_in(text: str) -> tuple[EquipmentNoun, ...]:
    """The equipment in the first clause that names any. The last is the main one: a “boiler feed pump” is a pump."""
    if (lower := text.lower()) == "other":
        return ()
    if exact := [kind for kind, label in KINDS.items() if lower in (kind, label.lower()) and " " in label]:
        worded = (
            noun for noun in vocabulary.equipment_nouns() if noun.kind == exact[0] and noun.takes and not noun.answers
        )
        return (next(worded, EquipmentNoun(exact[0])),)
    text = vocabulary.pattern("places").sub(" ", respelled(unnumbered(text)))
    return next(filter(None, map(_nouns_in_clause, _CLAUSES.split(text))), ())


def all_nouns_in(text: str) -> list[EquipmentNoun]:
    """The equipment in every clause."""
    return [noun for clause in _CLAUSES.split(respelled(text)) for noun in _nouns_in_clause(clause)]


def first_clause(text: str) -> str:
    return _CLAUSES.split(respelled(text), maxsplit=1)[0]


@lru_cache(maxsize=4096)
def _nouns_in_clause(clause: str) -> tuple[EquipmentNoun, ...]:
    processor_time.check()
    spans: list[tuple[int, int, EquipmentNoun]] = []
    matches = (
        (match, noun) for noun in vocabulary.equipment_nouns() for match in whole_words(noun.words).finditer(clause)
    )
    for match, noun in sorted(matches, key=lambda pair: -len(pair[0][0])):  # "fire pump" before "pump"
        if all(match.end() <= start or end <= match.start() for start, end, _ in spans):
            spans.append((match.start(), match.end(), noun))
    return tuple(noun for *_, noun in sorted(spans, key=lambda span: span[0]))


def kind_in(text: str) -> str:
    return next((noun.kind for noun in reversed(nouns_in(text))), "")


def is_a_type(text: str) -> bool:
    """True of “Reciprocating engine”, but not of “Boiler 2”, which is one unit, nor of a sentence."""
    words = text.split()
    if len(words) > _LONGEST_TYPE or re.search(r"(?<![\w.])(?<!no\. )#?\d+\b(?![ -]?(stroke|cycle))", text.lower()):
        return False
    last = nouns_in(text)[-1:]
    ending = respelled(text).partition(" (")[0]
    return any(not noun.words or re.search(rf"(?:{noun.words})$", ending) for noun in last)


def has_unknown_words(name: str) -> bool:
    """False if the name holds only tags, figures, fuels, makers and such words as “north” or “backup”."""
    rest = _FIGURES.sub(" ", without_fuels(name))
    return not all(map(_is_plain_word, re.findall(r"(?<![\w-])[a-z]{4,}(?!-?\d)\b", rest)))


@lru_cache(maxsize=4096)
def _is_plain_word(word: str) -> bool:
    lists = [*vocabulary.section("plain_words"), *map(vocabulary.section, ("not_in_names", "makers", "burner_words"))]
    return bool(whole_words("|".join(lists)).fullmatch(word))


def is_yes(text: str) -> bool:
    return bool(vocabulary.pattern("yes").fullmatch(text))


def is_no(text: str) -> bool:
    return bool(vocabulary.pattern("no").fullmatch(text))


def denies_emergency(text: str) -> bool:
    """“Peak shaving” denies that an engine is only for emergencies, and “no peak shaving” does not."""
    return bool(vocabulary.pattern("not_for_emergencies").search(vocabulary.pattern("ruled_out").sub("", text)))


def says_unfueled(text: str) -> bool:
    """True of an “electric boiler”, but not of a “boiler with electric ignition”."""
    return bool(vocabulary.pattern("unfueled").search(vocabulary.pattern("electric_parts").sub(" ", text)))


def emergency_in(text: str) -> str:
    """The word that marks a generator as being for emergencies, if there is one."""
    if denies_emergency(text):
        return ""
    words = re.findall(r"\b(emergency|emerg?|stand-?by|back-?up)\b", respelled(text))
    if any(word.startswith("emer") for word in words):
        return "emergency"
    if fire_pump := re.search(r"fire[ -]?(water[ -])?pump", text, re.IGNORECASE):
        return fire_pump[0].lower()
    return words[0] if words and re.search(r"gen(erator|[ -]?set)", text, re.IGNORECASE) else ""


def firing_in(text: str) -> str:
    if re.search(
        r"pulveri[sz]|fluidi[sz]|(cyclone|wall|tangential(ly)?)[ -]fired|(under|over)feed|\b(pc|cfb)\b", text.lower()
    ):
        return "other"
    return SPREADER_STOKER if re.search("spreader", text, re.IGNORECASE) else ""


def burn_in(text: str) -> str:
    if re.search(r"\b(two|2)[ -]?(stroke|cycle)|\b2slb\b", text, re.IGNORECASE):
        return "two-stroke"
    match = re.search(r"\b(lean|rich)\b|\b4s([lr])b\b", text, re.IGNORECASE)
    return {"l": "lean", "r": "rich"}[(match[1] or match[2])[0].lower()] if match else ""


def control_in(text: str) -> str:
    text = text.lower()
    if not re.search(r"(?<!no )(?<!without )(?:low[ -]?no ?x|\bu?lnb\b)", text):
        return "none"
    return "low-nox-fgr" if re.search(r"fgr|recirc", text) else "low-nox"


@lru_cache(maxsize=4096)
def distinguishing_words(name: str) -> frozenset[str]:
    """The words that tell one unit from another: not its fuel, its size or the word “boiler”."""
    text = without_fuels(_BEFORE_A_GRADE.sub(r"\1,", name))  # "boiler 2 oil" is boiler 2
    text = whole_words(vocabulary.section("not_in_names")).sub(" ", _FIGURES.sub(" ", text))
    return frozenset(word.lstrip("0") for word in re.findall(r"[a-z]+|\d+", text))


def names_differ(one: str, other: str) -> bool:
    """“Boiler 1” and “Boiler 2” differ. “Boiler”, “Boiler 1 on gas” and “Boiler 1, oil backup” do not."""
    if one == other:
        return False
    first, second = distinguishing_words(one), distinguishing_words(other)
    return bool(first - second and second - first)
