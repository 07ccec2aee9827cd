"""The citation that we write in item 5 with our suggested factors: its one writer and its one reader.

The paper has one box for the source, so the table and the sulfur content are stored there as one text. The claims and
warnings that a signature covers have always followed that text, and must come out the same when a signed worksheet is
filled again. Nothing else may depend on it, because anyone can reword it: see `assumptions`.
"""

import re
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.factors import Table
from worksheets.calc.numbers import grouped, significant
from worksheets.calc.terms import Figure

_HC_AS_VOC, _ASSUMED = "HC as VOC", "assumed"
_SULFUR = re.compile(rf"(\d*\.?\d+)% sulfur( {_ASSUMED})?")
_CODE_AND_SECTION = re.compile(r"SCC \d+, from AP-42 section [\d.]+$")


@dataclass(frozen=True)
class CitedSulfur:
    percent: Figure
    is_assumed: bool


def write_citation(table: Table, mmbtu_per_ton: Decimal | None, sulfur: Figure | None) -> str:
    """Give the heating value and the sulfur only if a factor depends on them."""
    parts = [table.source, _HC_AS_VOC]
    if mmbtu_per_ton is not None:
        parts.append(f"at {significant(mmbtu_per_ton, 4):f} MMBtu/ton")
    if sulfur:
        content = f"{grouped(sulfur.value)}% sulfur"
        parts.append(content if sulfur.kind == "input" else f"{content} {_ASSUMED}")
    return "; ".join(parts)


def with_assumed_heating_value(factor_source: str, heating_value: Figure) -> str:
    return f"{factor_source}; {grouped(heating_value.value)} {heating_value.unit} {_ASSUMED}"


def cites_our_suggestion(factor_source: str) -> bool:
    return factor_source.startswith("EPA WebFIRE") and _HC_AS_VOC in factor_source


def cites_an_assumption(factor_source: str) -> bool:
    return _ASSUMED in factor_source


def cited_sulfur(factor_source: str) -> CitedSulfur | None:
    """None unless the citation is ours and names a sulfur content."""
    match = _SULFUR.search(factor_source) if cites_our_suggestion(factor_source) else None
    return CitedSulfur(Figure(Decimal(match[1])), is_assumed=bool(match[2])) if match else None


def is_cited(table: Table, factor_source: str) -> bool:
    """A table is known by its code and section, since the date in its citation differs between versions."""
    code = _CODE_AND_SECTION.search(table.source)
    return (code[0] if code else table.source) in factor_source
