"""ptecalc's own worksheet for cooling towers: the solids in the droplets that drift away (AP-42 section 13.4)."""

from collections.abc import Iterator
from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim, Scale
from worksheets.calc.numbers import grouped
from worksheets.calc.terms import MILLION, Figure, constant
from worksheets.calc.units import Dimension
from worksheets.catalog.common import process_form
from worksheets.catalog.common.own_forms import PERCENT
from worksheets.catalog.form import IMPLAUSIBLE, Sheet
from worksheets.catalog.questions import Amount, Step
from worksheets.catalog.regulations import worst_cases

TABLE, DRIFT = "epa-cooling-tower", "drift_percent"
_MINUTES, _WATER = constant(60, "min/hr"), constant("8.34", "lb/gal")
_TOWER = Step(
    "tower",
    "Tower",
    "What goes through the tower?",
    [
        Amount(
            key="circulation",
            label="Water circulated",
            hint="The water that its pumps circulate, such as 3,000 gpm. Their nameplates give it. "
            "It is not the tons of cooling, or the make-up water.",
            dimensions=[Dimension.WATER_FLOW],
            bare_unit="gpm",
            missing="Enter the rate of circulation.",
            most=5_000_000,
        ),
        Amount(
            key="dissolved_solids",
            label="Dissolved solids",
            hint="The most in the circulating water, in ppm or mg/L. Your water treatment report calls it TDS. If that "
            "gives only conductivity, ask whoever treats the water.",
            dimensions=[Dimension.PPM],
            bare_unit="ppm",
            missing="Enter the total dissolved solids.",
            most=400_000,
        ),
        Amount(
            key=DRIFT,
            label="Drift",
            hint="The maker's figure, in percent of the water circulated. Without it we use EPA's.",
            dimensions=[Dimension.PERCENT],
            bare_unit="%",
            most=5,
        ),
    ],
    lines=("D", "Eh", "PTE"),
)
_AMOUNT = Amount(
    key=process_form.AMOUNT_LIMIT,
    label="Limit on water circulated a year",
    hint="With its unit, such as 900 million gal.",
    dimensions=[Dimension.LIQUID],
)


class CoolingTower(process_form.ProcessForm):
    id = "cooling-tower"
    title = "Cooling tower worksheet"
    scope = "For wet cooling towers, from their circulation and dissolved solids."
    table_ids = (TABLE,)
    method = (
        "D = circulation × 60 min/hr × 8.34 lb/gal × drift. Eh = D × dissolved solids ÷ 1,000,000. "
        "PTE = Eh × H ÷ 2,000 lb/ton. The method is that of AP-42 section 13.4."
    )

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        yield _TOWER
        yield from process_form.permit_and_limits(sheet, _AMOUNT, "water")

    def work_out(self, sheet: Sheet) -> None:
        flow, solids = sheet.given("circulation"), sheet.given("dissolved_solids")
        if not (flow and solids and (drift := _drift(sheet))):
            return
        if solids.value < 50:
            message = f"{grouped(solids.value)} ppm is purer than tap water. Check the figure and its unit."
            sheet.warn("implausible-solids", message, IMPLAUSIBLE)
        drifted = sheet.line("D", "Water that drifts away", flow * _MINUTES * _WATER * drift / PERCENT, "lb/hr")
        process_form.limited_hours(sheet, flow * _MINUTES)
        process_form.emit(sheet, "PM", drifted * solids / MILLION, f"{grouped(drift.value)}% drift")
        process_form.emit_as(sheet, "PM10", "PM")

    def use_a_year(self, sheet: Sheet) -> tuple[Decimal, str] | None:
        flow = sheet.given("circulation")
        return ((flow * _MINUTES * sheet.result.hours).value, "gal") if flow else None


def _drift(sheet: Sheet) -> Figure | None:
    stated, usual = sheet.given(DRIFT), sheet.tables[TABLE].figure("drift")
    if stated and usual and stated.value < usual.value:
        message = f"Its drift is {grouped(stated.value)}%, where we would assume EPA's {usual.printed}%."
        sheet.claim(Claim("low-drift", "Low drift claimed", message, without={DRIFT: ""}))
    elif usual and not stated:
        sheet.use(TABLE)
        sheet.assume(_assumed_drift(usual))
    return stated or usual


def _assumed_drift(usual: Figure) -> Assumption:
    least = min(usual.value, Decimal(worst_cases()["least_drift_percent"]))
    return Assumption(
        "drift",
        f"Its drift is assumed to be EPA's {usual.printed}% of the water circulated.",
        "What drift does the tower's maker give?",
        best={DRIFT: f"{least}%"},
        step=_TOWER.slug,
        scale=Scale(DRIFT, "its drift", "%", least, usual.value),
        is_worst=True,
        default=usual,
    )


FORM = CoolingTower()
