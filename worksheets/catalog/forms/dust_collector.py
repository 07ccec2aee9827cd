"""ptecalc's own worksheet for dust collectors, from the dust that leaves them and the dust that they collect."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from worksheets.calc.claims import Assumption, Changes, Claim
from worksheets.calc.numbers import grouped
from worksheets.calc.terms import Figure, Term, constant
from worksheets.calc.units import Dimension
from worksheets.catalog.common import (
    identical_units,
    ingredient_questions,
    ingredients,
    own_forms,
    process_form,
    yearly_use,
)
from worksheets.catalog.common.claims import claim_control
from worksheets.catalog.common.combustion_questions import permit_questions
from worksheets.catalog.common.ingredient_questions import LISTS_NONE
from worksheets.catalog.form import Sheet
from worksheets.catalog.operations import MetalWork, Operation
from worksheets.catalog.pollutants import UNSPECIFIED_HAP
from worksheets.catalog.questions import Amount, Choice, Question, Step, Suggestion, YesNo
from worksheets.catalog.regulations import worst_cases

DEFAULTS = "default-outlet-loading"
LOADING, EFFICIENCY, COLLECTED = "outlet_loading", "efficiency", "collected"
INDOORS, INTEGRAL, NOT_KNOWN = "vents_indoors", "integral", "unknown"
_SLUG, _DATA_SHEET = "collector", "If you have its data sheet"
_MINUTES, _GRAINS = constant(60, "min/hr"), constant(7_000, "gr/lb")
_USUAL_EFFICIENCY = 99  # ours: without a permit, a lower one lowers the figure
_ABOUT_IT = [
    Choice(
        key="type",
        label="Type",
        options={"baghouse": "Baghouse", "cartridge": "Cartridge filter", "cyclone": "Cyclone"},
        needed_when="unless you have its data sheet's figure for the dust that leaves it",
    ),
    Amount(
        key="air_flow",
        label="Air flow",
        hint="From the nameplate of its fan, such as 12,000 cfm.",
        dimensions=[Dimension.AIR_FLOW],
        bare_unit="cfm",
        missing="Enter the air flow.",
        most=10_000_000,
        noted=("air_flow",),
    ),
    YesNo(
        key=INDOORS,
        label="Does all of its air go back indoors?",
        missing="Say whether its air goes back indoors.",
        needed_with=("type",),
        default="no",
        recorded_only=True,  # Until it is answered, we give no credit for it.
        noted=(INDOORS,),
    ),
]
_COLLECTED = yearly_use.Use(
    key=COLLECTED,
    label="Dust that it collects",
    hint="Give it by weight, such as 6,000 lb/yr or “2 drums a week, 60 lb each”.",
    needed_when="if it vents outdoors and no permit requires it",
    dimensions=[Dimension.WEIGHT_RATE],
    yearly=[Dimension.WEIGHT],
    example="6,000 lb/yr or 4 lb/hr",
    most=2_000_000,
)
_SELDOM_NEEDED = [
    yearly_use.hours_question("it"),
    YesNo(
        key=INTEGRAL,
        label="Is it impossible to run the process without it?",
        hint="Yes only if it recovers the product, as the filter on a flour conveyor does.",
        group="If it recovers your product",
    ),
    Amount(
        key=LOADING,
        label="Outlet loading",
        hint="The dust in the air that leaves it, such as 0.01 gr/ft³ or 20 mg/m³. Without it we use a usual figure.",
        dimensions=[Dimension.DUST_LOADING],
        bare_unit="gr/ft3",
        most=20,
        group=_DATA_SHEET,
    ),
    own_forms.efficiency_question(
        EFFICIENCY,
        "Percent of the dust that it removes",
        hint="Such as 99. We use it only if you do not give the dust that it collects.",
        group=_DATA_SHEET,
    ),
]
_WOOD = Suggestion("Sawdust from untreated wood", "Wood dust is not on EPA's list of HAPs.", {LISTS_NONE: "yes"})
_PERMIT = Step(
    "permit",
    "Permit",
    "Does a permit require the collector?",
    permit_questions("Does a permit require this collector, with monitoring and records?"),
    intro="If none does and it vents outdoors, the potential to emit is all the dust that reaches it.",
    terms=("potential-to-emit",),
)
_VENTS_OUTDOORS = Assumption(
    "may-vent-indoors",
    "Nobody has said where its air goes, so it is counted as venting outdoors.",
    "Does all of its air go back indoors?",
    best={INDOORS: "yes"},
    step=_SLUG,
    is_worst=True,
)


class DustCollector(process_form.ProcessForm):
    id = "dust-collector"
    title = "Dust collector worksheet"
    scope = "For baghouses, cartridge filters and cyclones, with the dust of all that they serve."
    table_ids = (DEFAULTS,)
    controls_noun = "dust collector"
    controls_monitoring = "its pressure drop and a check for visible dust on each day of use"
    method = (
        "O = outlet loading × air flow × 60 min/hr ÷ 7,000 gr/lb. Eh = O if a permit requires the collector, its air "
        "goes back indoors, or the process cannot run without it. Otherwise Eh = O + the dust collected, or failing "
        "that O ÷ (1 − efficiency). PTE = Eh × H ÷ 2,000 lb/ton."
    )

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        questions = [*_ABOUT_IT, *identical_units.asked_on(sheet, _COLLECTED), *_SELDOM_NEEDED]
        yield Step(_SLUG, "Collector", "What kind of collector is it?", questions, lines=("O", "C", "Eh", "PTE"))
        asked = [_allowing_not_known(question) for question in ingredient_questions.questions(sheet.answers, "")]
        intro = "Metals such as chromium, manganese and nickel are hazardous air pollutants."
        actions, terms = ingredient_questions.actions("", asked), ("hap", "safety-data-sheet", "cas-number")
        yield Step(
            "dust",
            "Dust",
            "What is in the dust?",
            asked,
            intro,
            suggestions=[_WOOD],
            suggestions_title="A usual dust",
            actions=actions,
            terms=terms,
        )
        yield _PERMIT
        yield from process_form.permit_and_limits(sheet, None, "")

    def likely_answers(self, notes: Mapping[str, str]) -> dict[str, str]:
        return {key: notes[key] for key in ("air_flow", INDOORS) if key in notes}

    def operations_in(self, sheet: Sheet) -> list[Operation]:
        return [MetalWork()]

    def work_out(self, sheet: Sheet) -> None:
        contents = ingredients.read_ingredients(sheet, "", "the dust")
        if EFFICIENCY in sheet.known and sheet.known[EFFICIENCY].value <= 1:
            sheet.refuse(EFFICIENCY, "Enter it in percent: 99, not 0.99.")
        flow, loading, collected = sheet.given("air_flow"), _outlet_loading(sheet), _collected(sheet)
        if not (flow and loading) or not sheet.errors.keys().isdisjoint((EFFICIENCY, yearly_use.HOURS_WORKED)):
            return
        outlet = sheet.line("O", "Dust that leaves the collector", loading * flow * _MINUTES / _GRAINS, "lb/hr")
        process_form.limited_hours(sheet)
        at_the_outlet = _claim_the_outlet(sheet)
        dust = outlet if at_the_outlet else _inlet(sheet, outlet, collected)
        basis = "What leaves the collector" if dust is outlet else "What reaches the collector"
        control = str(sheet.known.get(EFFICIENCY, "")) if sheet.known.get(process_form.PERMITTED) else ""
        process_form.emit(sheet, "PM", dust, basis, control)
        for finer in ("PM10", "PM2.5"):
            process_form.emit_as(sheet, finer, "PM")
        ingredients.emit_ingredients(sheet, contents, dust, control)
        if not at_the_outlet:
            _note_no_permit(sheet, outlet / dust)
        if dust is not outlet and not sheet.answers.get(INDOORS):
            sheet.result.assumptions.append(_VENTS_OUTDOORS)
        if sheet.known.get(LISTS_NONE) == NOT_KNOWN:
            _assume_no_hap(sheet)
        else:
            ingredients.claim_no_ingredients(sheet, {"": "the dust"})
        if yearly_use.is_a_years(sheet, COLLECTED):
            _record_actual(sheet, outlet / dust)


def _allowing_not_known(question: Question) -> Question:
    """Dust has no safety data sheet, so a person may well not know what is in it."""
    if question.key != LISTS_NONE or not isinstance(question, Choice):
        return question
    missing = "Enter what is in the dust, or say that it holds no hazardous air pollutant, or that you do not know."
    return replace(question, options={**question.options, NOT_KNOWN: "I do not know what is in it"}, missing=missing)


def _outlet_loading(sheet: Sheet) -> Figure | None:
    if LOADING in sheet.known or LOADING in sheet.errors:
        return sheet.given(LOADING)
    if "type" not in sheet.known:
        sheet.errors.setdefault("type", "Choose the type of collector, or enter its outlet loading.")
        return None
    if usual := sheet.use(DEFAULTS).figure("cyclone" if sheet.known["type"] == "cyclone" else "fabric"):
        least = min(usual.value, Decimal(worst_cases()["least_outlet_gr_per_ft3"]))
        most = usual.value * Decimal(worst_cases()["most_outlet_times_default"])
        sheet.assume(
            Assumption(
                "outlet-loading",
                f"The air that leaves it is assumed to hold {usual.printed} grains of dust in a cubic foot. "
                f"Our own worst case is {most}.",
                "What outlet loading does the collector's maker guarantee?",
                worst=({LOADING: f"{most} gr/ft3"},),
                best={LOADING: f"{least} gr/ft3"},
                step=_SLUG,
                default=usual,
            )
        )
    return usual if usual and usual.value else None


def _collected(sheet: Sheet) -> Term | None:
    amount = identical_units.of_one_unit(sheet, COLLECTED)
    if amount and yearly_use.is_a_years(sheet, COLLECTED):
        hours = yearly_use.hours_worked(sheet)
        amount = hours and amount / hours
    return amount and sheet.line("C", "Dust that it collects", amount, "lb/hr")


def _claim_the_outlet(sheet: Sheet) -> bool:
    """Record each ground for counting only what leaves the collector, and return whether there is any."""
    known, remark = sheet.known, ""
    inlet: Changes = {}
    if known.keys().isdisjoint((COLLECTED, EFFICIENCY)):
        inlet = {EFFICIENCY: str(_USUAL_EFFICIENCY)}
        remark = f" To show what that is worth, we take it to remove {_USUAL_EFFICIENCY}% of the dust."
    if known.get(process_form.PERMITTED):
        permit = known.get("permit_number", "(number not yet given)")
        removes = f", which removes {known[EFFICIENCY]} of the dust" if EFFICIENCY in known else ""
        claim_control(sheet, f"Permit {permit} requires the collector{removes}.{remark}", inlet)
    for key, code, heading, ground in (
        (INDOORS, "vents-indoors", "Indoor venting claimed", "All of its air goes back indoors"),
        (INTEGRAL, "integral", "Collector claimed as part of the process", "The process cannot run without it"),
    ):
        if known.get(key):
            message = f"{ground}, so only the dust that leaves it counts.{remark}"
            sheet.claim(Claim(code, heading, message, without={key: "no", **inlet}))
    return any(map(known.get, (process_form.PERMITTED, INDOORS, INTEGRAL)))


def _inlet(sheet: Sheet, outlet: Term, collected: Term | None) -> Term:
    """The dust that reaches the collector. If nothing tells us, this is the outlet, which is the least it can be."""
    if collected:
        return outlet + collected
    efficiency = sheet.given(EFFICIENCY)
    return outlet / own_forms.left_by(efficiency) if efficiency else outlet


def _note_no_permit(sheet: Sheet, let_through: Term) -> None:
    """`let_through` is the fraction of the counted dust that leaves the collector."""
    efficiency = None if COLLECTED in sheet.known else sheet.given(EFFICIENCY)
    if process_form.PERMITTED in sheet.known:
        sheet.warn("control-not-credited", "No permit requires the collector, so all the dust that reaches it counts.")
    question = "How much dust does it collect?"
    if efficiency:
        tons = {key: each.potential_tons for key, each in sheet.result.emissions.items() if each}
        at_least = {key: (term * let_through).value for key, term in tons.items()}
        message = (
            "The dust that reaches it is worked out from its efficiency. That figure is very sensitive: it is ten "
            "times as large at 99.9% as at 99%. The dust that it collects is a far better guide."
        )
        sheet.assume(Assumption("collector-inlet", message, question, at_least=at_least, step=_SLUG, is_worst=True))
    elif COLLECTED not in sheet.known:
        message = "We do not know how much dust reaches it, so only what leaves it is counted so far."
        sheet.assume(Assumption("collector-inlet", message, question, unbounded=True, step=_SLUG))
    if efficiency and efficiency.value < _USUAL_EFFICIENCY:
        message = f"It removes only {grouped(efficiency.value)}%, so less dust reaches it than if it removed 99%."
        without = {EFFICIENCY: str(_USUAL_EFFICIENCY)}
        sheet.claim(Claim("low-efficiency", "Low collector efficiency claimed", message, without=without))


def _assume_no_hap(sheet: Sheet) -> None:
    sheet.result.facts["haps_are_unknown"] = True
    sheet.assume(
        Assumption(
            "dust-contents",
            "We do not know what is in the dust, and count none of it as hazardous. At worst, all of it is one HAP.",
            "How much chromium, lead, manganese, nickel or other hazardous metal is in the dust?",
            at_most={UNSPECIFIED_HAP: sheet.result.lines["PTE PM"].value},
            step="dust",
        )
    )


def _record_actual(sheet: Sheet, let_through: Term) -> None:
    """What it really emits is what leaves it, whether or not a permit requires it."""
    hours, amount = sheet.given(yearly_use.HOURS_WORKED), identical_units.of_one_unit(sheet, COLLECTED)
    assert hours
    assert amount
    hourly = {key: pounds * let_through for key, pounds in yearly_use.greatest_hourly(sheet).items()}
    yearly_use.record_actual(sheet, hours, {"lb": amount}, hourly)
    if let_through.value < 1:
        sheet.result.facts["why_actual_differs"] = (
            f"The actual tons are what leaves the collector in the {grouped(hours.value)} hours a year that it is "
            "worked, and the potential is all that could reach it in every hour that it is allowed to run."
        )


FORM = DustCollector()
