"""Plain words for messages that were written for engineers, and that released tables and signed records keep."""

import re

from worksheets.text import listed

_WITHDRAWN = "EPA has withdrawn its VOC factor for this equipment. We use it because we have no newer one."
# A note is matched whole, so one that an agency rewrites is shown in the agency's words.
_PLAIN = {
    "WebFIRE marks its VOC row for this equipment as revoked in 1998, and our copy has no replacement.": _WITHDRAWN,
    "EPA lists this factor as revoked in 1998. It is used because we hold no newer one.": _WITHDRAWN,
    "EPA lists this factor as revoked. It is used because we hold no newer one.": _WITHDRAWN,
    (
        "Later editions of AP-42 may give far less. Use the engine's emissions certificate as a site factor if you "
        "have it."
    ): "EPA's newer figures may be far lower. If the engine has an emissions certificate, enter its figure as a site "
    "factor.",
    (
        "The form's figure agrees with EPA WebFIRE's unrated row for space heaters (SCC 10500106), not with AP-42 "
        "section 1.4, which gives a CO factor of 84 for small boilers and 40 for residential furnaces."
    ): "We use the form's factors as printed. EPA's usual ones differ: for CO, they are two to four times as high.",
    (
        "NOX: The District's cell is blank in our copy, and its comment calls for source tests at two named plants. "
        "EPA WebFIRE now gives 47 in place of 67."
    ): "EPA has since lowered its NOx factor from 67 to 47 lb per 1,000 gal. The District may ask for a source test.",
    (
        "SOX: 35.50 is used as printed, but it is the weight of sulfur in 1,000 gallons (7.1 lb/gal × 0.5%). Burned to "
        "SO2 it weighs 71 lb, and AP-42's 157 × S gives 78.5."
    ): "We use the sheet's SO2 factor as printed: 35.5 lb per 1,000 gal. EPA's is 78.5, so the real figure may be "
    "over twice as high.",
    "ETHYL BENZENE: Used as printed. EPA WebFIRE gives ten times as much: 6.36E-05.": (
        "We use the sheet's ethyl benzene factor as printed. EPA's is ten times as high."
    ),
    (
        "PAH'S (UNSPECIFIED): The four indented rows are in addition to the unspecified PAHs, so all five are added. "
        "Together they make 6.06E-05, the PAH total in EPA WebFIRE."
    ): "The sheet has five rows for polycyclic aromatic hydrocarbons (PAHs). All five are counted.",
    "XYLENES: Used as printed. EPA WebFIRE gives 1.09E-04, for o-xylene.": (
        "We use the sheet's xylenes factor as printed. EPA's, for one kind of xylene, is lower."
    ),
    "The factors for propane engines come from one district's guidance only, not from EPA.": (
        "The factors for propane engines come from one air district, not from EPA."
    ),
    "Ea shows actual emissions, from the fuel burned in a year.": (
        "The sheet's annual emissions are actual ones, from the fuel burned in a year."
    ),
    "The sheet has no District factor for NOX,": "The sheet has no District factor for NOx,",
    "Table 3's footnote names only the burners. The reviewer should confirm that": "The agency may check that",
}
_SUGGESTED_FACTORS = re.compile(r"The factors rest on an assumption: EPA WebFIRE [^;]*; HC as VOC; (.* assumed)\.$")


def plainly(message: str) -> str:
    for written, plain in _PLAIN.items():
        message = message.replace(written, plain)
    return _SUGGESTED_FACTORS.sub(_what_is_assumed, message)


def _what_is_assumed(citation: re.Match[str]) -> str:
    assumed = [part.removesuffix(" assumed") for part in citation[1].split("; ") if part.endswith(" assumed")]
    return f"The factors are EPA's. The fuel is assumed to have {listed(assumed)}."
