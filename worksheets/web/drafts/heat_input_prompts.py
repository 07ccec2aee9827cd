"""Asking whether a heat input with no unit is in MBH, on forms where it could be."""

from dataclasses import dataclass

from worksheets.calc.numbers import grouped
from worksheets.catalog.form import Sheet
from worksheets.catalog.questions import HeatInput
from worksheets.models import Worksheet

_SURELY_BTU = 1_000_000  # as in an equipment list


@dataclass(frozen=True)
class HeatInputPrompt:
    key: str
    step: str
    message: str
    choices: dict[str, str]  # the action of each button, and the answer that it gives


def prompts_for(worksheet: Worksheet, sheet: Sheet) -> list[HeatInputPrompt]:
    found = []
    for question in sheet.questions.values():
        if isinstance(question, HeatInput) and (prompt := _prompt(question, worksheet.equipment.kind, sheet)):
            found.append(prompt)
    return found


def answered_by(action: str, worksheet: Worksheet, sheet: Sheet) -> dict[str, str]:
    """The answer that a prompt's button gives; nothing, if another figure has been typed since."""
    return {prompt.key: prompt.choices[action] for prompt in prompts_for(worksheet, sheet) if action in prompt.choices}


def _prompt(question: HeatInput, kind: str, sheet: Sheet) -> HeatInputPrompt | None:
    key, typed = question.key, sheet.answers.get(question.key, "")
    # On a form for large boilers only, a figure that would be plausible elsewhere is refused as Btu/hr.
    message = question.query(typed, kind, below=_SURELY_BTU) if key in sheet.errors else question.query(typed, kind)
    if not message:
        return None
    number = grouped(question.read(typed).value)
    if key in sheet.form.fill({**sheet.answers, key: f"{number} MBH"}, sheet.tables, unit=sheet.unit).errors:
        return None  # too large for this form, so that cannot be what was meant
    units = ["MBH"] if key in sheet.errors else ["MBH", "Btu/hr"]
    step = next(step.slug for step in sheet.steps if question in step.questions)
    return HeatInputPrompt(key, step, message, {f"unit:{key}:{unit}": f"{number} {unit}" for unit in units})
