"""ptecalc's own worksheet for piles, conveyors and other drops of loose material (AP-42 section 13.2.4)."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim
from worksheets.calc.numbers import grouped
from worksheets.calc.spans import ANY_AMOUNT
from worksheets.calc.terms import Figure, Term, constant, greatest, lesser
from worksheets.calc.units import Dimension
from worksheets.catalog.common import identical_units, open_dust, own_forms, process_form, yearly_use
from worksheets.catalog.common.counts import Count
from worksheets.catalog.form import Sheet
from worksheets.catalog.operations import Operation, StoneProcessing
from worksheets.catalog.pollutants import PARTICULATE
from worksheets.catalog.questions import Amount, Step, YesNo
from worksheets.catalog.regulations import worst_cases

TABLE, DEFAULTS = "epa-material-drop", "default-material-drop"
RATE, WIND, MOISTURE, ENCLOSED = "rate", "wind", "moisture", "enclosed"
_SLUG, _MEASURED = "material", "If you know the wind or the moisture"
_BASE, _BASE_WIND, _BASE_MOISTURE = constant("0.0032", "lb/ton"), constant(5, "mph"), constant(2, "%")
_RATE = yearly_use.Use(
    key=RATE,
    label="How much material it handles",
    hint="The most in an hour, such as 150 tons/hr, or a year's amount, such as 40,000 tons/yr.",
    dimensions=[Dimension.SOLID_RATE],
    yearly=[Dimension.SOLID],
    example="40,000 tons/yr or 150 tons/hr",
    missing="Enter how much material it handles.",
    most=100_000,
    noted=("amount_per_year",),
)
_QUESTIONS = [
    yearly_use.hours_question("it"),
    Count(
        key="drops",
        label="Number of drops",
        hint="Count each time that the same material falls: from a truck, onto a belt, onto a pile, into a hopper.",
        dimension=Dimension.DROPS,
        words=r"(drops?|(drop|transfer) points?|transfers?)?",
        most=200,
        is_whole=True,
        missing="Enter the number of drops.",
    ),
    YesNo(
        key=ENCLOSED,
        label="Is it indoors, enclosed or vented?",
        hint="Dust from drops in the open air is fugitive, and counts toward the verdict only in a few industries.",
        missing="Say whether it is indoors, enclosed or vented.",
        default="no",
        terms=("fugitive",),
    ),
    Amount(
        key=WIND,
        label="Mean wind speed",
        hint="Over the year, such as 10 mph. Without it we assume a windy site.",
        dimensions=[Dimension.SPEED],
        bare_unit="mph",
        allow_zero=True,
        most=60,
        group=_MEASURED,
    ),
    Amount(
        key=MOISTURE,
        label="Moisture in the material",
        hint="In percent by weight, such as 2%. Without it we assume that the material is very dry.",
        dimensions=[Dimension.PERCENT],
        bare_unit="%",
        below=100,
        group=_MEASURED,
    ),
]
_CONTROLS = process_form.controls_step({"PM": "dust"})
_AMOUNT = Amount(
    key=process_form.AMOUNT_LIMIT,
    label="Limit on material a year",
    hint="With its unit, such as 200,000 tons.",
    dimensions=[Dimension.SOLID],
)


class MaterialHandling(process_form.ProcessForm):
    id = "material-handling"
    title = "Material handling worksheet"
    scope = "For the dust from piles, conveyors, loaders and other drops of sand, stone, coal and the like."
    table_ids = (TABLE, DEFAULTS)
    basis_heading = "Factor for each drop"
    amount_noun = " of material"
    method = (
        "For each drop, lb/ton = k × 0.0032 × (wind ÷ 5)^1.3 ÷ (moisture ÷ 2)^1.4 (AP-42 section 13.2.4). "
        "Eh = lb/ton × rate × drops × (1 − control). PTE = Eh × H ÷ 2,000 lb/ton."
    )

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        questions = [*identical_units.asked_on(sheet, _RATE), *_QUESTIONS]
        yield Step(_SLUG, "Material", "What does it handle?", questions, lines=("R", "EF", "Eh", "PTE"))
        yield _CONTROLS
        yield from process_form.permit_and_limits(sheet, _AMOUNT, "material")

    def likely_answers(self, notes: Mapping[str, str]) -> dict[str, str]:
        return yearly_use.likely_amount(notes, RATE)

    def operations_in(self, sheet: Sheet) -> list[Operation]:
        return [StoneProcessing(ANY_AMOUNT, handles_stone=None)]

    def work_out(self, sheet: Sheet) -> None:
        amount, drops = identical_units.of_one_unit(sheet, RATE), sheet.given("drops")
        is_a_years = yearly_use.is_a_years(sheet, RATE)
        worked = yearly_use.hours_worked(sheet) if is_a_years else None
        if not (amount and drops) or (is_a_years and not worked):
            return
        rate = sheet.line("R", "Greatest rate", amount / worked if worked else amount, "tons/hr")
        table = open_dust.published_figures(sheet, TABLE, [*PARTICULATE, WIND, MOISTURE])
        usual = open_dust.published_figures(sheet, DEFAULTS, [WIND, MOISTURE])
        if not (table and usual):
            return
        by_wind = (_wind(sheet, usual[WIND]) / _BASE_WIND) ** table[WIND]
        by_moisture = (_moisture(sheet, usual[MOISTURE]) / _BASE_MOISTURE) ** table[MOISTURE]
        process_form.limited_hours(sheet, rate)
        for size in PARTICULATE:
            pounds = table[size] * _BASE * by_wind / by_moisture
            factor = sheet.line(f"EF {size}", f"{size} for each ton dropped", pounds, "lb/ton")
            open_dust.emit_dust(sheet, size, factor * rate * drops, factor, factor.unit)
        own_forms.credit_controls(sheet)
        if not sheet.known.get(ENCLOSED):
            process_form.claim_fugitive(sheet, without={ENCLOSED: "yes"})
        if worked:
            yearly_use.record_actual(sheet, worked, {"tons": amount})

    def use_a_year(self, sheet: Sheet) -> tuple[Decimal, str] | None:
        return (sheet.result.lines["R"] * sheet.result.hours).value, "tons"


def _wind(sheet: Sheet, usual: Figure) -> Term:
    least = constant(worst_cases()["drops"]["least_wind_mph"], "mph")
    if (stated := sheet.given(WIND)) is None:
        message = f"The mean wind speed is assumed to be {usual.printed} mph."
        return _assume(sheet, WIND, usual, message, "What is the mean wind speed at the site?", best=least)
    if stated.value < usual.value:
        message = f"The mean wind speed is {grouped(stated.value)} mph, where we would assume {usual.printed}."
        sheet.claim(Claim("low-wind", "Low wind speed claimed", message, without={WIND: ""}))
    if stated.value < least.value:
        sheet.warn("outside-the-method", f"The formula does not hold below {least.value} mph, so we use that.")
    return greatest([stated, least])


def _moisture(sheet: Sheet, usual: Figure) -> Term:
    most = constant(worst_cases()["drops"]["most_moisture_percent"], "%")
    if (stated := sheet.given(MOISTURE)) is None:
        message = f"The material is assumed to hold only {usual.printed}% moisture."
        return _assume(sheet, MOISTURE, usual, message, "How much moisture does the material hold?", best=most)
    if stated.value > usual.value:
        message = f"The material holds {grouped(stated.value)}% moisture, where we would assume {usual.printed}%."
        sheet.claim(Claim("moist-material", "Moist material claimed", message, without={MOISTURE: ""}))
    if stated.value > most.value:
        sheet.warn("outside-the-method", f"The formula does not hold above {most.value}% moisture, so we use that.")
    return lesser(stated, most)


def _assume(sheet: Sheet, key: str, usual: Figure, message: str, question: str, best: Figure) -> Figure:
    at_best = {key: f"{best.value} {best.unit}"}
    sheet.assume(Assumption(key, message, question, best=at_best, step=_SLUG, is_worst=True, default=usual))
    return usual


FORM = MaterialHandling()
