"""A plant as its file describes it, and what it comes to."""

from dataclasses import dataclass, field

from worksheets.calc.factors import Tables
from worksheets.catalog.equipment import (
    Unit,
)
from worksheets.major_source.counted_worksheets import CountedWorksheet, no_worksheet
from worksheets.major_source.emission_units import Exclusion, emission_unit
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.summary import Summary
from worksheets.major_source.thresholds.location import Location


@dataclass
class PlantUnit:
    id: str
    units: list[Unit]  # one for each fuel; or one with no fuel
    filings: list[CountedWorksheet]  # its worksheets
    is_whole: bool = False  # the file gives its whole record, not only what its worksheets imply
    no_emissions: str = ""
    retired: str | None = None  # the reason, which may be blank
    left_out: list[str] = field(default_factory=list)  # why a fuel or process that it once had is not counted
    says_count: bool = False


@dataclass
class Plant:
    units: list[PlantUnit] = field(default_factory=list)
    limits: list[SharedLimit] = field(default_factory=list)
    listed_category: bool | None = None
    agency: str = ""
    area: str = ""
    place: Location = field(default_factory=Location)

    def summary(self, agency: str, area: str, tables: Tables, place: Location | None = None) -> Summary:
        entries, excluded = [], []
        for unit in self.units:
            filed = {filing.unit.fuel for filing in unit.filings}
            unfiled = [no_worksheet(each, agency) for each in unit.units if each.fuel not in filed]
            found = emission_unit(unit.id, [*unit.filings, *unfiled], tables)
            if unit.retired is not None:
                excluded.append(Exclusion(unit.id, found.name, unit.retired or unit.no_emissions, entry=found))
            elif unit.no_emissions:
                excluded.append(Exclusion(unit.id, found.name, unit.no_emissions, is_claim=True))
            else:
                entries.append(found)
                excluded += [Exclusion(unit.id, found.name, reason) for reason in unit.left_out]
        return Summary(entries, area, tables, self.limits, excluded, self.listed_category, place=place or self.place)
