"""What an E110 rests on. Its applicant supplies the fuel rate and every factor, so each is held against EPA's."""

import re
from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim, Range
from worksheets.calc.numbers import grouped, significant
from worksheets.calc.terms import HOURS_PER_YEAR, MILLION, POUNDS_PER_TON, Figure, Line, Term
from worksheets.calc.units import pretty
from worksheets.catalog import epa
from worksheets.catalog.common.claims import SULFUR, assumed_sulfur, lowers_fuel_burned, stated_sulfur
from worksheets.catalog.equipment import covers
from worksheets.catalog.form import Sheet
from worksheets.catalog.forms.chattanooga_e110.suggestions import is_cited
from worksheets.catalog.regulations import most_sulfur

_ROWS = {"PM": "PM", "SO2": "SO2", "HC": "VOC", "NOx": "NOx"}
_SULFUR_CITED = re.compile(r"(\d*\.?\d+)% sulfur( assumed)?")
_ROUNDING = Decimal("0.999999")  # a suggested factor is cut to eight figures


def cites_our_suggestion(factor_source: str) -> bool:
    return factor_source.startswith("EPA WebFIRE") and "HC as VOC" in factor_source


def source_of(sheet: Sheet) -> epa.Source | None:
    """The form says only "fuel oil" or "wood". The record, the citation or the heating value says which."""
    named = sheet.known.get("fuel", "")
    possible = [s for s in epa.SOURCES.values() if s.is_boiler and named and covers(named, s.fuel)]
    if sheet.unit and (recorded := [source for source in epa.sources_for(sheet.unit) if source in possible]):
        return recorded[0]
    cited = sheet.known.get("factor_source", "")
    for source in possible:
        if any(is_cited(sheet.tables[source.table_ids(large)[0]], cited) for large in (False, source.sized)):
            return source
    rate, heat_input = sheet.given("max_fuel_rate"), sheet.given("heat_input")

    def distance(source: epa.Source) -> Decimal:
        usual = sheet.tables[epa.HEATING_VALUES].figure(source.fuel)
        return abs((heat_input / rate - usual).value) if rate and heat_input and usual else Decimal("Infinity")

    return min(possible, key=distance, default=None)


def record_claims(sheet: Sheet, rate: Figure, heat_input: Figure, most_plausible: int) -> None:
    if (source := source_of(sheet)) is None:
        return
    fuel = sheet.unit.fuel if sheet.unit and source in epa.sources_for(sheet.unit) else source.fuel
    _fuel_rate(sheet, fuel, rate, heat_input, most_plausible)
    table = sheet.tables[source.table_ids(source.is_large(heat_input.value, None))[0]]
    cited = sheet.known.get("factor_source", "")
    stated, usual = stated_sulfur(sheet), sheet.tables[epa.SULFUR].figure(fuel)
    ours = _SULFUR_CITED.search(cited) if cites_our_suggestion(cited) else None
    if ours and ours[2] and not stated:
        sheet.result.assumptions.append(assumed_sulfur(fuel, Decimal(ours[1])))
    worst = usual and Figure(most_sulfur(fuel, usual.value))
    for item, key in _ROWS.items():
        given, row = sheet.given(f"factors/{item}"), table.by_key[key]
        if given is None:
            continue
        per_fuel = heat_input / rate / MILLION if row.unit == "lb/MMBtu" else None
        suggested = table.factor(key, Figure(Decimal(ours[1]))) if ours and row.per_sulfur else None
        if suggested and _ROUNDING < (given / suggested).value < 1 / _ROUNDING:
            _follow_sulfur(sheet, item, stated, given, table.factor(key, stated), source, rate)
        elif epas := table.factor(key, stated or (worst if key == "SO2" else usual)):
            _hold_against_epa(sheet, item, given, epas * per_fuel if per_fuel else epas)
    relied_on = (None if ours[2] else Figure(Decimal(ours[1]))) if ours else stated
    given, epas = sheet.given("factors/SO2"), table.factor("SO2", usual)
    if relied_on and usual and relied_on.value < usual.value and given and epas and given.value < epas.value:
        message = f"The fuel holds {grouped(relied_on.value)}% sulfur, where we would assume {usual.value}%."
        without = {"factors/SO2": f"{grouped(epas.value)} {table.by_key['SO2'].unit}"}
        sheet.claim(Claim("low-sulfur", "Low sulfur claimed", message, without=without))


def _fuel_rate(sheet: Sheet, fuel: str, rate: Figure, heat_input: Term, most_plausible: int) -> None:
    usual, implied = sheet.tables[epa.HEATING_VALUES].figure(fuel), (heat_input / rate).value
    most_usual = usual.value if usual and usual.value else Decimal(most_plausible)
    if not lowers_fuel_burned(implied, most_usual):
        return
    needed = f"{significant(heat_input.value / most_usual, 10):,f} {rate.unit}"
    message = (
        f"The fuel rate, {grouped(rate.value)} {pretty(rate.unit)}, is less than the "
        f"{significant(heat_input.value / most_usual, 3):,f} that the heat input usually needs."
    )
    without = {"max_fuel_rate": needed}
    sheet.claim(Claim("low-fuel-rate", "Low fuel rate claimed", message, without=without))
    if implied > most_plausible:
        question = "Which is right, the fuel rate or the heat input?"
        sheet.result.assumptions.append(Assumption("fuel-rate", message, question, (without,), step="capacity"))


def _follow_sulfur(
    sheet: Sheet, item: str, stated: Term | None, given: Term, at_stated: Term | None, source: epa.Source, rate: Term
) -> None:
    """The factor is the one that we suggested, for a sulfur content. If the real one is higher, that counts."""
    if not stated or not at_stated:
        return
    if given.value > at_stated.value * _ROUNDING:
        sheet.result.ranges.append(Range.unchanged(stated, "its factors do not follow its sulfur"))
        return
    fuel = rate / source.phase.scale if source.phase.scale else rate
    tons = fuel * at_stated * HOURS_PER_YEAR / POUNDS_PER_TON
    sheet.result.counted[item] = Line(item, f"{item} at the fuel's sulfur, by EPA's factor", tons, "tons/yr")
    message = (
        f"The {item} factor was suggested for another sulfur content. At {grouped(stated.value)}% it is "
        f"{grouped(at_stated.value)}, which the facility's total counts. Take the suggested factors again."
    )
    sheet.warn("factor-for-other-sulfur", message, "Factor for another sulfur content")


def _hold_against_epa(sheet: Sheet, item: str, given: Figure, epas: Term) -> None:
    if given.value < epas.value * _ROUNDING:
        shown, source = significant(epas.value, 8), sheet.known.get("factor_source", "")
        at = (
            " at our worst case for sulfur"
            if item == "SO2" and SULFUR in sheet.questions and not stated_sulfur(sheet)
            else ""
        )
        message = f"The {item} factor, {grouped(given.value)} {pretty(given.unit)}, is below EPA's {shown:,f}{at}."
        without = {f"factors/{item}": f"{shown:f} {given.unit}"}
        sheet.claim(Claim("low-factor", "Factor below EPA's", message, source, without))
