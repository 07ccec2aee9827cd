"""ptecalc's own worksheet for dust collectors, from the dust in the air that leaves them."""

from collections.abc import Iterator, Mapping

from worksheets.calc.claims import Claim
from worksheets.calc.numbers import grouped
from worksheets.calc.terms import Term, constant
from worksheets.calc.units import Dimension
from worksheets.catalog.common import ingredient_questions, ingredients, own_forms, process_form
from worksheets.catalog.common.claims import claim_control
from worksheets.catalog.common.combustion_questions import permit_questions
from worksheets.catalog.form import Sheet
from worksheets.catalog.questions import Amount, Step

_MINUTES, _GRAINS = constant(60, "min/hr"), constant(7_000, "gr/lb")
_USUAL_EFFICIENCY = 99  # ours: without a permit, a lower one lowers the figure
_COLLECTOR = Step(
    "collector",
    "Collector",
    "What does the collector's data sheet say?",
    [
        Amount(
            key="air_flow",
            label="Air flow",
            hint="The fan's greatest, such as 12,000 cfm.",
            dimensions=[Dimension.AIR_FLOW],
            bare_unit="cfm",
            missing="Enter the air flow.",
            most=10_000_000,
        ),
        Amount(
            key="outlet_loading",
            label="Dust in the air that leaves it",
            hint="From the maker's guarantee or the permit, such as 0.01 gr/ft³ or 20 mg/m³.",
            dimensions=[Dimension.DUST_LOADING],
            bare_unit="gr/ft3",
            missing="Enter the outlet loading.",
            most=20,
        ),
        own_forms.efficiency_question(
            "efficiency",
            "Percent of the dust that it removes",
            hint="Such as 99. It tells us how much would leave without the collector.",
            missing="Enter the collector's efficiency.",
        ),
    ],
    lines=("O", "Eh", "PTE"),
)
_PERMIT = Step(
    "permit",
    "Permit",
    "Does a permit require the collector?",
    permit_questions("Does a permit require this collector, with monitoring and records?"),
    intro="If none does, the potential to emit is all the dust that reaches it.",
    terms=("potential-to-emit",),
)


class DustCollector(process_form.ProcessForm):
    id = "dust-collector"
    title = "Dust collector worksheet"
    scope = "For baghouses, cartridge filters and cyclones, with the dust of all that they serve."
    method = (
        "O = outlet loading × air flow × 60 min/hr ÷ 7,000 gr/lb. Eh = O if a permit requires the collector, and "
        "otherwise O ÷ (1 − efficiency). PTE = Eh × H ÷ 2,000 lb/ton."
    )

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        yield _COLLECTOR
        asked = ingredient_questions.questions(sheet.answers, "")
        intro = "Metals such as chromium, manganese and nickel are hazardous air pollutants."
        yield Step(
            "dust",
            "Dust",
            "What is in the dust?",
            asked,
            intro,
            actions=ingredient_questions.actions("", asked),
            terms=("hap", "safety-data-sheet", "cas-number"),
        )
        yield _PERMIT
        yield from process_form.permit_and_limits(sheet, None, "")

    def likely_answers(self, notes: Mapping[str, str]) -> dict[str, str]:
        return {"air_flow": notes["air_flow"]} if "air_flow" in notes else {}

    def work_out(self, sheet: Sheet) -> None:
        contents = ingredients.read_ingredients(sheet, "", "the dust")
        flow, loading, efficiency = map(sheet.given, ("air_flow", "outlet_loading", "efficiency"))
        if efficiency and efficiency.value <= 1:
            sheet.refuse("efficiency", "Enter it in percent: 99, not 0.99.")
        if not (flow and loading and efficiency and "efficiency" in sheet.known):
            return
        dust: Term = sheet.line("O", "Dust that leaves the collector", loading * flow * _MINUTES / _GRAINS, "lb/hr")
        process_form.limited_hours(sheet)
        if sheet.known.get(process_form.PERMITTED):
            basis, control = "What leaves the collector", f"{grouped(efficiency.value)}%"
            permit = sheet.known.get("permit_number", "(number not yet given)")
            claim_control(sheet, f"Permit {permit} requires the collector, which removes {control} of the dust.")
        else:
            dust, basis, control = dust / own_forms.left_by(efficiency), "What reaches the collector", ""
            _note_no_permit(sheet, efficiency)
        process_form.emit(sheet, "PM", dust, basis, control)
        for finer in ("PM10", "PM2.5"):
            process_form.emit_as(sheet, finer, "PM")
        ingredients.emit_ingredients(sheet, contents, dust, control)
        ingredients.claim_no_ingredients(sheet, {"": "the dust"})


def _note_no_permit(sheet: Sheet, efficiency: Term) -> None:
    message = (
        "No permit requires the collector, so all the dust that reaches it counts. That figure is very "
        "sensitive: it is ten times as large at 99.9% efficiency as at 99%."
    )
    if process_form.PERMITTED in sheet.known:
        sheet.warn("control-not-credited", message)
    if efficiency.value < _USUAL_EFFICIENCY:
        message = f"It removes only {grouped(efficiency.value)}%, so less dust reaches it than if it removed 99%."
        without = {"efficiency": str(_USUAL_EFFICIENCY)}
        sheet.claim(Claim("low-efficiency", "Low collector efficiency claimed", message, without=without))


FORM = DustCollector()
