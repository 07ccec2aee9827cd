"""The Units sheet: each unit's worst year, as formulas over its worksheets' working."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from worksheets._compat import keeping
from worksheets.calc.numbers import add_up, plain, significant
from worksheets.calc.terms import HOURS_PER_YEAR
from worksheets.catalog.equipment import FUELS
from worksheets.catalog.pollutants import CRITERIA, GREENHOUSE, name_of
from worksheets.documents.excel.book import Formula, Rows
from worksheets.documents.excel.checks import Checks
from worksheets.documents.excel.formulas import CalculationRows
from worksheets.major_source.counted_worksheets import HOURS
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.summary import Summary
from worksheets.major_source.worksheet_emissions import WorksheetEmissions


@dataclass
class _Written:
    share: WorksheetEmissions
    tons: dict[str, str]  # the cell of each pollutant
    hours: str
    hours_limit: str  # the cell of its permit's, if it has one


class Units:
    def __init__(self, summary: Summary, rows: Rows, working: CalculationRows, checks: Checks) -> None:
        self.summary, self.rows, self.working, self.checks = summary, rows, working, checks
        self.limited = {unit_id for limit in summary.limits for unit_id in limit.unit_ids}

    def write(self, progress: Callable[[int, int], None] | None = None) -> None:
        self.rows.head("Unit", "Description", "Worksheet", *map(name_of, self.summary.totals))
        for done, entry in enumerate(self.summary.entries, 1):
            is_pinned = entry.id in self.limited or _has_a_limit_on_some_fuels(entry)
            needs_hours = is_pinned or len(entry.fuels) > 1
            written = [self._share(entry, share, is_pinned, needs_hours) for share in entry.shares if share.tons]
            fuels, parts = ([each for each in written if each.share.filing.adds == adds] for adds in (False, True))
            year = self._year(fuels) if len(fuels) > 1 and not is_pinned else ""
            cells = [
                None
                if key not in entry.tons
                else Formula(
                    f"={_pinned(entry, written, key)}" if is_pinned else self._live(fuels, parts, year, key),
                    entry.tons[key],
                )
                for key in self.summary.totals
            ]
            standing = ", ".join(dict.fromkeys(s.filing.standing if s.tons else "No figures" for s in entry.shares))
            self.rows.add(entry.id, entry.name, standing, *cells, style="tons")
            if progress:
                progress(done, len(self.summary.entries))

    def _share(self, entry: EmissionUnit, share: WorksheetEmissions, is_pinned: bool, needs_hours: bool) -> _Written:
        worked, working = keeping.take(share.filing, self.summary.tables), self.working
        assert worked
        result = worked.sheet.result
        working.begin(entry.id, FUELS.get(share.filing.unit.fuel) or worked.sheet.form.title)
        tons = {k: working.address(f"Tons a year of {name_of(k)}", term, "tons/yr") for k, term in worked.terms.items()}
        for limits in result.ranges:
            self.checks.within(entry.id, working.address("Checked for edits", limits.term, ""), limits)
        hours = working.address("Hours a year", worked.hours or result.hours, "hr/yr") if needs_hours else ""
        permitted = next((each.amount for each in result.limits if each.unit == HOURS and needs_hours), None)
        written = _Written(share, tons, hours, working.address("", permitted, "") if permitted else "")
        if is_pinned:
            self._pin(entry, written, "its part of a shared limit does not follow an edit")
        elif worked.is_fixed:
            self._pin(entry, written, "its signed figures do not follow an edit")
        elif share.worst is not share.counted or (share.is_fugitive and self.summary.counts_fugitives is None):
            self._pin(entry, written, "the worst case of what we assumed does not follow an edit", only_minor=True)
        return written

    def _pin(self, entry: EmissionUnit, written: _Written, consequence: str, *, only_minor: bool = False) -> None:
        """Any edit that matters moves one of its totals, or its hours."""
        keys = [key for key in (*CRITERIA, "HAP") if key in written.tons] or [
            k for k in written.tons if k not in GREENHOUSE
        ]
        cells, figures = [written.tons[key] for key in keys], [written.share.tons[key] for key in keys]
        self.checks.unchanged(
            entry.id, f"({'+'.join(cells) or 0})", add_up(figures), consequence, only_minor=only_minor
        )
        if written.hours:
            self.checks.unchanged(entry.id, written.hours, written.share.hours, consequence, only_minor=only_minor)

    def _year(self, fuels: list[_Written]) -> str:
        """The hours that its fuels have between them."""
        modes = [each.share.counted for each in fuels]
        year = max(mode.year for mode in modes)
        if modes[0].joint_limit and all(mode.joint_limit == modes[0].joint_limit for mode in modes):
            # Hours that are edited apart are no longer one limit.
            limits = ",".join(each.hours_limit for each in fuels)
            return f"IF(MAX({limits})=MIN({limits}),MAX({limits}),{plain(HOURS_PER_YEAR.value)})"
        return f"MAX({plain(year)},{','.join(each.hours for each in fuels)})"

    def _live(self, fuels: list[_Written], parts: list[_Written], year: str, key: str) -> str:
        if len(fuels) == 1 and not parts:
            return f"={fuels[0].tons.get(key, '')}"
        burning = [(each.tons[key], each.hours) for each in fuels if key in each.tons]
        counts = (
            each
            for each in parts
            if self.summary.counts_fugitives or not each.share.is_fugitive or key not in (*CRITERIA, *GREENHOUSE)
        )
        cells = [each.tons[key] for each in counts if key in each.tons]
        if burning:
            cells.insert(0, _dirtiest_first(burning, year) if len(burning) > 1 else burning[0][0])
        return "=" + "+".join(cells)


def _dirtiest_first(fuels: list[tuple[str, str]], year: str) -> str:
    """The worst year, with no need to sort: the least of the bounds that each fuel's hourly rate gives."""
    bounds = ["+".join(tons for tons, _ in fuels)]
    for tons, hours in fuels:
        above = [f"MAX(0,{other}-{its_hours}*{tons}/{hours})" for other, its_hours in fuels if other != tons]
        bounds.append("+".join([f"{year}*{tons}/{hours}", *above]))
    return f"MIN({','.join(bounds)})"


def _pinned(entry: EmissionUnit, written: list[_Written], key: str) -> str:
    """Its worksheets' tons, times the part of them that falls in the facility's worst year."""
    emitting = [each for each in written if key in each.tons]
    in_full = add_up(each.share.tons[key] for each in emitting)
    part = significant(entry.tons[key] / in_full, 16) if in_full else Decimal(0)
    return f"({'+'.join(each.tons[key] for each in emitting)})*{plain(part)}"


def _has_a_limit_on_some_fuels(entry: EmissionUnit) -> bool:
    """One that several of them share, and not all."""
    limits = [share.counted.joint_limit for share in entry.fuels if share.tons]
    return any(limit and 1 < limits.count(limit) < len(limits) for limit in limits)
