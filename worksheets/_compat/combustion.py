"""Two released functions that took a whole sheet. `catalog.combustion` now takes only its result."""

from worksheets.catalog import combustion, epa
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Sheet


def complete(sheet: Sheet, unit: Unit, source: epa.Source | None, *, supplement: bool) -> None:
    sheet.form._add_combustion_figures(sheet, unit, source, supplement=supplement)


def doubts(sheet: Sheet) -> None:
    combustion.bound_doubtful_factors(sheet.result)
