"""The general process worksheet's questions: a process that we hold factors for, or the applicant's own."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from worksheets.calc.factors import Table
from worksheets.calc.spans import ANY_AMOUNT
from worksheets.calc.throughput import TIME, WEIGHT, YEAR, Ratio, read_ratio
from worksheets.calc.units import pretty
from worksheets.catalog.common import identical_units, process_form, yearly_use
from worksheets.catalog.form import Sheet
from worksheets.catalog.operations import MetalWork, Operation, StoneProcessing
from worksheets.catalog.pollutants import CRITERIA, OTHER_REGULATED, name_of, pollutants
from worksheets.catalog.questions import Action, Choice, Question, Step, Text, YesNo
from worksheets.catalog.substances import hap_name
from worksheets.errors import Refusal

OTHER, WET, NOTHING_ELSE, PICKED = "other", "wet_suppression", "emits_nothing_else", "another_pollutant"


@dataclass(frozen=True)
class Process:
    """Its factors are in the table `epa-<id>`, and with wet suppression in `epa-<id>-wet`."""

    id: str
    name: str
    material: str
    can_be_wet: bool = False
    is_fume: bool = False  # all of it is PM10, metals included, so one filter's efficiency holds for every pollutant
    operation: Operation | None = None  # with no rate

    @property
    def table_ids(self) -> list[str]:
        return [f"epa-{self.id}", *([f"epa-{self.id}-wet"] if self.can_be_wet else [])]


_STAINLESS = ("gmaw-e308l", "smaw-e308")
_CRUSHERS = ("crushing", "fines-crushing")
PROCESSES = {
    process.id: process
    for process in [
        *(
            Process(
                f"welding-{process_id}",
                name,
                "electrode or wire",
                is_fume=True,
                operation=MetalWork(is_welding=True, has_metal_hap=True if process_id in _STAINLESS else None),
            )
            for process_id, name in {
                "gmaw-e70s": "MIG welding (GMAW) of mild steel, E70S wire",
                "gmaw-e308l": "MIG welding (GMAW) of stainless steel, E308L wire",
                "smaw-e7018": "Stick welding (SMAW), E7018",
                "smaw-e6010": "Stick welding (SMAW), E6010",
                "smaw-e308": "Stick welding (SMAW) of stainless steel, E308",
                "fcaw-e71t": "Flux-cored welding (FCAW), E71T",
            }.items()
        ),
        Process("sand-blasting", "Sand blasting", "abrasive", operation=MetalWork()),
        *(
            Process(
                f"stone-{process_id}",
                name,
                "stone",
                can_be_wet=True,
                operation=StoneProcessing(ANY_AMOUNT, is_crusher=process_id in _CRUSHERS),
            )
            for process_id, name in {
                "crushing": "Stone crushing",
                "fines-crushing": "Crushing of stone fines",
                "screening": "Stone screening",
                "fines-screening": "Screening of stone fines",
                "transfer": "One transfer point of a stone conveyor",
            }.items()
        ),
    ]
}
# Each welding process that we hold factors for, with its way of welding and the electrodes that it covers.
_ELECTRODES = [
    ("welding-gmaw-e70s", "mig", r"ER?-?70S.*"),
    ("welding-gmaw-e308l", "mig", r"ER-?308L?|E-?308L"),
    ("welding-smaw-e7018", "stick", r"E-?7018"),
    ("welding-smaw-e6010", "stick", r"E-?6010"),
    ("welding-smaw-e308", "stick", r"E-?308L?"),
    ("welding-fcaw-e71t", "flux-cored", r"E-?71T.*"),
]


def welding_process(electrode: str, way: str) -> str:
    """The process for an electrode, such as ER70S-6. It is blank if we hold none for that way of welding with it."""
    fitting = (
        process for process, its_way, names in _ELECTRODES if re.fullmatch(names, electrode) and way in ("", its_way)
    )
    return next(fitting, "")


@dataclass(frozen=True, kw_only=True)
class _Rate(Question):
    reads_back = True
    by_weight: bool = False

    def read(self, typed: str) -> Ratio:
        example = "8,000 lb/yr or 20 lb/hr" if self.by_weight else "4 tons/hr or 12 batches/day"
        rate = read_ratio(identical_units.split_whose(typed)[0], example)
        if rate.per.kind != TIME:
            raise Refusal("A rate is for an hour, a day or a year, such as 4 tons/hr.")
        if self.by_weight and rate.of.kind != WEIGHT:
            raise Refusal("Its factors are by weight, so enter the rate in lb/hr or tons/hr.")
        return rate


@dataclass(frozen=True, kw_only=True)
class _Factor(Question):
    reads_back = True

    def read(self, typed: str) -> Ratio:
        factor = read_ratio(typed, "6.9 lb/ton, 2 lb/hr or 1.5 tons/yr", allow_zero=True)
        if factor.of.kind != WEIGHT:
            raise Refusal("It must be a weight of the pollutant, in lb, tons, kg or g, such as 6.9 lb/ton.")
        return factor


@dataclass(frozen=True, kw_only=True)
class _Yearly(Question):
    reads_back = True

    def read(self, typed: str) -> Ratio:
        amount = read_ratio(typed, "50,000 tons", per=YEAR)
        if amount.per != YEAR:
            raise Refusal("Enter the limit for a whole year.")
        return amount


_PROCESS = Step(
    "process",
    "Process",
    "What is the process?",
    [
        Choice(
            key="process",
            label="Process",
            hint="For a flare, kiln or reactor, choose the first.",
            options={
                OTHER: "Another process, on the applicant's own figures",
                **{process.id: process.name for process in PROCESSES.values()},
            },
            missing="Choose the process.",
            noted=("welding", "electrode"),
        )
    ],
)
_FUGITIVE = YesNo(
    key="fugitive",
    label="Are its emissions fugitive?",
    hint="Yes only if they could not reasonably pass through a stack or vent, as from a road, a pile or an open "
    "transfer. What is emitted inside a building is not. If you are not sure, answer no.",
    missing="Say whether its emissions are fugitive.",
    default="no",
    terms=("fugitive",),
)
_WET = YesNo(
    key=WET,
    label="Are water sprays used to keep the dust down?",
    missing="Say whether water sprays are used.",
    default="no",
)
_AMOUNT = _Yearly(
    key=process_form.AMOUNT_LIMIT, label="Limit on throughput a year", hint="With its unit, such as 50,000 tons."
)


def steps(sheet: Sheet) -> Iterator[Step]:
    yield _PROCESS
    if "process" not in sheet.known:
        return
    process = PROCESSES.get(sheet.known["process"])
    yield _rate_step(sheet, process)
    if process:
        table = sheet.tables[process.table_ids[0]]
        keys = list(dict.fromkeys(["PM", *table.by_key]))
        yield process_form.controls_step(
            _names_in_a_sentence(keys), [_WET] if process.can_be_wet else [], unfolded=1 if process.is_fume else 3
        )
        yield from process_form.permit_and_limits(sheet, _AMOUNT, "throughput", has_control=bool(sheet.known.get(WET)))
        yield _site_factors_step(table)
    else:
        yield _own_figures_step(sheet)
        yield process_form.controls_step(_names_in_a_sentence(given_pollutants(sheet)))
        yield from process_form.permit_and_limits(sheet, _AMOUNT, "throughput")


def given_pollutants(sheet: Sheet) -> list[str]:
    return [key.split("/")[1] for key in sheet.known if key.startswith("site_factors/") and key.endswith("/value")]


def _names_in_a_sentence(keys: list[str]) -> dict[str, str]:
    return {key: key if key in CRITERIA else name_of(key).lower() for key in keys}


def _rate_step(sheet: Sheet, process: Process | None) -> Step:
    if process:
        rate = _Rate(
            key="rate",
            label=f"How much {process.material} it uses",
            hint="A year's amount, such as 8,000 lb/yr, or the most in an hour, such as 20 lb/hr or 300 tons/hr.",
            missing=f"Enter how much {process.material} it uses.",
            by_weight=True,
            noted=("amount_per_year",),
        )
        hours = yearly_use.hours_question("it")
    else:
        hint = (
            "At full capacity, in any unit, such as 4 tons/hr or 12 batches/day. Leave it blank if your figures are "
            "already in lb/hr or tons a year."
        )
        rate = _Rate(key="rate", label="Greatest throughput", hint=hint, needed_when="with a factor or a limit on it")
        hours = replace(yearly_use.hours_question("it"), needed_when="", group="If that is a real year's amount")
    named = [] if process else [Text(key="description", label="What it is", hint="Such as “Flare”.")]
    questions = [*named, *identical_units.asked_on(sheet, rate), hours, _FUGITIVE]
    return Step("rate", "Rate", "How much does it use?", questions, lines=("R",))


def _own_figures_step(sheet: Sheet) -> Step:
    hazardous = {key.lower(): key for key in _hap_ids()}
    picked = hazardous.get(sheet.answers.get(PICKED, "").lower())
    keys = _pollutants_to_ask(sheet, picked)
    questions = [question for key in keys if key != picked for question in _factor_questions(key, name_of(key))]
    # The one just picked stands under the menu, unfolded, and cannot be passed over.
    just_picked = _factor_questions(picked, name_of(picked)) if picked and picked in keys else ()
    added = [replace(question, group="", needed_with=()) for question in just_picked]
    options = {key: hap_name(hap) for key, hap in hazardous.items()}
    hint = (
        "Such as a hazardous air pollutant, or hydrogen sulfide. Choose one and add it. To add another, choose again."
    )
    questions += [
        Choice(key=PICKED, label="Add another pollutant", hint=hint, options=options, as_menu=True, is_tool=True),
        *added,
        YesNo(
            key=NOTHING_ELSE,
            label="Are these all the pollutants that it emits?",
            hint="Think of hazardous air pollutants, and of any fuel that has no worksheet of its own.",
            missing="Say whether it emits anything else.",
        ),
    ]
    intro = (
        "Open each pollutant that it emits. Give a factor per unit of throughput, or the emissions themselves, at full "
        "capacity and before any control that you enter on the next step. Attach your calculation before signing."
    )
    actions = [Action("pollutant", "Add it", after=PICKED)]
    return Step("site-factors", "Figures", "What does it emit?", questions, intro, ("Eh", "PTE"), actions=actions)


def _pollutants_to_ask(sheet: Sheet, picked: str | None) -> list[str]:
    """The criteria pollutants, and any other that has an answer or was just picked from the menu."""
    named = {key.split("/")[1] for key in sheet.answers if key.startswith("site_factors/")} | {picked}
    others = [key for key, pollutant in pollutants().items() if key in named and pollutant.kind != "part"]
    return list(dict.fromkeys([*CRITERIA, *others]))


@cache
def _hap_ids() -> list[str]:
    return sorted(
        {*OTHER_REGULATED, *(pollutant.hap for pollutant in pollutants().values() if pollutant.hap)},
        key=lambda hap: hap.lstrip("0123456789,-' "),
    )


@lru_cache(maxsize=64)
def _site_factors_step(table: Table) -> Step:
    questions = [
        q
        for row in table.rows
        for q in _factor_questions(row.key, f"{name_of(row.key)}: {row.printed} {pretty(row.unit)}")
    ]
    intro = "If a test gives you one, open its row and enter it with its unit. Otherwise just continue."
    return Step(
        "site-factors",
        "Site factors",
        "Do you have factors of your own?",
        questions,
        intro,
        ("Eh", "PTE"),
        terms=("emission-factor",),
    )


@lru_cache(maxsize=512)
def _factor_questions(key: str, group: str) -> tuple[Question, Question]:
    name, value, basis = _names_in_a_sentence([key])[key], f"site_factors/{key}/value", f"site_factors/{key}/basis"
    return (
        _Factor(
            key=value,
            label=f"Figure for {name}",
            hint="Such as 6.9 lb/ton, 2 lb/hr or 1.5 tons/yr.",
            missing=f"Enter the figure for {name}. If it has none, clear its basis and any choice of it in the menu.",
            needed_with=(basis,),
            group=group,
        ),
        Text(
            key=basis,
            label=f"Basis of the figure for {name}",
            hint="Such as “stack test, March 2025” or “TANKS 5.1 report”.",
            missing=f"Say where the figure for {name} comes from.",
            needed_with=(value,),
            group=group,
        ),
    )
