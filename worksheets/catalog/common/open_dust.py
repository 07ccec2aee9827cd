"""What the worksheets for roads and for loose material share: a formula's published figures, and one control."""

from collections.abc import Iterable

from worksheets.calc.terms import Figure, Term
from worksheets.catalog.common import process_form
from worksheets.catalog.form import Sheet


def published_figures(sheet: Sheet, table_id: str, keys: Iterable[str]) -> dict[str, Figure] | None:
    """The table's figures under these keys. None if an agency's version leaves one blank or zero."""
    table = sheet.use(table_id)
    figures = {key: figure for key in keys if (figure := table.figure(key)) and figure.value}
    if lacking := [key for key in keys if key not in figures]:
        sheet.warn("no-factor", f"The table “{table.title}” has no figure for {lacking[0]}, so nothing is counted.")
        return None
    return figures


def emit_dust(sheet: Sheet, size: str, hourly: Term, factor: Term, unit: str) -> None:
    """Watering and enclosures hold down every size alike, so the efficiency for PM is used for each."""
    basis = f"{sheet.form.show(factor.value)} {unit}"
    control = process_form.control_in_words(sheet, "PM")
    process_form.emit(sheet, size, process_form.controlled(sheet, hourly, "PM"), basis, control)
