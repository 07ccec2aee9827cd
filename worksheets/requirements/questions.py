"""What the rules may need to know and no worksheet asks. A key is also the answer's name in a plant file."""

from collections.abc import Mapping
from dataclasses import dataclass

from worksheets.catalog import operations
from worksheets.catalog.questions import Choice, Question
from worksheets.requirements.dates import When
from worksheets.requirements.rule_data import rules

YES, NO = "yes", "no"
MADE, INSTALLED, ORDERED, SECTOR, BURNER_USE = "made", "installed", "ordered", "sector", "burner_use"


@dataclass(frozen=True, kw_only=True)
class Fact(Choice):
    """A choice, with what a reason says of each answer and of having none."""

    sentences: Mapping[str, str]
    unknown: str

    def read(self, typed: str) -> str:
        return str(super().read({"true": YES, "false": NO}.get(typed.lower(), typed)))


def _yes_or_no(key: str, label: str, *, yes: str, no: str, whether: str, hint: str = "") -> Fact:
    return Fact(
        key=key,
        label=label,
        hint=hint,
        options={YES: "Yes", NO: "No"},
        sentences={YES: yes, NO: no},
        unknown=f"We do not know whether {whether}.",
    )


def _one_of(key: str, label: str, stem: str, endings: Mapping[str, str], *, unknown: str, hint: str = "") -> Fact:
    """Each answer is a sentence's ending, which follows the stem."""
    return Fact(
        key=key,
        label=label,
        hint=hint,
        options={answer: ending[0].upper() + ending[1:] for answer, ending in endings.items()},
        sentences={answer: f"{stem} {ending}." for answer, ending in endings.items()},
        unknown=f"We do not know {unknown}.",
    )


def _coating_use(material: str, rule_id: str) -> Fact:
    use = f"{rules()[rule_id].edges['gallons']['from']} gallons a year"
    coatings = f"coatings that hold HAPs on {material} parts"
    return _yes_or_no(
        f"coats_much_{material}",
        f"Does the site put {use} or more of {coatings}?",
        yes=f"The site puts {use} or more of {coatings}.",
        no=f"The site puts under {use} of {coatings}.",
        whether=f"the site puts {use} of {coatings}",
    )


def _crushing_capacity() -> Fact:
    fixed, portable = (rules()["60-OOO"].edges[plant]["above"] for plant in ("fixed", "portable"))
    capacities = {
        "small": f"no stone, or at most {fixed} tons an hour",
        "medium": f"over {fixed} and at most {portable} tons an hour",
        "large": f"over {portable} tons an hour",
    }
    return _one_of(
        "crushing_capacity",
        "How much stone can the plant crush?",
        "The plant can crush",
        capacities,
        unknown="how much stone the plant can crush",
        hint="Add up the rated capacities of the crushers that take stone first, before any other has crushed it.",
    )


def _vapor_pressure() -> Fact:
    older, newer = rules()["60-Kb"].edges, rules()["60-Kc"].edges
    low, medium, high = (edges["from"] for edges in (newer["pressure"], older["large_pressure"], older["pressure"]))
    pressures = {
        "very-low": f"under {low} kPa",
        "low": f"from {low} to under {medium} kPa",
        "medium": f"from {medium} to under {high} kPa",
        "high": f"{high} kPa or more",
    }
    return _one_of(
        "vapor_pressure",
        "What is its liquid's vapor pressure in the warmest month?",
        "Its liquid's vapor pressure is",
        pressures,
        unknown="its liquid's vapor pressure in the warmest month",
        hint="The supplier can give it, at the temperature at which you store it. 1 kPa is 7.5 mmHg, or 0.145 psi.",
    )


