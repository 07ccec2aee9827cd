"""The storage tank worksheet's questions. Only the liquid and the size are needed of most tanks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from worksheets.calc.numbers import grouped, significant
from worksheets.calc.quantities import Quantity, tidy
from worksheets.calc.units import Dimension
from worksheets.catalog.common import identical_units, process_form, yearly_use
from worksheets.catalog.common.claims import HOURS_LIMIT
from worksheets.catalog.form import Sheet
from worksheets.catalog.forms.storage_tank.liquids import liquids
from worksheets.catalog.questions import Amount, Choice, Question, Step, Text, YesNo
from worksheets.errors import Refusal

SLUG, OTHER = "tank", "other"
LIQUID, NAME, LIKE, THROUGHPUT, HEATED = "liquid", "liquid_name", "evaporates_like", "throughput", "heated"
LOSS, HAP_LOSS = "loss_per_year", "hap_loss_per_year"
_ANOTHER, _TANKS = "If it holds another liquid", "If you have its loss from EPA's TANKS program"
_ROOM_TEMPERATURE = 68  # °F, at which most safety data sheets give a vapor pressure


@dataclass(frozen=True, kw_only=True)
class _Capacity(Amount):
    def read(self, typed: str) -> Quantity:
        if yearly_use.split_period(tidy(typed))[2]:
            raise Refusal("That is a throughput. Enter how much the tank holds when it is full.")
        return super().read(typed)


@dataclass(frozen=True, kw_only=True)
class _Throughput(yearly_use.Yearly):
    def read(self, typed: str) -> Quantity:
        return super().read(identical_units.split_whose(typed)[0])


_CAPACITY = _Capacity(
    key="capacity",
    label="Size",
    hint="What one tank holds when it is full, such as 500 gal.",
    dimensions=[Dimension.LIQUID],
    bare_unit="gal",
    missing="Enter the size of the tank.",
    most=50_000_000,
    noted=("volume",),
)
_HEATED = YesNo(key=HEATED, label="Is it heated?", hint="If you choose neither, we take it that it is not.")
_THROUGHPUT = _Throughput(
    key=THROUGHPUT,
    label="The most that is pumped into it in a year",
    hint="Such as 90,000 gal/yr. Without it we assume that the tank is filled every day.",
    dimensions=[Dimension.LIQUID],
    bare_unit="gal",
    takes_days=True,
    group="If you know how much goes through it",
    noted=("amount_per_year",),
)
_LOSSES = [
    yearly_use.Yearly(
        key=LOSS,
        label="Its whole loss in a year",
        hint="Filling and breathing together, for one tank at its greatest throughput, such as 120 lb. For a sealed "
        "pressure tank that never vents, as for propane, enter 0 lb.",
        needed_when="for a heated tank, or a liquid that none of ours can stand in for",
        dimensions=[Dimension.WEIGHT],
        allow_zero=True,
        group=_TANKS,
    ),
    yearly_use.Yearly(
        key=HAP_LOSS,
        label="Hazardous air pollutants in that loss",
        hint="All of them together, for a fuel or another mixture, such as 6 lb.",
        dimensions=[Dimension.WEIGHT],
        allow_zero=True,
        group=_TANKS,
    ),
]
_AMOUNT = Amount(
    key=process_form.AMOUNT_LIMIT,
    label="Limit on throughput a year",
    hint="With its unit, such as 120,000 gal.",
    dimensions=[Dimension.LIQUID],
)
_CONTROLS = process_form.controls_step({"VOC": "vapor"})


def steps(sheet: Sheet) -> Iterator[Step]:
    liquid, *about_another = _liquid_questions()
    questions = [liquid, _CAPACITY, _HEATED, *identical_units.asked_on(sheet, _THROUGHPUT), *about_another, *_LOSSES]
    lines = ("P", "D", "E", "T", "F", "B", "L", "Eh", "PTE")
    yield Step(SLUG, "Tank", "What does the tank hold?", questions, lines=lines, terms=("voc", "hap"))
    yield _CONTROLS
    *permit, limits = process_form.permit_and_limits(sheet, _AMOUNT, "throughput")
    yield from permit
    without_hours = [question for question in limits.questions if question.key != HOURS_LIMIT]
    yield replace(limits, title="Does a permit limit its throughput?", questions=without_hours)


@cache
def _liquid_questions() -> list[Question]:
    pressures = {liquid: liquid.millimeters_at(_ROOM_TEMPERATURE) for liquid in liquids().values()}
    by_pressure = {
        liquid.id: f"{grouped(significant(pressures[liquid], 2))} mmHg: {liquid.label}"
        for liquid in sorted(pressures, key=pressures.__getitem__)
    }
    return [
        Choice(
            key=LIQUID,
            label="Liquid",
            options={**{liquid.id: liquid.label for liquid in liquids().values()}, OTHER: "Another liquid"},
            as_menu=True,
            missing="Choose the liquid.",
            noted=("liquid",),
        ),
        Text(
            key=NAME,
            label="Its name or CAS number",
            needed_when="for another liquid",
            longest=80,
            group=_ANOTHER,
        ),
        Choice(
            key=LIKE,
            label="A liquid that evaporates at least as readily",
            hint="Find its vapor pressure at 68 °F (20 °C) in section 9 of its safety data sheet, and choose the next "
            "higher one. If it boils below 100 °F, choose none, and give its loss below.",
            needed_when="for another liquid, unless you give its loss",
            options=by_pressure,
            as_menu=True,
            group=_ANOTHER,
        ),
    ]
