"""What an ingredient is under the Clean Air Act, by its CAS number or name, from `fixtures/substances.json`."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

from worksheets import assets
from worksheets.calc.quantities import tidy
from worksheets.catalog.pollutants import name_of, pollutants
from worksheets.errors import Refusal

NOT_HAZARDOUS = "none"  # among the categories
_QUALIFIERS = re.compile(
    r"\b(?:mix(?:ed|ture)(?: of)?|all|and|isomers?|isomeric|technical|pure|anhydrous|solvent|contains)\b"
)
# Brackets that follow "di" or a hyphen, or run into a word, are part of a chemical's name.
_REMARK = re.compile(r"(?<!di)(?<!bis)(?<!tri)(?<!tris)(?<!poly)(?<!-)[(\[{]([^()\[\]{}]*+)[)\]}]?+(?![a-z])", re.I)
_POLYMER = re.compile(r"poly|oligomer|resin|latex|rubber|adduct|trimer|biuret", re.IGNORECASE)
_HOLDS = re.compile(r"\b(?:contains?|containing|includes?|including|with|and|plus|in|solution|blend)\b|[%+&/]", re.I)
_HOLDS_NONE = re.compile(r"\b(?:no|without|free of) [\w-]+|[\w-]+[ -]free\b", re.IGNORECASE)
_BLEND = re.compile(r"\bmix(?:ed|ture)\b|(?:\band|\bcontains|[+&/])\W*solvent|solvent\W*(?:and\b|[+&/])", re.I)
_MOST_WORDS_IN_A_NAME = 5


@dataclass(frozen=True, slots=True)
class Substance:
    name: str
    haps: tuple[str, ...] = ()  # lead chromate is in two categories
    is_exempt: bool = False  # from the definition of VOC
    is_delisted: bool = False
    is_voc: bool = False  # we know that a product's VOC content includes it
    possible_haps: tuple[str, ...] = ()  # those that it is not counted as, but could be or hold
    haps_are_assumed: bool = False  # its name only mentions them, so it may hold little of them
    is_distillate: bool = False  # of petroleum: no HAP itself, but it may hold some


@cache
def _data() -> dict[str, Any]:
    return dict(json.loads((assets.FIXTURES / "substances.json").read_text(encoding="utf-8")))


@cache
def categories() -> dict[str, str]:
    return {row["hap"]: row["label"] for row in _data()["categories"]}


def is_solid(hap: str) -> bool:
    return hap in _solids()


def is_volatile_organic(hap: str) -> bool:
    substance = by_name(hap)
    return not (is_solid(hap) or is_inorganic_gas(hap) or (substance and substance.is_exempt))


def is_isocyanate(hap: str) -> bool:
    """True for those that mostly react as a coating or foam cures."""
    return hap in _data()["isocyanates"]


def is_inorganic_gas(hap: str) -> bool:
    """A control for VOC does not remove one. A HAP that nobody has named may be one."""
    return hap in _data()["inorganic"]


def is_halogenated_solvent(hap: str) -> bool:
    """True for the six solvents that 40 CFR 63.465 names."""
    return hap in _data()["halogenated_solvents"]


def hap_name(hap: str) -> str:
    return categories().get(hap) or name_of(hap)


@lru_cache(maxsize=1024)
def read_cas(typed: str) -> str:
    text = re.sub(r"^cas(?: ?(?:no\.?|number|#))?:? ?| ", "", tidy(typed), flags=re.IGNORECASE)
    if not (match := re.fullmatch(r"0*([1-9][0-9]{1,6})-?([0-9]{2})-?([0-9])", text)):
        raise Refusal(
            f"“{typed[:40]}” is not a CAS number, which looks like 1330-20-7. If there is none, leave it blank."
        )
    first, second, check = match.groups()
    cas = f"{first}-{second}-{check}"
    if sum(position * int(digit) for position, digit in enumerate(reversed(first + second), 1)) % 10 != int(check):
        raise Refusal(f"{cas} is not a valid CAS number: its last digit does not fit the others. Check it.")
    return cas


def by_cas(cas: str) -> Substance | None:
    return _index()[0].get(cas)


@lru_cache(maxsize=4_096)
def by_name(name: str) -> Substance | None:
    """None unless every word of the name is understood.

    A remark in brackets may be a qualifier, such as “(mixed isomers)”, or another name for the same substance. A HAP
    stays one whatever else its remark says, since that errs high, unless the remark says that it is a polymer.
    """
    names = _index()[1]
    exact, remarks = names.get(_plain(name)), _REMARK.findall(name)
    substance = exact or names.get(_plain(_REMARK.sub("", name)))
    if substance and substance.haps:
        return None if not exact and any(map(_POLYMER.search, remarks)) else substance
    if _BLEND.search(name) and "isomer" not in name.lower():  # “Water and solvent” is not water.
        return None
    if exact:
        return exact
    are_understood = all(not _plain(remark) or names.get(_plain(remark)) == substance for remark in remarks)
    return substance if are_understood else None


@lru_cache(maxsize=4_096)
def haps_in_brackets(name: str) -> tuple[str, ...]:
    """The HAPs that a name mentions in brackets or after a word such as “with”, as in “Thinner (contains xylene)”.

    A polymer is named after what it no longer holds, so its name mentions only what it is said to hold or be in.
    """
    if _plain(name) in _index()[1]:
        return ()
    remarks = _REMARK.findall(name)
    if _POLYMER.search(name):
        remarks = [remark for remark in remarks if _HOLDS.search(remark) and not _POLYMER.search(remark)]
    parts = _HOLDS.split(_REMARK.sub("", name))
    if len(parts) > 1 and not _POLYMER.search(name):
        remarks += parts
    elif dissolved := re.search(r"\b(?:in|contains|containing)\b(.*)", _REMARK.sub("", name), re.IGNORECASE):
        remarks.append(dissolved[1])
    return tuple(dict.fromkeys(hap for remark in remarks for hap in _haps_among_words(_HOLDS_NONE.sub("", remark))))


def _haps_among_words(text: str) -> Iterator[str]:
    """The longest name wins, so that ethylene glycol monobutyl ether is not taken for ethylene glycol."""
    words = [word for word in re.split(r"[\s;/:]+|,(?![0-9])", text) if word]
    while words:
        for length in range(min(len(words), _MOST_WORDS_IN_A_NAME), 0, -1):
            phrase = " ".join(words[:length])
            if substance := _index()[1].get(_plain(phrase)) or by_cas(phrase):
                yield from substance.haps
                break
        words = words[length:]


def may_hide_a_hap(name: str) -> bool:
    """True of a name, such as a pigment's, that says nothing of the metals in it."""
    return bool(re.search(_data()["asked_about"], name, re.IGNORECASE))


