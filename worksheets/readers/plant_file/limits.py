"""A plant file's shared limits and caps in tons."""

from collections.abc import Mapping
from typing import Any

from worksheets import processor_time
from worksheets.catalog.inputs import as_text
from worksheets.catalog.questions import Question
from worksheets.errors import Refusal
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.readers.plant_file.fields import read_list, require_object
from worksheets.readers.plant_file.plant import PlantUnit
from worksheets.readers.shared_limits import CAP_QUESTIONS, LIMIT_QUESTIONS, read_cap, read_shared_limit
from worksheets.readers.spreadsheets.files import MOST_ROWS


def read_listed_limit(data: Any, by_id: Mapping[str, PlantUnit], *, is_exported: bool) -> list[SharedLimit]:
    """`by_id` has the file's units, by their IDs in lower case."""
    typed = _as_typed(data, LIMIT_QUESTIONS)
    fuels_by_unit = {unit.id: [item.fuel for item in unit.units if item.fuel] for unit in _named_units(data, by_id)}
    if not fuels_by_unit:
        raise Refusal("List the units that it limits.", "units")
    # A facility keeps a limit on a fuel that its units have since stopped burning, and its file must come back whole.
    return read_shared_limit(fuels_by_unit, typed, must_apply=not is_exported)


def read_listed_cap(data: Any, by_id: Mapping[str, PlantUnit]) -> SharedLimit:
    typed = _as_typed(data, CAP_QUESTIONS)
    if data.get("units") == []:
        raise Refusal("List the units that it caps. For the whole facility, leave this key out.", "units")
    return read_cap(list(dict.fromkeys(unit.id for unit in _named_units(data, by_id))), typed)


def _as_typed(data: Any, questions: Mapping[str, Question]) -> dict[str, str]:
    processor_time.check()
    require_object(data, ("units", *questions))
    return {key: as_text(data[key], key) for key in questions if data.get(key) is not None}


def _named_units(data: Any, by_id: Mapping[str, PlantUnit]) -> list[PlantUnit]:
    names = [as_text(item, "units") for item in read_list(data, "units", MOST_ROWS)]
    for name in names:
        if name.casefold() not in by_id:
            raise Refusal(f"The file has no unit “{name[:60]}”.", "units")
    return [by_id[name.casefold()] for name in names]
