"""Two released functions that took a whole sheet. `catalog.combustion` now takes only its result."""

from worksheets.catalog import combustion, epa
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Sheet


def complete(sheet: Sheet, unit: Unit, source: epa.Source | None, *, supplement: bool) -> None:
    combustion.add_facility_figures(
        sheet.result,
        sheet.tables,
        unit,
        source,
        supplement=supplement,
        covers_count=sheet.form.covers_count,
        takes_epa_factors=sheet.form.takes_epa_factors(sheet),
    )


def doubts(sheet: Sheet) -> None:
    combustion.bound_doubtful_factors(sheet.result)
