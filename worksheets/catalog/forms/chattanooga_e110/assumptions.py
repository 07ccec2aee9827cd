"""What a facility assumes of an E110. It is decided from the figures, so rewording the citation changes none of it."""

from dataclasses import replace
from decimal import Decimal

from worksheets.calc.claims import Changes, Range
from worksheets.calc.factors import Table
from worksheets.calc.numbers import significant
from worksheets.calc.terms import HOURS_PER_YEAR, POUNDS_PER_TON, Figure, Line, Term
from worksheets.catalog import epa
from worksheets.catalog.common.claims import assumed_sulfur, stated_sulfur
from worksheets.catalog.defaults import assumed_heating_value
from worksheets.catalog.form import Sheet
from worksheets.catalog.forms.chattanooga_e110.suggestions import (
    EPA_ROWS,
    ROUNDING,
    SUGGESTED_DIGITS,
    boilers_on,
    epa_factor,
)

_SULFUR_DIGITS = 5  # No certificate states a sulfur content more finely.
_RATE_DIGITS = 8  # A fuel rate that agrees with ours to so many digits was worked out by us.
_FEWEST_TO_TELL = 2  # One factor can agree with a table by chance.


def source_of(sheet: Sheet) -> epa.Source | None:
    """Which of EPA's boilers it is. The equipment record says; or else its factors do, or else its heating value."""

    def unlikeness(source: epa.Source) -> tuple[int, Decimal]:
        agreeing = len(suggested_pollutants(sheet, source))
        return -agreeing if agreeing >= _FEWEST_TO_TELL else 0, heating_value_gap(sheet, source)

    return recorded_source(sheet) or min(boilers_on(sheet.known.get("fuel", "")), key=unlikeness, default=None)


def recorded_source(sheet: Sheet) -> epa.Source | None:
    possible = boilers_on(sheet.known.get("fuel", ""))
    return next((source for source in epa.sources_for(sheet.unit) if source in possible), None) if sheet.unit else None


def fuel_burned(sheet: Sheet, source: epa.Source) -> str:
    """The equipment record can name the grade, such as diesel, where EPA's table is for several."""
    return sheet.unit.fuel if sheet.unit and source in epa.sources_for(sheet.unit) else source.fuel


def heating_value_gap(sheet: Sheet, source: epa.Source) -> Decimal:
    """How far the heat input over the fuel rate is from the usual heating value of this source's fuel."""
    rate, heat_input = sheet.given("max_fuel_rate"), sheet.given("heat_input")
    usual = sheet.tables[epa.HEATING_VALUES].figure(source.fuel)
    return abs((heat_input / rate - usual).value) if rate and heat_input and usual else Decimal("Infinity")


def suggested_pollutants(sheet: Sheet, source: epa.Source) -> dict[str, Figure | None]:
    """The pollutants whose factor is one that we would suggest, each with the sulfur content that it is for, if any."""
    rate, heat_input = sheet.given("max_fuel_rate"), sheet.given("heat_input")
    if not rate or not heat_input:
        return {}
    table, suggested = source.criteria_table(sheet.tables, heat_input.value), {}
    for pollutant, key in EPA_ROWS.items():
        if given := sheet.given(f"factors/{pollutant}"):
            sulfur = _implied_sulfur(table, key, given)
            ours = epa_factor(table, pollutant, sulfur, heat_input / rate)
            if ours and significant(ours.value, SUGGESTED_DIGITS) == significant(given.value, SUGGESTED_DIGITS):
                suggested[pollutant] = sulfur
    return suggested


def _implied_sulfur(table: Table, key: str, given: Term) -> Figure | None:
    """Work EPA's formula backwards, and round. A suggested factor comes back from that; a measured one does not."""
    base, slope = table.figure(key), table.figure(key, "per_sulfur")
    if not slope or not slope.value:
        return None
    percent = ((given - base if base else given) / slope).value
    return Figure(significant(percent, _SULFUR_DIGITS)) if percent > 0 else None


def account_for_sulfur(sheet: Sheet, rate: Term, heat_input: Term) -> None:
    """EPA's factor holds for one sulfur content. Unless the fuel's own is stated, that content is an assumption."""
    if (source := source_of(sheet)) is None:
        return
    sulfur_behind = {key: sulfur for key, sulfur in suggested_pollutants(sheet, source).items() if sulfur}
    if stated := stated_sulfur(sheet):
        table = source.criteria_table(sheet.tables, heat_input.value)
        fuel_use = rate / source.phase.scale if source.phase.scale else rate
        for pollutant in sulfur_behind:
            _count_at_stated_sulfur(sheet, pollutant, stated, table, fuel_use)
    elif used := sulfur_behind.get("SO2") or sulfur_behind.get("PM"):
        _assume_sulfur(sheet, source, used.value)


def account_for_heating_value(sheet: Sheet, rate: Figure, heat_input: Term) -> None:
    """A fuel rate that is just the heat input over our usual heating value is ours, and not the burner's."""
    if (source := source_of(sheet)) is None:
        return
    fuel = fuel_burned(sheet, source)
    usual = sheet.tables[epa.HEATING_VALUES].figure(fuel)
    if usual and significant((heat_input / rate).value, _RATE_DIGITS) == significant(usual.value, _RATE_DIGITS):

        def answers_at(heating_value: Decimal) -> Changes:
            return {"max_fuel_rate": f"{significant(heat_input.value / heating_value, 10):f} {rate.unit}"}

        assumption = assumed_heating_value(fuel, usual, answers_at, step="capacity")
        if assumption.can_raise:
            sheet.result.assumptions.append(replace(assumption, question="What is the burner's greatest fuel rate?"))


def _assume_sulfur(sheet: Sheet, source: epa.Source, percent: Decimal) -> None:
    """A content other than our default is listed only where the fuel's worst case is above it."""
    fuel = fuel_burned(sheet, source)
    defaults = [figure.value for key in (fuel, source.fuel) if (figure := sheet.tables[epa.SULFUR].figure(key))]
    assumption = assumed_sulfur(fuel, percent)
    if percent in defaults or assumption.can_raise:
        sheet.result.assumptions.append(assumption)


def _count_at_stated_sulfur(sheet: Sheet, pollutant: str, stated: Term, table: Table, fuel_use: Term) -> None:
    """The paper keeps its factor. If the stated sulfur gives a higher one, the facility counts that."""
    given, at_stated = sheet.given(f"factors/{pollutant}"), table.factor(EPA_ROWS[pollutant], stated)
    if not given or not at_stated:
        return
    if given.value > at_stated.value * ROUNDING:
        sheet.result.ranges.append(Range.unchanged(stated, "its factors do not follow its sulfur"))
        return
    tons = fuel_use * at_stated * HOURS_PER_YEAR / POUNDS_PER_TON
    label = f"{pollutant} at the fuel's sulfur, by EPA's factor"
    sheet.result.counted[pollutant] = Line(pollutant, label, tons, "tons/yr")
