"""The words that people use for equipment, fuels and controls."""

import re
from functools import lru_cache

from worksheets.calc.quantities import tidy
from worksheets.catalog.equipment import FUELS, SPREADER_STOKER

NO_FUEL, UNKNOWN_OIL, UNKNOWN_WOOD, UNCOVERED = "no fuel", "oil", "wood", "uncovered"
NOTHING = re.compile(r"[-–—?.]*|n/?a|null|nan|unknown|tbd|#n/a", re.IGNORECASE)


def _compiled(pairs: list[tuple[str, str]]) -> list[tuple[str, re.Pattern[str]]]:
    return [(meaning, re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])")) for meaning, pattern in pairs]


def _oil(grade: int) -> str:
    number = rf"(?:no\.? ?|number |# ?){grade}(?![\d.,])"
    before = rf"(?:{number}|\b{grade}) ?(?:fuel |heating )?(?:oil|fuel|fo)"
    return rf"{before}|(?:fuel )?oil,? ?\(?{number}|fo ?#?{grade}|(?:^|(?<=[/,&] )|(?<=[/,&])){number}(?=$| or | ?/)"


# In order: what an earlier pattern matches is taken out before the next is tried.
_FUELS = _compiled(
    [
        (
            UNCOVERED,
            r"gasoline|petrol|(?:landfill|digester|refinery|process|bio|coke oven|blast furnace) ?gas|kerosene",
        ),
        (
            UNCOVERED,
            rf"(?:used|waste) oil|biodiesel|butane|hydrogen|anthracite(?: coal)?|lignite(?: coal)?|{_oil(4)}|{_oil(5)}",
        ),
        (UNCOVERED, r"sub-?bituminous(?: coal)?|jet(?: fuel| a)?"),
        ("propane", r"propane(?: gas)?|lpg|lp(?: gas)?|liqu[ei]fied petroleum gas"),
        ("natural-gas", r"nat(?:ural|\.)?[ _-]?gas|n\.?g\.?|png|gas(?! ?oil)"),
        ("diesel", r"(?:(?:no\.? ?|# ?)2 )?(?:diesel|ulsd)(?: fuel)?(?: oil)?"),
        ("residual-oil", rf"{_oil(6)}|residual(?:[ -]fuel)?(?:[ -]oil)?|bunker(?: c)?|heavy (?:fuel )?oil"),
        ("distillate-oil", rf"{_oil(2)}|distillate(?:[ -]fuel)?(?:[ -]oil)?|heating oil"),
        ("bituminous-coal", r"(?:bituminous[ -])?coal"),
        ("dry-wood", r"(?:kiln[ -])?dr(?:y|ied)[ -]wood(?: waste| chips)?|wood,? \(?dry"),
        ("wet-wood", r"(?:wet|green)[ -]wood(?: waste| chips)?|wood,? \(?(?:wet|green)"),
        (UNKNOWN_OIL, r"(?:fuel )?oil"),
        (UNKNOWN_WOOD, r"wood(?: waste| chips)?|biomass|sawdust|bark"),
        (NO_FUEL, r"^(?:none|no fuel|electric(?:ity|al)?|steam)$"),
    ]
)
_FILLER = re.compile(
    r"\([^)]*\)|\b(and|or|with|w|back-?up|primary|secondary|standby|fired|fuel|only|pipeline|quality|dual|ultra|low"
    r"|sulfur|s|max|firm|interruptible|ppm)\b|[^a-z]+"
)
_UNBURNED = re.compile(
    r"(flue|exhaust|stack|waste|off)[ -]gas|(coal|wood|lumber|sawdust|bark) (?=dr[yi]er|kiln)|(hot|thermal|lube) oil"
    r"|(?<!oil )(#|no\.? ?)\d+(?![\d ]*(fuel|oil|fo|heating|diesel))"
)
_KINDS = _compiled(
    [
        ("other", r"turbines?|flares?|incinerators?|oxidi[sz]ers?|rto|(?:two|2)[ -]?(?:stroke|cycle)|2slb"),
        ("boiler", r"(?:boilers?|blr)(?!.* (?:generator|engine))|steam generators?"),
        ("engine", r"generators?|gen[ -]?sets?|engines?|fire[ -]?(?:water[ -])?pumps?|rice|chp"),
        ("space-heater", r"(?:space|unit|comfort|radiant|infrared|office|warehouse|shop|garage|building)[ -]heaters?"),
        ("space-heater", r"rtus?|roof ?top(?: units?)?|make-?[ ]?up air(?: units?)?|hvac"),
        ("process-heater", r"ovens?|dr[yi]ers?|furnaces?|kilns?|(?:water|process|oil|fluid)[ -]heaters?"),
        ("heater", r"heaters?"),
        (NO_FUEL, r"booths?|degreasers?|tanks?|baghouses?|dust collectors?|cooling towers?|silos?|parts washers?"),
        (NO_FUEL, r"coating|printing|press(?:es)?|welding|grinders?|sanders?|conveyors?|crushers?|blasting"),
    ]
)


