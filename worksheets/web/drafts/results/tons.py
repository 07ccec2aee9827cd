"""The answer: tons a year of each pollutant."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from worksheets.calc.numbers import add_up, in_a_summary, significant, three_figures_below_one
from worksheets.calc.tons import ALL_HAP
from worksheets.catalog import get_form
from worksheets.catalog.pollutants import counted_as, is_hazardous, name_of
from worksheets.documents.content import Content
from worksheets.text import capitalized

# In the order shown. Form E110 asks for hydrocarbons where the others have VOC.
_MAIN = {
    "NOx": "Nitrogen oxides",
    "CO": "Carbon monoxide",
    "SO2": "Sulfur dioxide",
    "VOC": "Volatile organic compounds",
    "HC": "Hydrocarbons",
    "PM": "Particulate matter",
    "PM10": "Particles up to 10 microns",
    "PM2.5": "Particles up to 2.5 microns",
}
_OTHERS = {
    "TOG": "Total organic gases",
    "CO2": "Carbon dioxide",
    "CH4": "Methane",
    "N2O": "Nitrous oxide",
    "CO2e": "Greenhouse gases as carbon dioxide",
}
# The ids of their explanations on the Help page.
_TERMS = {"NOx": "nox", "CO": "so2-and-co", "SO2": "so2-and-co", "VOC": "voc", "PM": "pm", "PM10": "pm", "PM2.5": "pm"}
_NOTABLE_HAP_TONS = 1  # a tenth of the lowest threshold for them
_NO_FIGURE = "No figure"
_IN_BRIEF = 3


@dataclass(frozen=True)
class Row:
    name: str
    shown: str
    remark: str = ""
    term: str = ""  # the id of its explanation on the Help page
    actual: str | None = None  # the tons of a real year; None if the worksheet gives none, for any pollutant

    @property
    def is_figure(self) -> bool:
        return self.shown[-1].isdigit()


class TonsTable:
    def __init__(self, paper: Content) -> None:
        self._paper = paper
        self._form = get_form(paper["worksheet"])
        self._all = {key: _potential_tons(emission) for key, emission in paper["emissions"].items()}
        self._with_figures = {key: tons for key, tons in self._all.items() if tons is not None}

    def __bool__(self) -> bool:
        return bool(self._with_figures)

    @property
    def one_of(self) -> int:
        """How many identical units there are, if the figures are for one of several; otherwise 0."""
        count = self._paper.get("equipment", {}).get("count", 1)
        return count if count > 1 and not self._form.covers_count else 0

    @property
    def main(self) -> list[Row]:
        keys = (key for key in _MAIN if key in self._all)
        rows = [replace(self._main_row(key), term=_TERMS.get(key, ""), actual=self._actual(key)) for key in keys]
        return [*rows, replace(self._hazardous_row(), term="hap", actual=self._actual(ALL_HAP))]

    def _actual(self, key: str, show: Callable[[Decimal], str] = in_a_summary) -> str | None:
        if "actual" not in self._paper:
            return None
        tons = self._paper["actual"]["tons_per_yr"].get(key)
        return "" if tons is None else show(Decimal(tons))

    @property
    def largest(self) -> Row | None:
        """The main pollutant that it emits most of, or all HAPs if they come to more. None if all are zero."""
        candidates = [(tons, key, _TERMS.get(key, "")) for key in _MAIN if (tons := self._with_figures.get(key))]
        if hazardous := self._hazardous_total():
            candidates.append((hazardous, "HAPs", "hap"))
        if not candidates:
            return None
        tons, name, term = max(candidates, key=lambda candidate: candidate[0])
        return Row(name, in_a_summary(tons), term=term)

    @property
    def notable_hazardous(self) -> str:
        """The tons of all HAPs, if they are enough to mention beside the largest pollutant. Otherwise blank."""
        tons, largest = self._hazardous_total(), self.largest
        is_notable = tons and tons >= _NOTABLE_HAP_TONS and largest and largest.term != "hap"
        return in_a_summary(tons) if tons and is_notable else ""

    @property
    def others(self) -> list[Row]:
        """The pollutants outside the main table: the largest first, and those without a factor last."""
        keys = sorted((key for key in self._all if key not in _MAIN), key=lambda key: -self._with_figures.get(key, -1))
        return [
            Row(
                full_name(key),
                _with_small_digits(self._all[key]),
                "Hazardous" if _is_hap(key) else "",
                actual=self._actual(key, _with_small_digits),
            )
            for key in keys
        ]

    @property
    def in_brief(self) -> list[Row]:
        """The largest few, and the hazardous total, for a table of many worksheets."""
        largest = sorted((key for key in _MAIN if key in self._with_figures), key=lambda key: -self._with_figures[key])
        rows = [Row(key, in_a_summary(self._with_figures[key])) for key in largest[:_IN_BRIEF]]
        total = self._hazardous_total()
        return rows if total is None else [*rows, Row("All HAPs", in_a_summary(total))]

    def _main_row(self, key: str) -> Row:
        if key in self._with_figures:
            return Row(full_name(key), in_a_summary(self._with_figures[key]))
        stands_in = key == "PM2.5" and "PM10" in self._with_figures
        return Row(full_name(key), _NO_FIGURE, "The facility's total counts PM10 in its place." if stands_in else "")

    def _hazardous_row(self) -> Row:
        name, total = "All hazardous air pollutants (HAPs)", self._hazardous_total()
        if total is not None:
            return Row(name, in_a_summary(total), self._about_the_hazardous())
        if not self._form.burns_fuel:
            return Row(name, "Not known" if self._paper.get("facts", {}).get("haps_are_unknown") else "None listed")
        if self._form.agency:
            return Row(name, "Not on this form", "The facility's total adds them from EPA's factors.")
        return Row(name, _NO_FIGURE)

    def _hazardous_total(self) -> Decimal | None:
        """The worksheet's own total comes first: one ingredient can count as two pollutants."""
        by_hap = self._by_hap()
        if not by_hap:
            return None
        line = self._paper["lines"].get("PTE HAP")
        return Decimal(line["value"]) if line else add_up(by_hap.values())

    def _by_hap(self) -> dict[str, Decimal]:
        parts: dict[str, list[Decimal]] = {}
        for key in filter(_is_hap, self._with_figures):
            parts.setdefault(counted_as(key), []).append(self._with_figures[key])
        return {name: add_up(tons) for name, tons in parts.items()}

    def _about_the_hazardous(self) -> str:
        name, tons = max(self._by_hap().items(), key=lambda item: item[1])
        remark = f"The largest is {name}, at {in_a_summary(tons)}."
        if blank := sum(_is_hap(key) and key not in self._with_figures for key in self._all):
            remark += f" The total leaves out {blank} with no factor."
        return remark


def full_name(pollutant: str) -> str:
    spelled_out = _MAIN.get(pollutant) or _OTHERS.get(pollutant)
    return f"{spelled_out} ({pollutant})" if spelled_out else capitalized(name_of(pollutant))


def _potential_tons(emission: dict[str, str] | None) -> Decimal | None:
    return Decimal(emission["potential_tons_per_yr"]) if emission else None


def _is_hap(pollutant: str) -> bool:
    name = counted_as(pollutant)
    return bool(name) and is_hazardous(name)


def _with_small_digits(tons: Decimal | None) -> str:
    """Most of the long list is under 0.01, so it needs digits to tell one from another."""
    if tons is None:
        return _NO_FIGURE
    return f"{significant(tons, 2):f}" if 0 < tons < Decimal("0.01") else three_figures_below_one(tons)
