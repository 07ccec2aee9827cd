"""An equipment record as a worksheet's answers describe it."""

import re
from decimal import Decimal

from worksheets.calc.numbers import significant
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Sheet
from worksheets.models import Equipment, Facility, Worksheet

_FACTS = ("kind", "fuel", "heat_input", "power", "kilowatts", "count", "burn", "firing", "fuel_name")
_SIZES = ("heat_input", "power", "kilowatts")


def describe_equipment(equipment: Equipment, unit: Unit) -> None:
    """Put these facts on the record, without saving it. A description that someone has typed stays."""
    is_named_for_its_kind = equipment.name in ("", equipment.traits.label)
    for fact in _FACTS:
        setattr(equipment, fact, getattr(unit, fact))
    if is_named_for_its_kind:
        equipment.name = equipment.traits.label


def follow_answers(worksheet: Worksheet, sheet: Sheet) -> None:
    """Bring the record of a unit that was made for this worksheet into line with it. Call this inside `writing()`."""
    unit = sheet.form.equipment_in(sheet)
    if unit.fuel:
        describe_equipment(worksheet.equipment, unit)
        worksheet.equipment.save()
        worksheet.fuel = unit.fuel


def other_sizes(equipment: Equipment, sheet: Sheet) -> dict[str, Decimal | int]:
    """The sizes on a worksheet that are not those on its unit's record, by the record's names for them."""
    if not sheet.form.burns_fuel or equipment.members:
        return {}
    unit = sheet.form.equipment_in(sheet)
    sizes: dict[str, Decimal | int] = {}
    for fact in _SIZES:
        answered, recorded = getattr(unit, fact), getattr(equipment, fact)
        if answered and recorded and significant(answered, 12) != significant(recorded, 12):
            sizes[fact] = answered
    if sheet.form.covers_count and unit.heat_input and unit.count != equipment.count:
        sizes["count"] = unit.count
    return sizes


def free_unit_id(facility: Facility, like: str) -> str:
    """This ID, or the next in its series that no unit has: after B-1, B-2."""
    taken = {unit_id.casefold() for unit_id in facility.equipment.values_list("unit_id", flat=True)}
    ending = re.search(r"[0-9]{1,6}$", like)
    stem, digits = (like[: ending.start()], ending[0]) if ending else (f"{like[:32]}-", "1")
    candidate, number = like, int(digits)
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{stem}{number:0{len(digits)}}"
    return candidate
