"""The permit limits that several units cite on their own worksheets, with nobody having said that they share one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.worksheet_emissions import WorksheetEmissions


def same_limit_on_several(
    units: Sequence[EmissionUnit],
) -> Iterator[tuple[SharedLimit, list[tuple[EmissionUnit, WorksheetEmissions]]]]:
    """Each such limit as it would be if it were shared, with the worksheets that cite it."""
    citing: dict[SharedLimit, list[tuple[EmissionUnit, WorksheetEmissions]]] = {}
    for unit in units:
        for emissions in unit.by_fuel:
            for cited in emissions.amount_limits:
                if cited.together is None:  # nobody has said
                    terms = SharedLimit((), cited.amount, cited.unit, cited.condition, emissions.worksheet.unit.fuel)
                    citing.setdefault(terms, []).append((unit, emissions))
    for terms, worksheets in citing.items():
        if sum(emissions.worksheet.count for _, emissions in worksheets) > 1:
            yield replace(terms, unit_ids=tuple(sorted(unit.id for unit, _ in worksheets))), worksheets
