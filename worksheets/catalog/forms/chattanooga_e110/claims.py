"""The claims and warnings on an E110, whose fuel rate and factors are the applicant's and are held against EPA's."""

from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim
from worksheets.calc.factors import Table
from worksheets.calc.numbers import grouped, significant
from worksheets.calc.terms import Figure, Term
from worksheets.calc.units import pretty
from worksheets.catalog import epa
from worksheets.catalog.common.claims import SULFUR, lowers_fuel_burned, stated_sulfur
from worksheets.catalog.form import Sheet
from worksheets.catalog.forms.chattanooga_e110 import assumptions
from worksheets.catalog.forms.chattanooga_e110.citation import CitedSulfur, cited_sulfur, is_cited
from worksheets.catalog.forms.chattanooga_e110.suggestions import EPA_ROWS, ROUNDING, boilers_on, epa_factor
from worksheets.catalog.regulations import most_sulfur


def record_claims(sheet: Sheet, rate: Figure, heat_input: Figure, most_plausible: int) -> None:
    """`most_plausible` is the highest heating value that the fuel could have."""
    if (source := _source_on_paper(sheet)) is None:
        return
    fuel = assumptions.fuel_burned(sheet, source)
    _check_fuel_rate(sheet, fuel, rate, heat_input, most_plausible)
    table = source.criteria_table(sheet.tables, heat_input.value)
    cited = cited_sulfur(sheet.known.get("factor_source", ""))
    for pollutant in EPA_ROWS:
        if (given := sheet.given(f"factors/{pollutant}")) is None:
            continue
        if cited and _is_for_sulfur(table, pollutant, given, cited.percent):
            _warn_of_other_sulfur(sheet, table, pollutant, given)
        elif epas := epa_factor(table, pollutant, _sulfur_to_compare_at(sheet, fuel, pollutant), heat_input / rate):
            _claim_low_factor(sheet, pollutant, given, epas)
    _claim_low_sulfur(sheet, table, fuel, cited)
    assumptions.account_for_sulfur(sheet, rate, heat_input)
    assumptions.account_for_heating_value(sheet, rate, heat_input)


def _source_on_paper(sheet: Sheet) -> epa.Source | None:
    """Which of EPA's boilers the paper is compared with: the recorded one, the cited one, or the likeliest."""
    if recorded := assumptions.recorded_source(sheet):
        return recorded
    possible, citation = boilers_on(sheet.known.get("fuel", "")), sheet.known.get("factor_source", "")
    for source in possible:
        if any(is_cited(sheet.tables[source.table_ids(large)[0]], citation) for large in (False, source.sized)):
            return source
    return min(possible, key=lambda source: assumptions.heating_value_gap(sheet, source), default=None)


def _check_fuel_rate(sheet: Sheet, fuel: str, rate: Figure, heat_input: Term, most_plausible: int) -> None:
    usual, implied = sheet.tables[epa.HEATING_VALUES].figure(fuel), (heat_input / rate).value
    most_usual = usual.value if usual and usual.value else Decimal(most_plausible)
    if not lowers_fuel_burned(implied, most_usual):
        return
    needed = heat_input.value / most_usual
    message = (
        f"The fuel rate, {grouped(rate.value)} {pretty(rate.unit)}, is less than the "
        f"{significant(needed, 3):,f} that the heat input usually needs."
    )
    without = {"max_fuel_rate": f"{significant(needed, 10):,f} {rate.unit}"}
    sheet.claim(Claim("low-fuel-rate", "Low fuel rate claimed", message, without=without))
    if implied > most_plausible:
        question = "Which is right, the fuel rate or the heat input?"
        sheet.result.assumptions.append(
            Assumption("fuel-rate", message, question, (without,), step="capacity", printed_as=message)
        )


def _is_for_sulfur(table: Table, pollutant: str, given: Term, sulfur: Term) -> bool:
    key = EPA_ROWS[pollutant]
    epas = table.factor(key, sulfur) if table.by_key[key].per_sulfur else None
    return epas is not None and epas.value * ROUNDING < given.value < epas.value / ROUNDING


def _sulfur_to_compare_at(sheet: Sheet, fuel: str, pollutant: str) -> Figure | None:
    """With no sulfur stated, an SO2 factor is a claim unless it reaches our worst case."""
    usual = sheet.tables[epa.SULFUR].figure(fuel)
    unstated = Figure(most_sulfur(fuel, usual.value)) if usual and pollutant == "SO2" else usual
    return stated_sulfur(sheet) or unstated


def _warn_of_other_sulfur(sheet: Sheet, table: Table, pollutant: str, given: Term) -> None:
    stated = stated_sulfur(sheet)
    at_stated = table.factor(EPA_ROWS[pollutant], stated)
    if stated and at_stated and given.value <= at_stated.value * ROUNDING:
        message = (
            f"The {pollutant} factor was suggested for another sulfur content. At {grouped(stated.value)}% it is "
            f"{grouped(at_stated.value)}, which the facility's total counts. Take the suggested factors again."
        )
        sheet.warn("factor-for-other-sulfur", message, "Factor for another sulfur content")


def _claim_low_factor(sheet: Sheet, pollutant: str, given: Figure, epas: Term) -> None:
    if given.value >= epas.value * ROUNDING:
        return
    shown = significant(epas.value, 8)
    message = f"The {pollutant} factor, {grouped(given.value)} {pretty(given.unit)}, is below EPA's {shown:,f}"
    if pollutant == "SO2" and SULFUR in sheet.questions and not stated_sulfur(sheet):
        message += " at our worst case for sulfur"
    without = {f"factors/{pollutant}": f"{shown:f} {given.unit}"}
    sheet.claim(Claim("low-factor", "Factor below EPA's", f"{message}.", sheet.known.get("factor_source", ""), without))


def _claim_low_sulfur(sheet: Sheet, table: Table, fuel: str, cited: CitedSulfur | None) -> None:
    if cited and cited.is_assumed:
        return
    relied_on = cited.percent if cited else stated_sulfur(sheet)
    usual = sheet.tables[epa.SULFUR].figure(fuel)
    given, epas = sheet.given("factors/SO2"), table.factor("SO2", usual)
    if relied_on and usual and relied_on.value < usual.value and given and epas and given.value < epas.value:
        message = f"The fuel holds {grouped(relied_on.value)}% sulfur, where we would assume {usual.value}%."
        without = {"factors/SO2": f"{grouped(epas.value)} {table.by_key['SO2'].unit}"}
        sheet.claim(Claim("low-sulfur", "Low sulfur claimed", message, without=without))