@lru_cache(maxsize=4096)
def _fuels(text: str) -> tuple[tuple[str, ...], str]:
    if exact := [fuel for fuel, name in FUELS.items() if text.lower() in (fuel, name.lower())]:
        return (exact[0],), ""
    text, found = tidy(text).lower(), []
    for fuel, pattern in _FUELS:
        if match := pattern.search(text):
            found.append((match.start(), fuel))
            text = pattern.sub(lambda matched: " " * len(matched[0]), text)
    return tuple(dict.fromkeys(fuel for _, fuel in sorted(found))), text


def fuels_in(text: str) -> list[str]:
    """In the order in which they are named."""
    return list(_fuels(text)[0])


def fuels_in_prose(text: str) -> list[str]:
    """Not the gas of “flue gas”, nor the coal that a “coal dryer” dries, nor the grade of oil in “boiler #2”."""
    return [fuel for fuel in fuels_in(_UNBURNED.sub(" ", text.lower())) if fuel != NO_FUEL]


def unread_in_fuel(text: str) -> str:
    """Words of a fuel cell that are no fuel we know, such as the second of “gas / tires”."""
    rest = _fuels(text)[1]
    grade = re.search(r"(?:#|\bno\.? ?)\d", rest)
    return grade[0] if grade else " ".join(word for word in _FILLER.sub(" ", rest).split())


@lru_cache(maxsize=4096)
def kind_in(text: str) -> str:
    """A kind of equipment; or "heater" if it does not say which, or NO_FUEL."""
    text = re.sub(r"(?:boiler|engine|generator) (?:room|house|building)", "", tidy(text).lower().replace("_", " "))
    # In "generator for the boiler plant", the equipment is what comes first.
    parts = (re.split(r" (?:for|serving|with|w/|in|at|on|to) ", text)[0], text)
    return next((kind for part in parts for kind, pattern in _KINDS if pattern.search(part)), "")


def emergency_in(text: str) -> str:
    """The word that marks a generator as being for emergencies, if there is one."""
    if re.search(r"\b(non|not)( for| an)?[ -]?emergency|peak|prime|continuous|demand response", text, re.IGNORECASE):
        return ""
    words = re.findall(r"\b(emergency|emerg|stand-?by|back-?up)\b", text.lower())
    if any(word.startswith("emerg") for word in words):
        return "emergency"
    if fire_pump := re.search(r"fire[ -]?(water[ -])?pump", text, re.IGNORECASE):
        return fire_pump[0].lower()
    return words[0] if words and re.search(r"gen(erator|[ -]?set)", text, re.IGNORECASE) else ""


def firing_in(text: str) -> str:
    if re.search(r"pulveri[sz]|fluidi[sz]|cyclone[ -]fired|(under|over)feed|\b(pc|cfb)\b", text, re.IGNORECASE):
        return "other"
    return SPREADER_STOKER if re.search("spreader", text, re.IGNORECASE) else ""


def burn_in(text: str) -> str:
    found = re.search(r"\b(lean|rich)\b|\b4s([lr])b\b", text, re.IGNORECASE)
    return {"l": "lean", "r": "rich"}[(found[1] or found[2])[0].lower()] if found else ""


def control_in(text: str) -> str:
    text = text.lower()
    if not re.search(r"(?<!no )(?<!without )(?:low[ -]?no ?x|\bu?lnb\b)", text):
        return "none"
    return "low-nox-fgr" if re.search(r"fgr|recirc", text) else "low-nox"