_A_DATE = "A year will do, such as 1998. Where the day matters, write it as 1998-06-09."
_OF_A_UNIT = (
    When(
        key=MADE,
        label="When was it made?",
        hint=f"Look on its nameplate. For a boiler, turbine or tank, give the date of the contract for it if you "
        f"know that. {_A_DATE}",
    ),
    When(
        key=INSTALLED,
        label="When was it first installed?",
        hint=f"If it came used, give the time when it was first installed anywhere. {_A_DATE}",
    ),
    When(key=ORDERED, label="When did its first owner order it?", hint=_A_DATE),
    _one_of(
        BURNER_USE,
        "What does it do with its heat?",
        "It",
        {
            operations.STEAM: "makes steam",
            operations.HOT_WATER: "makes hot water, and holds over 120 gallons",
            operations.WATER_HEATER: "makes hot water, and holds at most 120 gallons",
            operations.HOT_FLUID: "heats oil or another fluid that carries the heat elsewhere",
            operations.INDIRECT: "heats a product that its flame and exhaust never touch",
            operations.DIRECT: "heats a product directly with its flame or exhaust",
            operations.ROOM_AIR: "heats the air in a building",
        },
        unknown="what it does with its heat",
    ),
    _yes_or_no(
        "temporary",
        "Is it portable, and here for less than 12 months?",
        hint="Count the time of any unit that it replaced in the same place. Answer no if it stays for the whole "
        "season at a plant that runs only in season.",
        yes="It is portable, and here for less than 12 months.",
        no="It stays in one place.",
        whether="it stays in one place for 12 months",
    ),
    _yes_or_no(
        "leaves_soon",
        "Will it leave within 180 days, and burn only natural gas or low-sulfur distillate oil?",
        yes="It leaves within 180 days, and burns only gas or low-sulfur distillate oil.",
        no="It stays over 180 days, or burns another fuel.",
        whether="it leaves within 180 days",
    ),
    _yes_or_no(
        "oil_only_as_backup",
        "Does it burn oil only when the gas is cut off, at start-up, and in tests of up to 48 hours a year?",
        yes="It burns oil only as a backup, so it counts as gas-fired.",
        no="It burns oil as more than a backup.",
        whether="it burns oil only as a backup",
    ),
    _yes_or_no(
        "other_fuel_is_gas",
        "Is its other fuel a gas?",
        yes="Its other fuel is a gas.",
        no="Its other fuel is a liquid or a solid.",
        whether="its other fuel is a gas",
    ),
    _yes_or_no(
        "heats_a_small_home",
        "Does it mainly serve a home of up to four families, or a house since divided into apartments?",
        yes="It serves a small home.",
        no="It serves more than a small home.",
        whether="it serves a home of up to four families",
    ),
    _yes_or_no(
        "compression_ignition",
        "Is it a diesel engine, with no spark plugs?",
        hint="Answer no if diesel only lights its gas, and is under 2% of its fuel.",
        yes="It is a diesel engine.",
        no="It has spark ignition.",
        whether="it is a diesel engine",
    ),
    _yes_or_no(
        "fire_pump",
        "Is it a certified fire pump engine?",
        yes="It is a fire pump engine.",
        no="It is not a fire pump engine.",
        whether="it is a fire pump engine",
    ),
    _yes_or_no(
        "lean_burn",
        "Is it a lean-burn engine?",
        yes="It burns lean.",
        no="It burns rich.",
        whether="it burns lean",
    ),
    _one_of(
        "substrate",
        "What does it coat?",
        "It coats",
        {
            "metal": "metal parts",
            "plastic": "plastic parts",
            "metal-and-plastic": "both metal and plastic parts",
            "vehicles": "cars, trucks or other mobile equipment",
            "wood-furniture": "wood furniture or cabinets",
            "furniture-and-parts": "wood furniture, and metal and plastic parts too",
            "other": "no metal, plastic or wood furniture",
        },
        unknown="what it coats",
    ),
    _yes_or_no(
        "hand_sprayed",
        "Is a liquid coating sprayed there with a hand-held gun?",
        hint="Powder, brushes, dipping, aerosol cans and automatic guns do not count.",
        yes="It is sprayed with a hand-held gun.",
        no="It is not sprayed with a hand-held gun.",
        whether="it is sprayed with a hand-held gun",
    ),
    _yes_or_no(
        "strips_paint",
        "Is its methylene chloride used to strip paint?",
        yes="It strips paint with methylene chloride.",
        no="It strips no paint with methylene chloride.",
        whether="its methylene chloride strips paint",
    ),
    _yes_or_no(
        "metal_hap",
        "Does it use or work on anything with 0.1% of cadmium, chromium, lead or nickel, or 1% of manganese?",
        hint="Read its safety data sheet. For a coating, go by the weight of the whole compound. For rod or stock, go "
        "by that of the metal itself.",
        yes="What it uses holds a metal HAP.",
        no="What it uses holds too little of any metal HAP.",
        whether="what it uses holds enough of a metal HAP",
    ),
    _yes_or_no(
        "cleaning_machine",
        "Is its solvent used in a machine or tank that cleans parts?",
        hint="Wiping, and a bucket of 2 gallons or less, do not count.",
        yes="It is a solvent cleaning machine.",
        no="It is not a solvent cleaning machine.",
        whether="it is a solvent cleaning machine",
    ),
    _yes_or_no(
        "dispenses_gasoline",
        "Is its gasoline dispensed into vehicles or engines?",
        yes="Its gasoline goes into vehicles or engines.",
        no="Its gasoline is not dispensed into vehicles or engines.",
        whether="its gasoline goes into vehicles or engines",
    ),
    _vapor_pressure(),
    _yes_or_no(
        "handles_stone",
        "Is it a conveyor, elevator or bin that handles the stone plant's stone?",
        hint="A mill, a screen, bagging and enclosed loading count too. A pile, "
        "a loader and a truck that dumps do not count.",
        yes="It is part of a stone plant.",
        no="It is not a stone plant's conveyor, elevator or bin.",
        whether="it is a stone plant's conveyor, elevator or bin",
    ),
)
_OF_THE_SITE = (
    _one_of(
        SECTOR,
        "What kind of site is this?",
        "The site is",
        {sector: sector for sector in ("industrial", "commercial", "institutional", "residential")},
        hint="A factory, mine or utility is industrial. An office, store or hotel is commercial. A hospital, school "
        "or fire station is institutional.",
        unknown="what kind of site this is",
    ),
    _yes_or_no(
        "metal_industry",
        "Is the site mainly in one of these metal industries?",
        hint="Fabricated metal products, plate work, structural metal, heating equipment, iron and steel forging, "
        "primary metal products, valves and pipe fittings, or finishing electrical or electronic equipment or "
        "industrial machinery.",
        yes="The site is mainly in one of the metal industries.",
        no="The site is not mainly in one of the nine metal industries.",
        whether="the site is mainly in one of the nine metal industries",
    ),
    _coating_use("metal", "63-MMMM"),
    _coating_use("plastic", "63-PPPP"),
    _crushing_capacity(),
    _yes_or_no(
        "portable_plant",
        "Is the stone plant portable, on a chassis or skids and not anchored?",
        yes="The plant is portable.",
        no="The plant is fixed.",
        whether="the plant is portable",
    ),
)
UNIT_QUESTIONS: dict[str, Question] = {question.key: question for question in _OF_A_UNIT}
SITE_QUESTIONS: dict[str, Question] = {question.key: question for question in _OF_THE_SITE}
QUESTIONS = SITE_QUESTIONS | UNIT_QUESTIONS

