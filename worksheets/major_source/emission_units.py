"""An emission unit with all of its worksheets, and the one rule for whether a unit is counted or left out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import as_published
from worksheets.calc.tons import ALL_HAP, Tons, subtotal
from worksheets.calc.worst_year import OperatingScenario, worst_year
from worksheets.catalog import lacks_its_worksheet
from worksheets.catalog.equipment import beyond_its_fuel
from worksheets.catalog.pollutants import is_hazardous
from worksheets.major_source.assumption_bounds import AssumptionBound
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.worksheet_emissions import NO_EMISSIONS, ClaimMade, WorksheetEmissions, worksheet_emissions

# As an assumption's `fact`, this means that the unit's row in an equipment list has a question to be answered.
OPEN_QUESTION = "open_question"
# A row that someone leaves out of an equipment list is stored as a retired unit, with this before its reason.
LEFT_OUT_OF_THE_LIST = "Left out of the list"


@dataclass(slots=True)
class EmissionUnit:
    """One unit, or several identical ones."""

    id: str
    name: str
    by_worksheet: list[WorksheetEmissions]
    tons: Tons  # as counted, in its worst year
    equipment_id: int | None = None
    claims: tuple[ClaimMade, ...] = ()  # about the unit as a whole, beside those on its worksheets
    bounds: tuple[AssumptionBound, ...] = ()  # likewise
    is_limited: bool = False  # its facility has cut `tons` down to fit a shared limit

    @property
    def worksheets(self) -> list[CountedWorksheet]:
        return [emissions.worksheet for emissions in self.by_worksheet]

    @property
    def count(self) -> int:
        """How many identical units it stands for."""
        return self.by_worksheet[0].worksheet.unit.count

    @property
    def by_fuel(self) -> list[WorksheetEmissions]:
        return [emissions for emissions in self.by_worksheet if not emissions.worksheet.is_process]

    @property
    def alternatives(self) -> list[list[WorksheetEmissions]]:
        """Its worksheets in groups whose tons add. The first group is its fuels, which share the hours of one year.

        That group is there even if it is empty. Each process is then a group of its own.
        """
        processes = [[emissions] for emissions in self.by_worksheet if emissions.worksheet.is_process]
        return [self.by_fuel, *processes]

    @property
    def is_fugitive(self) -> bool:
        """Whether any of its emissions pass through no stack or vent."""
        return any(emissions.is_fugitive for emissions in self.by_worksheet)

    @property
    def is_bounded(self) -> bool:
        """Whether we can say how high its emissions could be."""
        return self.is_bounded_where(fugitives=True)

    def is_bounded_where(self, *, fugitives: bool) -> bool:
        """The same, of the emissions that count. `fugitives` says whether fugitive dust does."""
        that_count = (emissions for emissions in self.by_worksheet if fugitives or not emissions.is_unknown_dust)
        of_its_worksheets = (bound for emissions in that_count for bound in emissions.bounds)
        return not any(bound.assumption.unbounded for bound in (*self.bounds, *of_its_worksheets))

    def replacing(self, old: WorksheetEmissions, new: WorksheetEmissions) -> "EmissionUnit":
        """A copy with other emissions for one worksheet, to be added up again.

        Its `tons` are not brought up to date.
        """
        return replace(self, by_worksheet=[new if emissions is old else emissions for emissions in self.by_worksheet])


@dataclass(frozen=True, slots=True)
class Exclusion:
    """A unit, or one of its fuels or processes, that no total includes."""

    id: str
    name: str
    reason: str  # blank if nobody has given one
    is_claim: bool = False  # it is still there, and is said to emit nothing
    equipment_id: int | None = None
    retired_unit: EmissionUnit | None = None  # what a retired unit would emit

    @property
    def was_retired(self) -> bool:
        """False for a row that was left out of a list, which never counted. Only its stored reason tells us that."""
        return self.retired_unit is not None and not self.reason.startswith(LEFT_OUT_OF_THE_LIST)

    def unexplained(self) -> EmissionUnit | None:
        """How a unit that was left out with no reason is counted, or None if there is a reason.

        It adds nothing to the totals, but their worst case includes it in full.
        """
        if self.reason:
            return None
        at_worst_only = [
            replace(
                emissions,
                counted=NO_EMISSIONS,
                unrestricted=NO_EMISSIONS,
                unrestricted_worst=emissions.worst,
                claims=(),
                bounds=(),
            )
            for emissions in (self.retired_unit.by_worksheet if self.retired_unit else ())
        ]
        assumption = Assumption(
            "no-reason",
            "It is retired, and so left out, but no reason is given.",
            "Why can it no longer emit?",
            unbounded=not (self.retired_unit and self.retired_unit.is_bounded),
            fact="retired_reason",
        )
        bounds = (AssumptionBound(assumption),)
        return EmissionUnit(self.id, self.name, at_worst_only, {}, self.equipment_id, bounds=bounds)


@dataclass(frozen=True, slots=True)
class UnitToCount:
    """A unit as the database, an equipment list, a plant file or the agency's records describe it."""

    id: str
    worksheets: Sequence[CountedWorksheet]  # one for each fuel and each process; never empty
    equipment_id: int | None = None
    retired: str | None = None  # the reason, which may be blank; None if it is in service
    no_emissions: str = ""  # why it is said to emit nothing
    left_out: Sequence[str] = ()  # why each fuel or process that it once had is not counted


