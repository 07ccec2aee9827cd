"""A plant as its file describes it, and what it comes to."""

from dataclasses import dataclass, field

from worksheets.calc.factors import Tables
from worksheets.catalog.equipment import (
    Unit,
)
from worksheets.major_source.counted_worksheets import CountedWorksheet, no_worksheet
from worksheets.major_source.emission_units import UnitToCount, count_unit
from worksheets.major_source.proposals import Proposal
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.summary import FacilityFacts, Summary, build_summary
from worksheets.major_source.thresholds.location import Location
from worksheets.requirements.facts import Answered


@dataclass
class PlantUnit:
    id: str
    units: list[Unit]  # one for each fuel; or one with no fuel
    worksheets: list[CountedWorksheet]
    is_whole: bool = False  # the file gives its whole record, not only what its worksheets imply
    no_emissions: str = ""
    retired: str | None = None  # the reason, which may be blank; None if it is in service
    left_out: list[str] = field(default_factory=list)  # why a fuel or process that it once had is not counted
    says_count: bool = False  # the file gives the number of identical units
    rule_answers: dict[str, str] = field(default_factory=dict)  # its dates among them

    def to_count(self, agency: str) -> UnitToCount:
        filed = {worksheet.unit.fuel for worksheet in self.worksheets}
        lacking = [no_worksheet(on_fuel, agency) for on_fuel in self.units if on_fuel.fuel not in filed]
        return UnitToCount(
            self.id,
            [*self.worksheets, *lacking],
            retired=self.retired,
            no_emissions=self.no_emissions,
            left_out=self.left_out,
        )


@dataclass
class Plant:
    units: list[PlantUnit] = field(default_factory=list)
    limits: list[SharedLimit] = field(default_factory=list)
    listed_category: bool | None = None
    agency: str = ""
    area: str = ""
    location: Location = field(default_factory=Location)
    says_complete: bool | None = None  # whether this is all of the equipment; None if the file does not say
    rule_answers: dict[str, str] = field(default_factory=dict)  # its sector among them
    proposals: list[Proposal] = field(default_factory=list)

    @property
    def answered(self) -> Answered:
        return Answered(self.rule_answers, {unit.id: unit.rule_answers for unit in self.units if unit.rule_answers})

    def summary(self, agency: str, area: str, tables: Tables, location: Location | None = None) -> Summary:
        facts = FacilityFacts(
            area,
            location or self.location,
            self.limits,
            self.listed_category,
            equipment_is_complete=self.says_complete is not False,
            proposals=self.proposals,
        )
        return build_summary((count_unit(unit.to_count(agency), tables) for unit in self.units), facts, tables)
