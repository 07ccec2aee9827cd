"""What a composition table's headings say of the figures under them."""

import re
from dataclasses import dataclass
from typing import Literal

from worksheets.catalog.common.composition import notation

BY_VOLUME = "% by volume"
_WORDS = re.compile(
    r"(?:[\W_]|\b(?:section ?[0-9]+|[0-9]+/[0-9]{3,4}|1910\.1200|29 cfr|[23]\.[0-9]?|^[23]|iii|mg/m3|[wv]/[wv]|g/l"
    r"|lbs?/gal|chemicals?|common|ingredients?|components?|constituents?|substances?|mixtures?|materials?|names?"
    r"|hazard(?:ous|s)?|dangerous|cas(?:rn|no)?|rn|reg(?:istry|istration|ulation)?|ee?c|eu|einecs|elincs|list|index|reach|nos?|nr"
    r"|numbers?|conc(?:entrations?)?|contents?|amount|proportion|weight|wt|wgt|mass|by|in|of|on|or|to|and|the|as|per"
    r"|percent(?:age)?|pct|ranges?|composition|information|identifiers?|identification|identity|id|unique|other"
    r"|classifications?|product|synonyms?|description|designation|ghs|us|clp|symbols?|statements?|codes?|notes?|type"
    r"|according|trade|secret|approx(?:imate)?|typical|nominal|max(?:imum)?|min(?:imum)?|upper|lower|less|than|up"
    r"|vol(?:ume)?|mole?|molar|fraction|exposure|limits?|osha|acgih|niosh|twa|stel|pel|tlv|oel|ceiling|ppm|units?"
    r"|vapou?r|pressure|mm ?hg|characteri[sz]ation|nature|function|pure"
    r"|remarks?|comments?|complex|contained|required|for|disclosure|cfr|preparation|s)\b)*+",
    re.IGNORECASE,
)
_WEIGHT = re.compile(r"(?<!molecular )\b(?:weight|wt|wgt|mass|w/w)\b", re.IGNORECASE)
_VOLUME = re.compile(r"\b(?:vol|volume|v/v)\b", re.IGNORECASE)
_CONTENT = re.compile(
    r"%|\b(?:percent(?:age)?|pct|conc(?:entrations?)?|contents?|amount|proportion|fraction|lbs?/gal|g/l)\b"
    rf"|{_WEIGHT.pattern}|{_VOLUME.pattern}",
    re.IGNORECASE,
)
_LIMITS = re.compile(
    r"\b(?:exposure|osha|acgih|niosh|twa|stel|pel|tlv|oel|ceiling|ppm|mg/m3|pressure|mm ?hg|l[cd]50)\b", re.IGNORECASE
)
_CAS = re.compile(r"\bc\.?a\.?s(?:rn|no)?\b", re.IGNORECASE)
_MOST = re.compile(r"\b(?:max(?:imum)?s?|upper|less than|up to|not more than)\b|[<≤]", re.IGNORECASE)
_LEAST = re.compile(r"\b(?:min(?:imum)?s?|lower|at least)\b|[>≥]", re.IGNORECASE)
# Units that are not percent by weight. They go into the row, whose Content box converts them or asks.
_OTHER_UNITS = {
    r"\bw/v\b": "% w/v",
    r"\bmol(?:e|ar)?\b(?!\.? ?w)": "mol %",
    r"\bfraction\b(?!.*%)": "as a fraction",
    r"\blbs?/gal\b": "lb/gal",
    r"\bg/l\b": "g/L",
}


@dataclass(frozen=True, slots=True)
class Heading:
    unit: str = ""  # blank for percent by weight
    is_most: bool = False  # there is a column of maximums
    is_least: bool = False
    has_content: bool = True
    has_limits: bool = False  # there are columns of exposure limits, or other figures that are no content
    has_volume_too: bool = False
    content_place: Literal["first", "last", ""] = ""  # among the columns of figures, if the heading shows it
    content_before_cas: bool = False

    def applied_to(self, content: str) -> str:
        """The content with the unit and the bound that the heading gives it."""
        has_own_unit = re.search(r"w/w|w(?:eigh)?t|mass|vol|v/v|w/v|mol|/gal|g/l", content, re.IGNORECASE)
        is_percent = "%" in content
        if self.is_most != self.is_least and notation.is_one_figure(content):
            content = ("<" if self.is_most else ">") + content + ("" if is_percent or has_own_unit else "%")
        if not self.unit or has_own_unit or (is_percent and "%" not in self.unit):
            return content
        return content.rstrip("% ") + ("" if self.unit.startswith("%") else " ") + self.unit


def is_understood(text: str) -> bool:
    """Whether the line holds nothing but the words of headings. A blank line or a rule does."""
    return bool(_WORDS.fullmatch(_CAS.sub("cas", text)))


def is_like_a_heading(text: str) -> bool:
    """True of a heading that has words which we do not know, as well as of one that we understand."""
    return is_understood(text) or bool(_CAS.search(text) and (_CONTENT.search(text) or _LIMITS.search(text)))


def read_heading(lines: list[str]) -> Heading | None:
    """Read a heading that may take several lines. Return None if it says nothing about figures."""
    text = " | ".join(lines)
    has_content, has_limits = bool(_CONTENT.search(text)), bool(_LIMITS.search(text))
    is_most, is_least = bool(_MOST.search(text)), bool(_LEAST.search(text))
    if not (has_content or has_limits or is_most):
        return None
    has_volume_too = bool(_VOLUME.search(text) and _WEIGHT.search(text))
    if has_volume_too:
        place = "" if has_limits else _place_of(_WEIGHT, _VOLUME, lines)
    else:
        place = _place_of(_CONTENT, _LIMITS, lines)
    return Heading(
        unit="" if has_volume_too else _unit_in(text),
        is_most=is_most,
        is_least=is_least,
        has_content=has_content or is_most,
        has_limits=has_limits,
        has_volume_too=has_volume_too,
        content_place=place,
        content_before_cas=_place_of(_CONTENT, _CAS, lines) == "first",
    )


def says_by_volume(note: str) -> bool:
    """Whether a note outside the headings says so of the whole table. The usual one about gases does not."""
    is_about_gases = _WEIGHT.search(note) or re.search(r"\bgas(?:es)?\b", note, re.IGNORECASE)
    return bool(_VOLUME.search(note)) and not is_about_gases


def may_qualify_figures(note: str) -> bool:
    return bool(re.search(r"\b(?:min(?:imum)?s?|mol(?:e|ar)|fractions?|solids|dry)\b", note, re.IGNORECASE))


def _unit_in(text: str) -> str:
    if _VOLUME.search(text):
        return BY_VOLUME
    return next((unit for words, unit in _OTHER_UNITS.items() if re.search(words, text, re.IGNORECASE)), "")


def _place_of(column: re.Pattern[str], others: re.Pattern[str], lines: list[str]) -> Literal["first", "last", ""]:
    """Only a line that names both shows their order."""
    for line in lines:
        own, rest = ([found.start() for found in pattern.finditer(line)] for pattern in (column, others))
        if own and rest and max(own) < min(rest):
            return "first"
        if own and rest and min(own) > max(rest):
            return "last"
    return ""
