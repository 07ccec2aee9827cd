"""What an ingredient is under the Clean Air Act, by its CAS number or name, from `fixtures/substances.json`."""

import json
import re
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
_REMARK = re.compile(r" \(([^()]*)\)")
_POLYMER = re.compile(r"poly|resin|latex|rubber", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Substance:
    name: str
    haps: tuple[str, ...] = ()  # lead chromate is in two categories
    is_exempt: bool = False  # from the definition of VOC
    is_delisted: bool = False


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
    return not (is_solid(hap) or hap in _data()["inorganic"] or (substance and substance.is_exempt))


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
    """A remark in brackets after it, such as “(mixed isomers)”, is no part of a name."""
    names = _index()[1]
    return names.get(_plain(name)) or names.get(_plain(_REMARK.sub("", name)))


@lru_cache(maxsize=4_096)
def haps_in_brackets(name: str) -> tuple[str, ...]:
    """The HAPs that a name gives in brackets, as in “Thinner (contains xylene; toluene)”.

    A polymer has none, because it is named after what it no longer holds.
    """
    remarks = "" if _POLYMER.search(name) else ";".join(_REMARK.findall(name))
    named = (by_name(piece) for piece in re.split(r"[;/]|, | and ", remarks))
    return tuple(dict.fromkeys(hap for substance in named if substance for hap in substance.haps))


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
    for group in ("members", "no_longer_hazardous", "not_voc", "inert"):
        for row in data[group]:
            haps = (tuple(row.get("haps", ())) or categories_in(row["name"])) if group == "members" else ()
            substance = Substance(row["name"], haps, group in ("not_voc", "inert"), group == "no_longer_hazardous")
            rows.append((substance, row["cas"], [row["name"], *row.get("names", ())]))
    numbers: dict[str, Substance] = {}
    for substance, listed, _ in rows:
        for cas in listed:  # a HAP that is exempt is on two lists
            numbers[cas] = replace(numbers[cas], is_exempt=substance.is_exempt) if cas in numbers else substance
    return numbers, {_plain(name): numbers[listed[0]] for _, listed, names in rows for name in names}
