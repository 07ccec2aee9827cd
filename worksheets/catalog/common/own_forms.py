"""What ptecalc's own worksheets have in common: a row for each pollutant, controls and limits."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from worksheets.calc.result import Emission
from worksheets.calc.terms import POUNDS_PER_TON, Sum, Term, constant
from worksheets.calc.units import Dimension
from worksheets.catalog.common.claims import APPLIES_TO, CONDITION, HOURS_LIMIT, claim_control
from worksheets.catalog.common.combustion_questions import permit_questions
from worksheets.catalog.form import Sheet
from worksheets.catalog.pollutants import name_of, pollutants
from worksheets.catalog.questions import Amount, Choice, Question, Step, Text

ONE, PERCENT = constant(1), constant(100, "%")
PERMIT_STEP = Step(
    "permit",
    "Permit",
    "Does a permit require the controls?",
    permit_questions("Does a permit require these controls, with monitoring and records?"),
    intro="They lower the potential to emit only if it does.",
    terms=("control", "potential-to-emit"),
)


def efficiency_question(key: str, label: str, **options: Any) -> Amount:
    return Amount(
        key=key, label=label, dimensions=[Dimension.PERCENT], bare_unit="%", allow_zero=True, below=100, **options
    )


def limits_step(amount: Question | None, noun: str, count: int | None) -> Step:
    """`amount` asks for a limit on what it uses, which `noun` names. `count` is of identical units, if it is known."""
    amounts = [amount] if amount else []
    questions: list[Question] = [
        Amount(
            key=HOURS_LIMIT, label="Limit on hours a year", dimensions=[Dimension.HOURS], bare_unit="hr", most=8_760
        ),
        *amounts,
        Text(
            key=CONDITION,
            label="Permit condition that sets the limit",
            hint="The permit's number and the condition's, such as “PTI 58-19, condition 4.2”.",
            missing="Name the permit condition. A limit counts only when a permit makes it enforceable.",
            needed_with=(HOURS_LIMIT, *(question.key for question in amounts)),
            longest=300,
        ),
    ]
    if amount and count != 1:
        applies_to = Choice(
            key=APPLIES_TO,
            label=f"Is the {noun} limit for each of the identical units, or for all of them together?",
            options={"each": "For each", "together": "For all together"},
            missing=f"Say whether the {noun} limit is for each unit or for all together." if count else "",
            needed_with=(amount.key,),
            recorded_only=True,  # until it is answered, each unit is allowed the whole amount
        )
        questions.append(applies_to)
    intro = (
        "Only a limit written into a permit counts, not how much you really run it. If there is none, just continue."
    )
    title = f"Does a permit limit its hours{f' or {noun}' if amount else ''}?"
    return Step("limits", "Limits", title, questions, intro, lines=("H",), terms=("permit-limit",))


def left_by(efficiency: Term) -> Term:
    return ONE - efficiency / PERCENT


def emit(sheet: Sheet, key: str, hourly: Term, annual: Term | None = None) -> Emission:
    """`annual` is in pounds, where it is not the hourly figure for all of the worksheet's hours."""
    hourly_key, hourly_label, tons_key, tons_label = _lines_of(key)
    hourly = sheet.line(hourly_key, hourly_label, hourly, "lb/hr")
    annual = annual or hourly * sheet.result.hours
    tons = sheet.line(tons_key, tons_label, annual / POUNDS_PER_TON, "tons/yr")
    emission = sheet.result.emissions[key] = Emission(hourly, annual, tons)
    return emission


@lru_cache(maxsize=2048)
def _lines_of(key: str) -> tuple[str, str, str, str]:
    name = name_of(key)
    return f"Eh {key}", f"Hourly emissions of {name}", f"PTE {key}", f"Potential to emit {name}"


def add_up_hazardous(sheet: Sheet) -> None:
    emissions = sheet.result.emissions
    hazardous = [emission.potential_tons for key, emission in emissions.items() if emission and pollutants()[key].hap]
    sheet.line("PTE HAP", "Potential to emit all hazardous pollutants", Sum(hazardous), "tons/yr")


def credit_controls(sheet: Sheet, devices: Sequence[str] = ()) -> None:
    """`devices` are those that earn a lower factor, not an efficiency."""
    if sheet.known.get("control_required_by_permit"):
        removals = [
            f"{value} {'removal' if key.startswith('control') else 'capture'} of {key.partition('/')[2]}"
            for key, value in sheet.known.items()
            if key.startswith(("control_efficiency/", "capture_efficiency/"))
        ]
        permit = sheet.known.get("permit_number", "(number not yet given)")
        message = f"Permit {permit} requires: {'; '.join([*devices, *removals])}."
        claim_control(sheet, message)
        sheet.result.facts["permit"] = f"{message} {sheet.result.facts.get('permit', '')}".strip()
    elif "control_required_by_permit" in sheet.known:
        sheet.warn("control-not-credited", "No permit requires the controls, so they earn no credit.")
