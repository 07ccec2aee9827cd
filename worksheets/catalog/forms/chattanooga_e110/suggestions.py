"""EPA's factors, in the units that Form E110 asks for."""

from decimal import Decimal

from worksheets.calc.factors import Table, Tables
from worksheets.calc.numbers import significant
from worksheets.calc.terms import MILLION, Figure, Term
from worksheets.catalog import epa
from worksheets.catalog.equipment import covers
from worksheets.catalog.forms.chattanooga_e110.citation import is_cited, write_citation
from worksheets.catalog.questions import Suggestion

EPA_ROWS = {"PM": "PM", "SO2": "SO2", "HC": "VOC", "NOx": "NOx"}  # for each of the form's pollutants
SUGGESTED_DIGITS = 8
ROUNDING = Decimal("0.999999")  # A factor this close to EPA's differs only by rounding.


def boilers_on(fuel: str) -> list[epa.Source]:
    """The form says only "fuel oil" or "wood", and EPA has more than one table for each."""
    return [source for source in epa.SOURCES.values() if source.is_boiler and covers(fuel, source.fuel)]


def epa_factor(table: Table, pollutant: str, sulfur: Term | None, heating_value: Term) -> Term | None:
    """EPA's factor per unit of fuel. `heating_value` is in Btu, and converts a factor that EPA gives per MMBtu."""
    key = EPA_ROWS[pollutant]
    factor = table.factor(key, sulfur)
    return factor * (heating_value / MILLION) if factor and table.by_key[key].unit == "lb/MMBtu" else factor


def suggestions(
    fuel: str, heat_input: Decimal | None, rate: Decimal | None, tables: Tables, sulfur: Figure | None = None
) -> list[Suggestion]:
    """The factors depend on the size, so none are suggested until it is known."""
    if not heat_input or not rate:
        return []
    by_source = (
        suggestion(source, heat_input, rate, sulfur or tables[epa.SULFUR].figure(source.fuel), tables)
        for source in boilers_on(fuel)
    )
    return list(filter(None, by_source))


def suggestion(
    source: epa.Source, heat_input: Decimal, rate: Decimal, sulfur: Figure | None, tables: Tables
) -> Suggestion | None:
    table, heating_value = source.criteria_table(tables, heat_input), Figure(heat_input) / Figure(rate)
    figures = {}
    for pollutant in EPA_ROWS:
        if (factor := epa_factor(table, pollutant, sulfur, heating_value)) is None:
            return None
        figures[pollutant] = f"{significant(factor.value, SUGGESTED_DIGITS):f}"
    citation = _citation_for(table, heating_value, sulfur)
    answers = {f"factors/{pollutant}": f"{figure} {source.phase.factor.unit}" for pollutant, figure in figures.items()}
    in_brief = ", ".join(f"{pollutant} {figure}" for pollutant, figure in figures.items())
    detail = " ".join([f"{in_brief}. {citation}.", *_advice_on(table, sulfur)])
    return Suggestion(table.title, detail, {**answers, "factor_source": citation})


def _citation_for(table: Table, heating_value: Term, sulfur: Figure | None) -> str:
    rows = [table.by_key[key] for key in EPA_ROWS.values()]
    mmbtu_per_ton = (heating_value / MILLION).value if any(row.unit == "lb/MMBtu" for row in rows) else None
    return write_citation(table, mmbtu_per_ton, sulfur if any(row.per_sulfur for row in rows) else None)


def _advice_on(table: Table, sulfur: Figure | None) -> list[str]:
    advice = [row.note for key in EPA_ROWS.values() if (row := table.by_key[key]).note]
    if table.by_key["SO2"].per_sulfur and sulfur and sulfur.kind != "input":
        advice.append("If your sulfur differs, enter it on the step before.")
    return advice


def doubts_about(factor_source: str, tables: Tables) -> list[str]:
    """Our notes on the EPA rows that a form cites as its source."""
    cited = (table for table in tables.values() if is_cited(table, factor_source))
    return list(
        dict.fromkeys(row.note for table in cited for row in table.rows if row.note and row.key in EPA_ROWS.values())
    )
