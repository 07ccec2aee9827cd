"""The built-in forms that have the shape of a factor sheet, as definitions for an agency to start from."""

from dataclasses import replace
from decimal import Decimal

from worksheets.calc.factors import Tables
from worksheets.calc.numbers import grouped
from worksheets.calc.terms import Figure
from worksheets.catalog.common.combustion_questions import GAS_HEATING_VALUE
from worksheets.catalog.common.san_diego import MethodSheet
from worksheets.catalog.equipment import CONTROLS
from worksheets.catalog.factor_sheets.definition import LETTERED, METHOD_SHEET, Json, row_to_json
from worksheets.catalog.form import Form
from worksheets.catalog.forms import mi_small_boiler, mi_space_heaters


def can_be_copied(form: Form) -> bool:
    return isinstance(form, MethodSheet | mi_small_boiler.SmallBoiler | mi_space_heaters.SpaceHeaters)


def as_a_sheet(form: Form, tables: Tables) -> Json:
    """All of a sheet's file but its id, agency and date. The form must be one that `can_be_copied`."""
    if isinstance(form, MethodSheet):
        about = _about(METHOD_SHEET, form.kind, form.fuel, form.heating_value)
        sizes, labels = {"above": form.least_heat_input, "below": form.most_heat_input}, ["Uncontrolled"]
    elif isinstance(form, mi_small_boiler.SmallBoiler):
        about = _about(LETTERED, "boiler", "natural-gas", GAS_HEATING_VALUE)
        sizes, labels = {"below": Decimal(mi_small_boiler.LIMIT)}, ["Uncontrolled", *list(CONTROLS.values())[1:]]
    else:
        about = _about(LETTERED, "space-heater", "natural-gas", GAS_HEATING_VALUE)
        sizes, labels = {"below": Decimal(mi_space_heaters.LARGEST)}, ["Uncontrolled"]
    return {
        "title": form.title,
        "source": tables[form.table_ids[0]].source,
        **about,
        "heat_input": {word: f"{grouped(size.scaleb(-6))} MMBtu/hr" for word, size in sizes.items() if size},
        "tables": [
            {"label": label, "needs_permit": label != labels[0], "rows": _rows(form, tables, table_id)}
            for label, table_id in zip(labels, form.table_ids, strict=True)
        ],
    }


def _about(layout: str, kind: str, fuel: str, heating_value: Figure) -> Json:
    typed = f"{grouped(heating_value.value)} {heating_value.unit}"
    return {"layout": layout, "equipment": kind, "fuel": fuel, "heating_value": typed}


def _rows(form: Form, tables: Tables, table_id: str) -> list[Json]:
    """Where the built-in form takes EPA's column for a blank factor, the copy has that figure."""
    takes_epas = form.falls_back_to_epa if isinstance(form, MethodSheet) else ()
    return [
        row_to_json(replace(row, value=row.epa_value) if row.key in takes_epas and not row.printed else row)
        for row in tables[table_id].rows
    ]
