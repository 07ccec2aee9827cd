"""Calculating one worksheet's tons a year, as a facility counts them."""

from dataclasses import KW_ONLY, dataclass, replace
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
    """A worksheet's tons with the arithmetic behind them. It is large, so a summary keeps only the figures."""

    sheet: Sheet
    terms: dict[str, Term]  # tons a year of each pollutant, for all the identical units together
    supplements: list[str]  # the pollutants that we added, because the worksheet has no line for them
    _: KW_ONLY
    hours: Term | None = None  # of each unit, if a limit on all of them together leaves fewer than the worksheet's
    count: int = 1
    differs_from_signed: bool = False  # some signed figure, which is the one in `terms`, is not what its answers give

    def scenario(self) -> OperatingScenario:
        """The figures alone."""
        result = self.sheet.result
        hours = (self.hours or result.hours).value
        hours_of_all = FULL_PRECISION.multiply(hours, self.count)
        hour_limits = [(limit.amount.value, limit.condition) for limit in result.limits if limit.unit == HOURS]
        return OperatingScenario(
            tons={pollutant: term.value for pollutant, term in self.terms.items()},
            hours=hours,
            uses={
                measure: FULL_PRECISION.multiply(hourly.value, hours_of_all) for measure, hourly in result.uses.items()
            },
            year=result.year,
            joint_limit=hour_limits[0] if hour_limits else None,
            is_fugitive=result.fugitive,
        )


def calculate(worksheet: CountedWorksheet, tables: Tables) -> Calculation | None:
    """None if the worksheet is missing or unfinished. `tables` are used only if it has none of its own."""
    if not worksheet.tables:
        worksheet = replace(worksheet, tables=tables)
    sheet = worksheet.fill()
    if sheet is None:
        return None
    sheet.form.add_facility_figures(sheet, worksheet.unit)
    result = sheet.result

    on_the_form = {key: emission.potential_tons for key, emission in result.emissions.items() if emission}
    as_signed = _signed_figures_that_differ(worksheet, on_the_form)
    terms = _by_counted_name(on_the_form | as_signed | result.counted) | result.supplements
    if hazardous := [term for pollutant, term in terms.items() if is_hazardous(pollutant)]:
        terms[ALL_HAP] = result.counted.get(ALL_HAP) or Sum(hazardous)

    supplements = [*result.supplements, *_added_since_signing(worksheet, on_the_form)]
    of_one_unit = Calculation(sheet, terms, supplements, differs_from_signed=bool(as_signed))
    return _for_identical_units(of_one_unit, worksheet.count) if worksheet.count > 1 else of_one_unit


def scenario_of(worksheet: CountedWorksheet, tables: Tables) -> OperatingScenario | None:
    """The figures that `calculate` gives, without the arithmetic."""
    calculation = calculate(worksheet, tables)
    return calculation.scenario() if calculation else None


def _signed_figures_that_differ(worksheet: CountedWorksheet, calculated: dict[str, Term]) -> dict[str, Term]:
    """A signed figure stays as it was signed, even where we have since corrected the arithmetic."""
    return {
        pollutant: Figure(Decimal(tons), "tons/yr", f"{name_of(pollutant)}, as signed", "input")
        for pollutant, tons in (worksheet.signed_tons or {}).items()
        if pollutant not in calculated or plain(calculated[pollutant].value) != tons
    }


def _added_since_signing(worksheet: CountedWorksheet, calculated: dict[str, Term]) -> list[str]:
    if worksheet.signed_tons is None:
        return []
    return [pollutant for pollutant in calculated if pollutant not in worksheet.signed_tons]


def _by_counted_name(by_printed_name: dict[str, Term]) -> dict[str, Term]:
    """Forms name pollutants in their own ways, such as ROG for VOC. Where one has no PM10, its PM stands in."""
    terms: dict[str, Term] = {}
    for printed_name, term in by_printed_name.items():
        if pollutant := counted_as(printed_name):
            terms[pollutant] = terms[pollutant] + term if pollutant in terms else term
    for finer, coarser in STANDS_IN.items():
        if finer not in terms and (stand_in := terms.get(coarser) or by_printed_name.get(coarser)):
            terms[finer] = stand_in
    return terms


def _for_identical_units(of_one_unit: Calculation, count: int) -> Calculation:
    """Multiply by their number. A limit on all of them together cuts the hours that each can run."""
    result = of_one_unit.sheet.result
    number = Figure(Decimal(count), "", "Number of identical units", "input")
    multiplier: Term = number
    hours = None
    for limit in result.limits:
        if limit.together and limit.unit in result.uses:
            hours = lesser(result.hours, limit.amount / number / result.uses[limit.unit])
            multiplier = number * hours / result.hours
    terms = {pollutant: term * multiplier for pollutant, term in of_one_unit.terms.items()}
    return replace(of_one_unit, terms=terms, hours=hours, count=count)
