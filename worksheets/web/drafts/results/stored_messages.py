"""The one place where the results pages recognize a stored message by its words.

Released factor tables and signed records keep their text for ever, and a signature covers it exactly, so no finer code
can be added beside it. Here each known text becomes a code, and each code has plain words for the applicant.
"""

import re

from worksheets.text import listed

# A table's note is matched whole, so one that an agency rewrites is shown in the agency's words.
_CODE_OF_TEXT = {
    "WebFIRE marks its VOC row for this equipment as revoked in 1998, and our copy has no replacement.": (
        "voc-withdrawn"
    ),
    "EPA lists this factor as revoked in 1998. It is used because we hold no newer one.": "voc-withdrawn",
    "EPA lists this factor as revoked. It is used because we hold no newer one.": "voc-withdrawn",
    (
        "Later editions of AP-42 may give far less. Use the engine's emissions certificate as a site factor if you "
        "have it."
    ): "gasoline-factors-old",
    (
        "The form's figure agrees with EPA WebFIRE's unrated row for space heaters (SCC 10500106), not with AP-42 "
        "section 1.4, which gives a CO factor of 84 for small boilers and 40 for residential furnaces."
    ): "space-heater-factors",
    (
        "NOX: The District's cell is blank in our copy, and its comment calls for source tests at two named plants."
        " EPA WebFIRE now gives 47 in place of 67."
    ): "b01-nox",
    (
        "SOX: 35.50 is used as printed, but it is the weight of sulfur in 1,000 gallons (7.1 lb/gal × 0.5%). Burned"
        " to SO2 it weighs 71 lb, and AP-42's 157 × S gives 78.5."
    ): "b01-so2",
    "ETHYL BENZENE: Used as printed. EPA WebFIRE gives ten times as much: 6.36E-05.": "b01-ethyl-benzene",
    (
        "PAH'S (UNSPECIFIED): The four indented rows are in addition to the unspecified PAHs, so all five are "
        "added. Together they make 6.06E-05, the PAH total in EPA WebFIRE."
    ): "b01-pahs",
    "XYLENES: Used as printed. EPA WebFIRE gives 1.09E-04, for o-xylene.": "b01-xylenes",
    "The factors for propane engines come from one district's guidance only, not from EPA.": "propane-engine-factors",
    "Ea shows actual emissions, from the fuel burned in a year.": "actual-emissions",
    "The sheet has no District factor for NOX,": "no-district-nox",
    "Table 3's footnote names only the burners. The reviewer should confirm that": "confirm-recirculation",
}
_PLAIN_WORDS = {
    "voc-withdrawn": "EPA has withdrawn its VOC factor for this equipment. We use it because we have no newer one.",
    "gasoline-factors-old": (
        "EPA's newer figures may be far lower. If the engine has an emissions certificate, enter its figure as a "
        "site factor."
    ),
    "space-heater-factors": (
        "We use the form's factors as printed. EPA's usual ones differ: for CO, they are two to four times as high."
    ),
    "b01-nox": (
        "EPA has since lowered its NOx factor from 67 to 47 lb per 1,000 gal. The District may ask for a source test."
    ),
    "b01-so2": (
        "We use the sheet's SO2 factor as printed: 35.5 lb per 1,000 gal. EPA's is 78.5, so the real figure may be "
        "over twice as high."
    ),
    "b01-ethyl-benzene": "We use the sheet's ethyl benzene factor as printed. EPA's is ten times as high.",
    "b01-pahs": "The sheet has five rows for polycyclic aromatic hydrocarbons (PAHs). All five are counted.",
    "b01-xylenes": "We use the sheet's xylenes factor as printed. EPA's, for one kind of xylene, is lower.",
    "propane-engine-factors": "The factors for propane engines come from one air district, not from EPA.",
    "actual-emissions": "The sheet's annual emissions are actual ones, from the fuel burned in a year.",
    "no-district-nox": "The sheet has no District factor for NOx,",
    "confirm-recirculation": "The agency may check that",
}
_KNOWN_TEXT = re.compile("|".join(map(re.escape, _CODE_OF_TEXT)))
# Form E110's warning quotes the citation that `chattanooga_e110.citation` wrote.
_SUGGESTED_FACTORS = re.compile(r"The factors rest on an assumption: EPA WebFIRE [^;]*; HC as VOC; (.* assumed)\.$")
_MAY_ADVISE_A_SITE_FACTOR = ("doubtful-factor", "implausible-site-factor", "no-factor", "pm10-above-pm")


def plainly(message: str) -> str:
    """The message, with plain words for each stored text in it that we know."""
    message = _KNOWN_TEXT.sub(lambda text: _PLAIN_WORDS[_CODE_OF_TEXT[text[0]]], message)
    return _SUGGESTED_FACTORS.sub(_what_is_assumed, message)


def advises_a_site_factor(code: str, message: str) -> bool:
    """Only some of the warnings that are stored under these codes give that advice."""
    return code in _MAY_ADVISE_A_SITE_FACTOR and "site factor" in message


def split_label(label: str) -> tuple[str, str]:
    """The subject and the question of a stored `Question.full_label`. The subject is blank if it has none."""
    subject, colon, question = label.partition(": ")
    return (subject, question) if colon else ("", label)


def _what_is_assumed(citation: re.Match[str]) -> str:
    assumed = [part.removesuffix(" assumed") for part in citation[1].split("; ") if part.endswith(" assumed")]
    return f"The factors are EPA's. The fuel is assumed to have {listed(assumed)}."
