"""ptecalc's own worksheet for the dust that vehicles raise on roads and yards (AP-42 sections 13.2.1 and 13.2.2)."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim, Scale
from worksheets.calc.numbers import grouped
from worksheets.calc.quantities import Quantity
from worksheets.calc.terms import HOURS_PER_YEAR, Figure, Term, constant
from worksheets.calc.units import Dimension
from worksheets.catalog.common import identical_units, open_dust, own_forms, process_form
from worksheets.catalog.common.counts import Count
from worksheets.catalog.form import IMPLAUSIBLE, Sheet
from worksheets.catalog.pollutants import PARTICULATE
from worksheets.catalog.questions import Amount, Choice, Step
from worksheets.catalog.regulations import worst_cases

PAVED, UNPAVED, SILT, TRIPS = "paved", "unpaved", "silt", "trips_per_day"
_TABLES, _DEFAULT_SILT = {PAVED: "epa-paved-road", UNPAVED: "epa-unpaved-road"}, "default-road-silt"
_SILT_IS_IN = {PAVED: Dimension.SILT_LOADING, UNPAVED: Dimension.PERCENT}
_DAYS, _BASE_SILT, _BASE_WEIGHT = constant(365, "days/yr"), constant(12, "%"), constant(3, "tons")
_SURFACE = Choice(
    key="surface",
    label="Surface",
    options={UNPAVED: "Unpaved, such as gravel or dirt", PAVED: "Paved"},
    missing="Choose the surface.",
    noted=("surface",),
)
_TRIPS = Count(
    key=TRIPS,
    label="Trips a day",
    hint="The most vehicles that it could take in a day, such as 10.",
    dimension=Dimension.TRIPS,
    words=r"((round |truck )?trips?|trucks?|vehicles?|loads?)? ?((/ ?|per |a )day|daily)?",
    most=100_000,
    is_use=True,
    missing="Enter the number of trips a day.",
    noted=(TRIPS,),
)
_VEHICLES = [
    Amount(
        key="round_trip",
        label="Length of a round trip",
        hint="In and out again, on your own land, such as 0.5 miles or 800 ft.",
        dimensions=[Dimension.DISTANCE],
        missing="Enter the length of a round trip.",
        most=100,
    ),
    Amount(
        key="vehicle_weight",
        label="Weight of a vehicle",
        hint="Halfway between empty and loaded. For a truck of 14 tons empty and 40 loaded, enter 27 tons.",
        dimensions=[Dimension.SOLID],
        bare_unit="tons",
        missing="Enter the weight of a vehicle.",
        most=700,
    ),
]
_CONTROLS = Step(
    "controls",
    "Controls",
    "Is the dust kept down?",
    [own_forms.efficiency_question("control_efficiency/PM", "Percent of the dust that is kept down")],
    "Such as by watering or sweeping. If it is not, just continue.",
)


class Road(process_form.ProcessForm):
    id = "road"
    title = "Road and yard worksheet"
    scope = "For the dust that trucks raise on a paved or unpaved road or yard."
    table_ids = (*_TABLES.values(), _DEFAULT_SILT)
    takes_limits = goes_by_hours = False
    basis_heading = "Factor"
    method = (
        "M = trips a day × round trip × 365. Unpaved, lb/mile = k × (silt ÷ 12)^a × (weight ÷ 3)^0.45 (AP-42 section "
        "13.2.2). Paved, lb/mile = k × silt loading^0.91 × weight^1.02 (section 13.2.1). PTE = lb/mile × M × "
        "(1 − control) ÷ 2,000 lb/ton, with no credit for rain. Eh is the year's mean. The dust is fugitive."
    )

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        silt = Amount(
            key=SILT,
            label="Silt",
            hint="In percent for an unpaved surface, or in g/m² for a paved one. Without it we assume a dusty road.",
            dimensions=list(_SILT_IS_IN.values()),
            bare_unit=_SILT_IS_IN.get(sheet.answers.get("surface", "").lower(), Dimension.PERCENT).unit,
            most=1_000,
            group="If the surface has been tested",
        )
        questions = [_SURFACE, *identical_units.asked_on(sheet, _TRIPS), *_VEHICLES, silt]
        intro = "Its dust is fugitive, so it counts toward the verdict only in a few listed industries."
        lines = ("M", "EF", "Eh", "PTE")
        yield Step("traffic", "Traffic", "What traffic does it carry?", questions, intro, lines, terms=("fugitive",))
        yield _CONTROLS
        if "control_efficiency/PM" in sheet.known:
            yield own_forms.PERMIT_STEP

    def likely_answers(self, notes: Mapping[str, str]) -> dict[str, str]:
        return {key: notes[key] for key in ("surface", TRIPS) if key in notes}

    def work_out(self, sheet: Sheet) -> None:
        sheet.result.fugitive = True
        surface, trips = sheet.known.get("surface"), identical_units.of_one_unit(sheet, TRIPS)
        length, weight = sheet.given("round_trip"), sheet.given("vehicle_weight")
        if not (surface and (silt := _silt(sheet, surface)) and trips and length and weight):
            return
        if weight.value < 1:
            message = f"{grouped(weight.value)} tons is lighter than a car. Check the figure and its unit."
            sheet.warn("implausible-weight", message, IMPLAUSIBLE)
        miles = sheet.line("M", "Miles a year", trips * length * _DAYS, "miles/yr")
        for size, pounds in (_paved if surface == PAVED else _unpaved)(sheet, silt, weight).items():
            factor = sheet.line(f"EF {size}", f"{size} for each mile", pounds, "lb/mile")
            open_dust.emit_dust(sheet, size, factor * miles / HOURS_PER_YEAR, factor, factor.unit)
        own_forms.credit_controls(sheet)


def _unpaved(sheet: Sheet, silt: Term, weight: Term) -> dict[str, Term]:
    keys = [*PARTICULATE, *(f"silt {size}" for size in PARTICULATE), "weight"]
    if not (table := open_dust.published_figures(sheet, _TABLES[UNPAVED], keys)):
        return {}
    by_weight = (weight / _BASE_WEIGHT) ** table["weight"]
    return {size: table[size] * (silt / _BASE_SILT) ** table[f"silt {size}"] * by_weight for size in PARTICULATE}


def _paved(sheet: Sheet, silt: Term, weight: Term) -> dict[str, Term]:
    if not (table := open_dust.published_figures(sheet, _TABLES[PAVED], [*PARTICULATE, "silt", "weight"])):
        return {}
    return {size: table[size] * silt ** table["silt"] * weight ** table["weight"] for size in PARTICULATE}


def _silt(sheet: Sheet, surface: str) -> Figure | None:
    dimension, usual = _SILT_IS_IN[surface], sheet.tables[_DEFAULT_SILT].figure(surface)
    least = Decimal(worst_cases()["least_road_silt"][surface])
    stated: Quantity | None = sheet.known.get(SILT)
    if stated is None:
        return _assume_silt(sheet, usual, least, dimension) if usual and SILT not in sheet.errors else None
    if stated.dimension is not dimension or (surface == UNPAVED and stated.value > 100):
        sheet.refuse(SILT, "Give a paved surface's silt in g/m², and an unpaved one's in percent, up to 100.")
        return None
    if usual and stated.value < usual.value:
        message = f"Its silt is {stated}, where we would assume {Quantity(usual.value, dimension)}."
        sheet.claim(Claim("low-silt", "Low silt claimed", message, without={SILT: ""}))
    if stated.value < least:
        sheet.warn("implausible-silt", f"{stated} is very little silt. Check the figure and its unit.", IMPLAUSIBLE)
    return sheet.given(SILT)


def _assume_silt(sheet: Sheet, usual: Figure, least: Decimal, dimension: Dimension) -> Figure:
    sheet.use(_DEFAULT_SILT)
    least, unit = min(least, usual.value), "%" if dimension is Dimension.PERCENT else " g/m²"
    sheet.assume(
        Assumption(
            "silt",
            f"Its silt is assumed to be {usual.printed}{unit}, which is that of a very dusty road.",
            "How much silt does a test of its surface show?",
            best={SILT: f"{least}{unit}"},
            step="traffic",
            scale=Scale(SILT, "its silt", unit, least, usual.value),
            is_worst=True,
            default=usual,
        )
    )
    return usual


FORM = Road()