@lru_cache(maxsize=4_096)
def categories_in(name: str) -> tuple[str, ...]:
    """The categories that a name hints at."""
    rows = (row for row in _data()["categories"] if row["words"])
    return tuple(row["hap"] for row in rows if re.search(row["words"], name, re.IGNORECASE))


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", _QUALIFIERS.sub("", tidy(name).lower())).removesuffix("s")


@cache
def _solids() -> frozenset[str]:
    return frozenset([*_data()["solid"], *(row["hap"] for row in _data()["categories"] if row["is_solid"])])


@cache
def _index() -> tuple[dict[str, Substance], dict[str, Substance]]:
    """Every substance by its CAS number, and every substance by its name."""
    data, rows = _data(), []
    for row in data["hazardous"]:
        names = [row["hap"], *pollutants()[row["hap"]].also, *row.get("names", ())]
        rows.append((Substance(hap_name(row["hap"]), (row["hap"],)), row["cas"], names))
    for group in ("members", "no_longer_hazardous", "not_voc", "inert", "common_volatile", "common_solid"):
        for row in data[group]:
            substance = Substance(
                row["name"],
                haps=(tuple(row.get("haps", ())) or categories_in(row["name"])) if group == "members" else (),
                is_exempt=group in ("not_voc", "inert"),
                is_delisted=group == "no_longer_hazardous",
                is_voc=group == "common_volatile" or row.get("is_voc", False),
                is_distillate=row.get("is_distillate", False),
            )
            rows.append((substance, row["cas"], [row["name"], *row.get("names", ())]))
    numbers: dict[str, Substance] = {}
    for substance, listed, _ in rows:
        for cas in listed:  # a HAP that is exempt is on two lists
            numbers[cas] = replace(numbers[cas], is_exempt=substance.is_exempt) if cas in numbers else substance
    return numbers, {_plain(name): numbers[listed[0]] for _, listed, names in rows for name in names}
