"""Calculating one worksheet's tons a year, as a facility counts them."""

from dataclasses import dataclass, replace
from decimal import Decimal

from worksheets.calc.factors import Tables
from worksheets.calc.numbers import FULL_PRECISION, plain
from worksheets.calc.terms import Figure, Sum, Term, lesser
from worksheets.calc.tons import ALL_HAP
from worksheets.calc.worst_year import OperatingScenario
from worksheets.catalog.form import Sheet
from worksheets.catalog.pollutants import STANDS_IN, counted_as, is_hazardous, name_of
from worksheets.major_source.counted_worksheets import HOURS, CountedWorksheet


@dataclass(slots=True)
class Calculation:
    """The terms behind a share. Too large to keep for thousands of units, so a workbook may work them out again."""

    sheet: Sheet
    terms: dict[str, Term]  # tons a year of all the identical units together
    supplements: list[str]
    hap_known: bool
    hours: Term | None = None  # of each, if fewer than the worksheet's own
    count: int = 1
    is_fixed: bool = False  # a signed figure is no longer what its inputs give

    def mode(self) -> OperatingScenario:
        result = self.sheet.result
        hours = (self.hours or result.hours).value
        in_a_year = FULL_PRECISION.multiply(hours, self.count)
        joint = next(((each.amount.value, each.condition) for each in result.limits if each.unit == HOURS), None)
        return OperatingScenario(
            {key: term.value for key, term in self.terms.items()},
            hours,
            {unit: FULL_PRECISION.multiply(hourly.value, in_a_year) for unit, hourly in result.uses.items()},
            result.year,
            joint,
            result.fugitive,
        )


def calculate(filing: CountedWorksheet, tables: Tables) -> Calculation | None:
    """`tables` are those in force; the filing has its own, which stand where it has them."""
    if not filing.tables:
        filing = replace(filing, tables=tables)
    if (sheet := filing.fill()) is None:
        return None
    sheet.form.add_facility_figures(sheet, filing.unit)
    result = sheet.result
    own = {key: emission.potential_tons for key, emission in result.emissions.items() if emission}
    unsigned = [key for key in own if filing.signed_tons is not None and key not in filing.signed_tons]
    fixed = {
        key: Figure(Decimal(tons), "tons/yr", f"{name_of(key)}, as signed", "input")
        for key, tons in (filing.signed_tons or {}).items()
        if key not in own or plain(own[key].value) != tons
    }
    terms = _by_counted_name(own | fixed | result.counted) | result.supplements
    if hazardous := [terms[key] for key in terms if is_hazardous(key)]:
        terms[ALL_HAP] = result.counted.get(ALL_HAP) or Sum(hazardous)
    hap_known = not any(assumption.code == "no-hap-factors" for assumption in result.assumptions)
    working = Calculation(sheet, terms, [*result.supplements, *unsigned], hap_known, None, filing.count, bool(fixed))
    if filing.count > 1:
        _for_identical_units(working)
    return working


def _by_counted_name(own: dict[str, Term]) -> dict[str, Term]:
    terms: dict[str, Term] = {}
    for key, term in own.items():
        if name := counted_as(key):
            terms[name] = terms[name] + term if name in terms else term
    for finer, coarser in STANDS_IN.items():
        if finer not in terms and (stand_in := terms.get(coarser) or own.get(coarser)):
            terms[finer] = stand_in
    return terms


def _for_identical_units(working: Calculation) -> None:
    result = working.sheet.result
    count = Figure(Decimal(working.count), "", "Number of identical units", "input")
    multiplier: Term = count
    for limit in result.limits:
        if limit.together and limit.unit in result.uses:
            working.hours = lesser(result.hours, limit.amount / count / result.uses[limit.unit])
            multiplier = count * working.hours / result.hours
    working.terms = {key: term * multiplier for key, term in working.terms.items()}