# These wait while a rule still asks one of the questions beside them, whose answer usually makes them needless.
WAITS_FOR = {
    INSTALLED: (SECTOR,),
    "leaves_soon": ("temporary",),
    "heats_a_small_home": (SECTOR,),
    "hand_sprayed": ("substrate",),
    "metal_hap": ("metal_industry", SECTOR),
    "metal_industry": (SECTOR,),
    "coats_much_metal": ("substrate",),
    "coats_much_plastic": ("substrate",),
    "portable_plant": ("crushing_capacity",),
}

# These are settled somewhere else than beside the rules.
HAP_STATUS, SIZE, WORKSHEET, RECORD, INDUSTRY_CODE = "hap-status", "size", "worksheet", "record", "industry-code"
ELSEWHERE = {
    HAP_STATUS: "Is the site major for HAPs? List all of its equipment, and answer what the verdict still asks.",
    SIZE: "What size does its nameplate give? Enter that on its record.",
    WORKSHEET: "What exactly does it use or hold? Fill in our worksheet for its kind of equipment.",
    RECORD: "Is it for emergencies? Make its record and its worksheets agree.",
    INDUSTRY_CODE: "Is the site's industry code one that the rule lists? Ask the agency.",
}


def question_in_words(key: str) -> str:
    return ELSEWHERE.get(key) or QUESTIONS[key].label
