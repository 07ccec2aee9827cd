"""A plant file's shared limits, caps in tons and proposed conditions."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from worksheets import processor_time
from worksheets.calc.quantities import split_number, tidy
from worksheets.catalog.inputs import as_text
from worksheets.catalog.questions import Question, Text
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.proposals import UnitCondition
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.readers.plant_file.fields import read_field, read_flag, read_list, require_object
from worksheets.readers.plant_file.plant import PlantUnit
from worksheets.readers.shared_limits import CAP_QUESTIONS, LIMIT_QUESTIONS, read_cap, read_shared_limit
from worksheets.readers.spreadsheets.files import MOST_ROWS
from worksheets.text import whole_number

_CONDITION_QUESTIONS: dict[str, Question] = {
    "fuel": LIMIT_QUESTIONS["fuel"],
    **{key: Text(key=key, label="", longest=80) for key in ("worksheet", "number", "condition", "amount")},
}


def read_listed_limit(data: Any, by_id: Mapping[str, PlantUnit], *, is_exported: bool) -> list[SharedLimit]:
    """`by_id` has the file's units, by their IDs in lower case."""
    typed = _as_typed(data, LIMIT_QUESTIONS)
    fuels_by_unit = {unit.id: [item.fuel for item in unit.units if item.fuel] for unit in _named_units(data, by_id)}
    if not fuels_by_unit:
        raise Refusal("List the units that it limits.", "units")
    # A facility keeps a limit on a fuel that its units have since stopped burning, and its file must come back whole.
    return read_shared_limit(fuels_by_unit, typed, must_apply=not is_exported, is_proposed=is_proposed(data))


def read_listed_cap(data: Any, by_id: Mapping[str, PlantUnit]) -> SharedLimit:
    typed = _as_typed(data, CAP_QUESTIONS)
    if data.get("units") == []:
        raise Refusal("List the units that it caps. For the whole facility, leave this key out.", "units")
    return read_cap(
        list(dict.fromkeys(unit.id for unit in _named_units(data, by_id))), typed, is_proposed=is_proposed(data)
    )


def is_proposed(data: Any) -> bool:
    return bool(read_flag(data, "proposed"))


def read_unit_condition(data: Any, by_id: Mapping[str, PlantUnit], *, is_exported: bool) -> UnitCondition:
    """A facility keeps a proposal that no longer fits its unit, so an exported one need not name a worksheet of it."""
    require_object(data, ("unit", *_CONDITION_QUESTIONS))
    if (name := read_field(Text(key="unit", label=""), data)) is None:
        raise Refusal("Name the unit that it is on.", "unit")
    if (unit := by_id.get(name.casefold())) is None:
        raise Refusal(f"The file has no unit “{name[:60]}”.", "unit")
    known = {key: read_field(question, data) for key, question in _CONDITION_QUESTIONS.items()}
    if not known["condition"]:
        raise Refusal("Name the condition, such as “permitted-controls”, “use-gallons” or “hours”.", "condition")
    fuel, process = known["fuel"] or "", known["worksheet"] or ""
    if not (fuel or process):
        fuel, process = _its_only_worksheet(unit)
    elif fuel and process:
        raise Refusal("Give either the fuel or the process's worksheet, and not both.", "worksheet")
    number = _read_number(known["number"] or "1")
    is_on_it = any(_fuel_or_process(worksheet) == (fuel, process) for worksheet in unit.worksheets)
    if not (is_on_it or is_exported):
        raise Refusal(
            f"{unit.id} has no worksheet for that {'fuel' if fuel else 'process'}.", "fuel" if fuel else "worksheet"
        )
    return UnitCondition(unit.id, known["condition"], _read_amount(known["amount"]), fuel, process, number)


def _fuel_or_process(worksheet: CountedWorksheet) -> tuple[str, str]:
    return ("", worksheet.form.id) if worksheet.form and worksheet.is_process else (worksheet.unit.fuel, "")


def _its_only_worksheet(unit: PlantUnit) -> tuple[str, str]:
    if len(unit.worksheets) != 1:
        raise Refusal(
            f"Say which of {unit.id}'s worksheets it is on: give its fuel, or its process's worksheet.", "worksheet"
        )
    return _fuel_or_process(unit.worksheets[0])


def _read_number(typed: str) -> int:
    if not (number := whole_number(typed, 3)):
        raise Refusal("Give this as a whole number, counting the unit's worksheets of that kind from 1.", "number")
    return number


def _read_amount(typed: str | None) -> Decimal:
    if typed is None:
        return Decimal(0)
    try:
        amount, rest = split_number(tidy(typed))
    except Refusal as fault:
        raise Refusal(str(fault), "amount") from None
    if rest or not 0 < amount < 10**15:
        raise Refusal("Give a number above zero, with no unit. The condition says what it measures.", "amount")
    return amount


def _as_typed(data: Any, questions: Mapping[str, Question]) -> dict[str, str]:
    processor_time.check()
    require_object(data, ("units", *questions, "proposed"))
    return {key: as_text(data[key], key) for key in questions if data.get(key) is not None}


def _named_units(data: Any, by_id: Mapping[str, PlantUnit]) -> list[PlantUnit]:
    names = [as_text(item, "units") for item in read_list(data, "units", MOST_ROWS)]
    for name in names:
        if name.casefold() not in by_id:
            raise Refusal(f"The file has no unit “{name[:60]}”.", "units")
    return [by_id[name.casefold()] for name in names]
