"""Reading one cell of an agency's table: a pollutant's name, a factor or a unit."""

import re
from decimal import Decimal
from difflib import get_close_matches
from functools import cache, lru_cache

from worksheets.calc.quantities import tidy
from worksheets.calc.throughput import TIME, WEIGHT, Ratio, read_ratio
from worksheets.calc.units import Dimension
from worksheets.catalog import substances
from worksheets.catalog.pollutants import pollutants
from worksheets.catalog.table_files import figure_fault
from worksheets.errors import Refusal

NOT_REGULATED = "none"  # what a row counts as if it is printed and worked out, but no total includes it
_BRACKETED = re.compile(r"(.+?) ?\(([^()]+)\)")
_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}([, ]\d{3})+(\.\d+)?", re.ASCII)
_TIMES_SULFUR = re.compile(r"([\d.][-+\d.eE]*) ?[x×*]? ?\(?S\)?(?: ?\+ ?(\S+))?", re.ASCII)
_WHAT_IS_DONE_TO_IT = re.compile(
    r"(( of)? (fuel|natural|gas|oil|heat|input|burned|fired|processed|produced|used|throughput))+$", re.I
)
_USUAL_UNITS = (Dimension.PER_GAS, Dimension.PER_LIQUID, Dimension.PER_SOLID, Dimension.PER_HEAT)


@lru_cache(maxsize=2048)
def pollutant_named(printed: str) -> str:
    """The id of the pollutant that an agency means by “NOX”, “PM-10” or “Carbon monoxide (CO)”; blank if unknown."""
    if printed == "Co":  # a chemist's cobalt, or a careless CO
        return ""
    if known := _ids_by_spelling().get(_spelling(printed)):
        return known
    if halves := _BRACKETED.fullmatch(printed):
        outside, inside = map(pollutant_named, halves.groups())
        if outside and outside == inside:
            return outside
    substance = substances.by_name(printed.lstrip("- "))
    return substance.haps[0] if substance and len(substance.haps) == 1 else ""


def likely_pollutants(printed: str) -> list[str]:
    """The ids of a few pollutants that an unknown name may stand for."""
    spellings = _ids_by_spelling()
    alike = [spellings[spelling] for spelling in get_close_matches(_spelling(printed), spellings, n=3, cutoff=0.85)]
    named_within = [known for word in re.split(r"[ ,()]+", printed) if (known := spellings.get(_spelling(word)))]
    return list(dict.fromkeys([*alike, *named_within, *substances.categories_in(printed)]))[:3]


def _spelling(name: str) -> str:
    return re.sub(r"[\W_]", "", tidy(name).lower())


@cache
def _ids_by_spelling() -> dict[str, str]:
    return {
        _spelling(name): each.id
        for each in pollutants().values()
        for name in (each.id, each.name, *each.also, *each.in_tables)
    }


def read_factor(printed: str) -> tuple[str, str]:
    """A factor's fixed part and its part for each percent of sulfur, as printed. Either may be blank."""
    by_sulfur = _TIMES_SULFUR.fullmatch(printed)
    value, per_sulfur = (by_sulfur[2] or "", by_sulfur[1]) if by_sulfur else (without_separators(printed), "")
    if fault := figure_fault(value) or figure_fault(per_sulfur):
        raise Refusal(f"{fault} If there is no factor, leave it blank.")
    if value and 0 < Decimal(value) < Decimal("1e-30"):
        raise Refusal(f"“{printed}” is too small to be a real factor.")
    return value, per_sulfur


def without_separators(figure: str) -> str:
    return re.sub("[, ]", "", figure) if _IN_THOUSANDS.fullmatch(figure) else figure


@lru_cache(maxsize=256)
def read_factor_unit(printed: str) -> Ratio:
    """One of this unit, such as a pound for each 1,000 gallons."""
    text = _WHAT_IS_DONE_TO_IT.sub("", tidy(printed).strip("()"))
    example = "lb/MMscf, lb/1000 gal or lb/ton"
    if not text[:1].isalpha() or not re.search("/| per ", text):
        raise Refusal(f"“{printed}” is not a factor's unit, such as {example}.")
    unit = read_ratio(f"1 {text}", example)
    if unit.of.kind != WEIGHT or unit.per.kind == TIME:
        raise Refusal(f"“{printed}” is not a weight for each amount of fuel or throughput, such as {example}.")
    return unit


def usual_spelling(unit: Ratio) -> str:
    """The unit as our other tables spell it, if they have it and it names no material."""
    if unit.per.material:
        return f"{unit.of.name}/{unit.per}"
    for dimension in _USUAL_UNITS:
        usual = read_factor_unit(dimension.unit)
        if (unit.of.size, unit.per.kind, unit.per.size) == (usual.of.size, usual.per.kind, usual.per.size):
            return dimension.unit
    return unit.unit