@dataclass(frozen=True, slots=True)
class UnitOutcome:
    """What a unit comes to: its emissions if it is counted, and whatever of it is left out."""

    unit: EmissionUnit | None
    exclusions: tuple[Exclusion, ...] = ()


def count_unit(described: UnitToCount, tables: Tables) -> UnitOutcome:
    """Count a unit, or leave it out. A unit that has a fuel or a worksheet is counted, even if said to emit nothing."""
    unit = emission_unit(described.id, described.worksheets, tables, described.equipment_id)
    exclusion = Exclusion(unit.id, unit.name, reason="", equipment_id=unit.equipment_id)
    if described.retired is not None:
        reason = described.retired or described.no_emissions
        return UnitOutcome(None, (replace(exclusion, reason=reason, retired_unit=unit),))
    could_emit = any(worksheet.unit.fuel or worksheet.form for worksheet in described.worksheets)
    if described.no_emissions and not could_emit:
        return UnitOutcome(None, (replace(exclusion, reason=described.no_emissions, is_claim=True),))
    return UnitOutcome(unit, tuple(replace(exclusion, reason=reason) for reason in described.left_out))


def emission_unit(
    unit_id: str, worksheets: Sequence[CountedWorksheet], tables: Tables, equipment_id: int | None = None
) -> EmissionUnit:
    """Calculate each of a unit's worksheets, see what they leave unsaid about the unit, and find its worst year."""
    record = worksheets[0].unit
    by_worksheet = [worksheet_emissions(worksheet, tables) for worksheet in worksheets]
    if any(emissions.includes_fuel for emissions in by_worksheet):  # then a fuel that we have no form for is no gap
        by_worksheet = [emissions for emissions in by_worksheet if not emissions.worksheet.is_not_covered]
    unit = EmissionUnit(unit_id, record.name, _allow_smaller_sizes(by_worksheet, tables), {}, equipment_id)

    beyond_the_worksheets = _what_else_it_may_emit(unit, worksheets)
    if isinstance(beyond_the_worksheets, Claim):
        unit.claims = (ClaimMade(beyond_the_worksheets),)
    elif beyond_the_worksheets:
        unit.bounds = (AssumptionBound(beyond_the_worksheets),)
    if record.open_question:
        unit = _with_list_question(unit, record.open_question)

    unit.tons = _tons_by_itself(unit)
    return unit


def with_fugitive_rule(scenario: OperatingScenario, fugitives: bool) -> OperatingScenario:
    """Fugitive emissions always count toward the HAP thresholds. They count toward the others only if `fugitives`."""
    if fugitives or not scenario.is_fugitive:
        return scenario
    hazardous = {key: tons for key, tons in scenario.tons.items() if key == ALL_HAP or is_hazardous(key)}
    return replace(scenario, tons=hazardous)


def _allow_smaller_sizes(by_worksheet: list[WorksheetEmissions], tables: Tables) -> list[WorksheetEmissions]:
    """A record has one size, but a unit can be smaller on its second fuel. That is a claim and not a mistake."""
    fuels = [emissions for emissions in by_worksheet if emissions.tons and not emissions.worksheet.is_process]
    largest = max((as_published(emissions.heat_input or Decimal(0)) for emissions in fuels), default=Decimal(0))

    def is_smaller(emissions: WorksheetEmissions) -> bool:
        recorded = emissions.worksheet.unit.heat_input
        if emissions.worksheet.is_process or not (emissions.differs_from_record and recorded and emissions.heat_input):
            return False
        return emissions.heat_input < recorded <= largest

    return [
        worksheet_emissions(emissions.worksheet, tables, smaller_on_this_fuel=True)
        if is_smaller(emissions)
        else emissions
        for emissions in by_worksheet
    ]


def _what_else_it_may_emit(unit: EmissionUnit, worksheets: Sequence[CountedWorksheet]) -> Claim | Assumption | None:
    """An oven emits more than its fuel does, and a paint booth more than its dust collector does."""
    record = worksheets[0].unit
    has_only_fuels = len(unit.by_fuel) == len(worksheets)
    if has_only_fuels and any(emissions.tons for emissions in unit.by_worksheet):
        return beyond_its_fuel(record)
    return lacks_its_worksheet(record, [worksheet.form for worksheet in worksheets if worksheet.form])


def _with_list_question(unit: EmissionUnit, question: str) -> EmissionUnit:
    """Until its row in the equipment list is settled, we ask that, and not why it has no worksheet."""
    message = f"Its row in the equipment list is not settled. {question}"
    unsettled = Assumption("open-question", message, "What is right?", unbounded=True, fact=OPEN_QUESTION)
    by_worksheet = [
        emissions if emissions.worksheet.form else replace(emissions, bounds=()) for emissions in unit.by_worksheet
    ]
    return replace(unit, by_worksheet=by_worksheet, bounds=(*unit.bounds, AssumptionBound(unsettled)))


def _tons_by_itself(unit: EmissionUnit) -> Tons:
    """Its facility may change these, through a limit that it shares or by counting its fugitive emissions."""
    groups = [
        [with_fugitive_rule(emissions.counted, fugitives=False) for emissions in group] for group in unit.alternatives
    ]
    years = worst_year(groups)
    return years[0] if len(years) == 1 else subtotal(years)
