"""The general worksheet's questions, which follow from the kind of equipment."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, lru_cache

from worksheets.calc.factors import Factor, Table, Tables
from worksheets.calc.quantities import Quantity
from worksheets.calc.units import Dimension
from worksheets.catalog import epa
from worksheets.catalog.common.combustion_questions import POWER, SULFUR_GRAINS, SULFUR_PERCENT, site_factor_questions
from worksheets.catalog.common.flue_gas import with_concentration
from worksheets.catalog.common.own_forms import PERMIT_STEP, efficiency_question, limits_step
from worksheets.catalog.equipment import CONTROLS, FUELS, SULFUR_FUELS, fuel_in_a_sentence, sharing_factors
from worksheets.catalog.form import Known
from worksheets.catalog.pollutants import CRITERIA, name_of, pollutants
from worksheets.catalog.questions import Amount, Choice, HeatInput, Question, Step, Text, YesNo
from worksheets.catalog.regulations import worst_cases
from worksheets.errors import Refusal

# Offered for site factors where we hold no table of hazardous pollutants.
_LIKELY_HAZARDOUS = ("hydrogen chloride", "formaldehyde", "hexane", "benzene", "lead", "mercury")

_TURBINE_CONTROLS = {
    "none": "None",
    "injection": "Water or steam injection",
    "lean-premix": "Lean premix (dry low NOx)",
}
_EQUIPMENT = Choice(
    key="equipment",
    label="Kind of equipment",
    hint="An engine's data sheet says whether it is two-stroke, lean burn or rich burn.",
    options={
        **{source.id: source.name for source in epa.SOURCES.values()},
        epa.ANY_GAS_ENGINE: "Natural gas engine whose type is not known",
    },
    missing="Choose the kind of equipment.",
)
HYDROGEN_SULFIDE = "hydrogen_sulfide"
_FUEL_USE = Amount(
    key="fuel_use",
    label="Fuel use at full load",
    hint="From the engine's data sheet, on the higher heating value (HHV), such as 8,250 Btu/hp-hr. If the sheet gives "
    "only the lower heating value (LHV), ask the maker, because that figure is too low.",
    dimensions=[Dimension.FUEL_USE],
    bare_unit=Dimension.FUEL_USE.unit,
    group="If its data sheet gives the fuel for each horsepower",
)
_EMERGENCY_TURBINE = YesNo(
    key="emergency",
    label="Is it for emergencies only?",
    hint="Yes if it runs only in a power failure, and for testing. If you choose neither, we count the whole year.",
)
_KIND = Step("equipment", "Equipment", "What kind of equipment is it?", [_EQUIPMENT])


@dataclass(frozen=True, kw_only=True)
class _HydrogenSulfide(Amount):
    def read(self, typed: str) -> Quantity:
        if re.search(r"ppmw|\bwt\b|weight|mg", typed, re.IGNORECASE):
            raise Refusal("That is by weight. Enter the hydrogen sulfide by volume, in ppm or percent.")
        return super().read(re.sub(r"(?<=ppm)vd?\b| by volume\b| (of )?(H2S|hydrogen sulfide)$", "", typed, flags=re.I))


def steps(known: Known, tables: Tables, count: int | None = None) -> Iterator[Step]:
    """`count` is the number of identical units, if it is known."""
    yield _KIND
    if (source := epa.source_named(known.get("equipment", ""))) is None:
        return
    yield _size_step(source)
    large = _is_large(source, known, tables)
    controls, site_factors = _pollutant_steps(
        source, large, tuple(tables[table_id] for table_id in source.table_ids(large))
    )
    yield _fuel_step(source, large)
    yield controls
    if known.get("control", "none") != "none" or any(key.startswith("control_efficiency/") for key in known):
        yield PERMIT_STEP
    yield _limits_step(source, count and min(count, 2))  # The step is cached, and is the same for any count above one.
    yield site_factors


@lru_cache(maxsize=64)
def _pollutant_steps(source: epa.Source, large: bool, tables: tuple[Table, ...]) -> tuple[Step, Step]:
    """The two steps that have a question for each pollutant."""
    by_pollutant = {key: table for table in tables for key in table.by_key}
    rows = tuple(
        by_pollutant[key].by_key[key] if key in by_pollutant else _blank_row(key)
        for key in row_keys(source, by_pollutant)
    )
    return _controls_step(source, large, tuple(row.key for row in rows)), _site_factors_step(source, rows)


def row_keys(source: epa.Source, by_pollutant: Mapping[str, Table]) -> list[str]:
    others = _LIKELY_HAZARDOUS if source.partial_hazardous else ()
    return list(dict.fromkeys([*CRITERIA, *(() if source.hazardous else _LIKELY_HAZARDOUS), *by_pollutant, *others]))


def nox_controls(source: epa.Source) -> dict[str, str]:
    return CONTROLS if source.is_boiler else _TURBINE_CONTROLS


def _is_large(source: epa.Source, known: Known, tables: Tables) -> bool:
    heat_input, power = (known[key].value if key in known else Decimal(0) for key in ("heat_input", "power"))
    if power and known["power"].dimension is Dimension.ELECTRIC:
        power *= Decimal(worst_cases()["hp_per_kw"]["usual"])
    if source.is_engine and not power:
        use = known.get(_FUEL_USE.key) or tables[epa.ENGINE_FUEL_USE].figure(source.fuel)
        power = heat_input / use.value if use and use.value else power
    return source.is_large(heat_input, power)


@cache
def _blank_row(key: str) -> Factor:
    return Factor(key, name_of(key), "lb/MMBtu")


@cache
def _size_step(source: epa.Source) -> Step:
    if source.is_boiler:
        return Step("size", "Size", "How large is it?", [HeatInput(box="Q")], lines=("Q",))
    if not source.is_engine:
        return Step("size", "Size", "How large is it?", [HeatInput(box="Q"), _EMERGENCY_TURBINE], lines=("Q",))
    heat_input = HeatInput(
        box="Q",
        hint="At full load, if the data sheet gives it. Give this, the power, or both.",
        missing="",
        needed_when="unless you give its power",
    )
    emergency = YesNo(
        key="emergency",
        label="Is it an emergency generator or fire pump?",
        hint="Yes if it runs only in a power failure or a fire, and for testing.",
        missing="Say whether it is an emergency generator or fire pump.",
        default="no",
    )
    power = replace(
        POWER,
        box="P",
        needed_when="unless you give its heat input",
        hint="The engine's own maximum brake horsepower. If you know only the generator's rating, give that in kW.",
        dimensions=[Dimension.POWER, Dimension.ELECTRIC],
    )
    return Step("size", "Size", "How large is the engine?", [power, heat_input, _FUEL_USE, emergency], lines=("P", "Q"))


@cache
def _fuel_step(source: epa.Source, large: bool) -> Step:
    questions: list[Question] = []
    if len(grades := sharing_factors(source.fuel)) > 1:
        # Worksheets were signed for the other sources without it, and must still read as complete.
        missing, default = ("Choose the oil.", source.fuel) if source.id == "distillate-boiler" else ("", "")
        hint = "" if missing else f"If you choose none, we take it to be {fuel_in_a_sentence(source.fuel)}."
        oils = {fuel: FUELS[fuel] for fuel in grades}
        questions.append(Choice(key="fuel", label="Oil", hint=hint, options=oils, missing=missing, default=default))
    if not source.has_tables:
        hint = "Such as “digester gas”. We hold no factors for it, so the last step asks for your own."
        questions.append(
            Text(key="fuel_name", label="Name of the fuel", hint=hint, missing="Name the fuel.", longest=60)
        )
    unit = source.phase.heating_value.unit
    questions.append(
        Amount(
            key="heating_value",
            label="Heating value",
            hint=f"From the supplier, in {'MMBtu/ton or Btu/lb' if source.phase is epa.SOLID else unit}.",
            dimensions=[source.phase.heating_value],
            bare_unit=None if source.phase is epa.SOLID else unit,
            most=60_000_000,
            needed_when="" if source.has_tables else "with any figure that is per unit of fuel",
        )
    )
    if source.phase is epa.GAS:
        questions.append(
            _HydrogenSulfide(
                key=HYDROGEN_SULFIDE,
                label="Hydrogen sulfide in the gas",
                hint="The most that it holds, in ppm by volume, from an analysis of the gas. All of it burns to SO2.",
                dimensions=[Dimension.PPM],
                bare_unit="ppm",
                allow_zero=True,
                most=1_000_000,
                group="If it is not pipeline gas" if source.has_tables else "",
            )
        )
    elif source.sulfur_in_grains:
        questions.append(SULFUR_GRAINS)
    elif source.fuel in SULFUR_FUELS and (large or not source.is_engine):
        condition = Text(
            key="sulfur_condition",
            label="Permit condition that limits the sulfur",
            hint="Only if a permit holds the fuel to the figure above.",
        )
        questions += [SULFUR_PERCENT, condition]
    intro = "Where you leave a figure blank we use a usual one, and print it as an assumption."
    return Step("fuel", "Fuel", "What do you know of the fuel?", questions, intro, lines=("F",), terms=("btu",))


def _controls_step(source: epa.Source, large: bool, keys: tuple[str, ...]) -> Step:
    questions: list[Question] = []
    if not source.is_engine:
        missing = "Choose the burners, or None."
        options = nox_controls(source)
        questions.append(Choice(key="control", label="NOx controls", options=options, missing=missing, default="none"))
    if source.variant(large, "nsps"):
        questions.append(
            YesNo(
                key="nsps",
                label="Is the boiler under a New Source Performance Standard (NSPS)?",
                hint="Its permit will cite 40 CFR 60 if it is. If you are not sure, answer no.",
                missing="Say whether the boiler is under an NSPS.",
                noted=("year",),
                default="no",
            )
        )
    groups = {"criteria": "A filter, scrubber or catalyst", "toxic": "Control of hazardous pollutants"}
    questions += [
        efficiency_question(
            f"control_efficiency/{key}", f"Percent of {name_of(key)} removed", group=groups[pollutants()[key].kind]
        )
        for key in keys
        if pollutants()[key].kind in groups
    ]
    return Step("controls", "Controls", "Does it have controls?", questions, terms=("control", "nox"))


@cache
def _limits_step(source: epa.Source, count: int | None) -> Step:
    example = {epa.GAS: "42 MMscf", epa.LIQUID: "50,000 gal", epa.SOLID: "2,000 tons"}[source.phase]
    fuel = Amount(
        key="limits/fuel_per_year",
        label="Limit on fuel a year",
        hint=f"With its unit, such as {example}.",
        dimensions=[source.phase.amount, Dimension.HEAT],
    )
    return limits_step(fuel, "fuel", count)


def _site_factors_step(source: epa.Source, rows: tuple[Factor, ...]) -> Step:
    dimensions = [Dimension.PER_HEAT, source.phase.factor, *([Dimension.PER_WORK] if source.is_engine else [])]
    questions = [
        with_concentration(question, source.fuel) for question in site_factor_questions(rows, dimensions, None)
    ]
    title = "Do you have factors of your own?"
    intro = (
        "If a stack test or the manufacturer gives you one, open its row and enter it with its unit. "
        "Otherwise just continue."
    )
    if not source.has_tables:
        questions[:2] = [replace(question, group="", needed_with=()) for question in questions[:2]]
        questions[0] = replace(questions[0], missing="Enter its NOx factor. We hold none for this fuel.")
        title = "What are its own factors?"
        intro = "Take them from a stack test, the manufacturer or your permit. Give every one that you have."
    return Step(
        "site-factors", "Site factors", title, questions, intro, lines=("Eh", "PTE"), terms=("emission-factor",)
    )
