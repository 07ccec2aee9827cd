"""A unit with all of its worksheets, a unit that is left out, and a limit that several share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import as_published
from worksheets.calc.tons import Tons
from worksheets.calc.worst_year import OperatingScenario
from worksheets.catalog import lacks_its_worksheet
from worksheets.catalog.equipment import beyond_its_fuel
from worksheets.major_source.counted_worksheets import NOT_COVERED, CountedWorksheet
from worksheets.major_source.totals import COUNTED, tons_by_entry
from worksheets.major_source.worksheet_emissions import (
    AssumptionBound,
    ClaimMade,
    WorksheetEmissions,
    worksheet_emissions,
)

OPEN_QUESTION = "open_question"  # the fact of a record that holds one
LEFT_OUT_OF_THE_LIST = "Left out of the list"  # how the reason begins, for a row that was never imported to count


@dataclass(slots=True)
class EmissionUnit:
    """One unit, or several identical ones."""

    id: str
    name: str
    shares: list[WorksheetEmissions]
    tons: Tons
    equipment_id: int | None = None
    credits: tuple[ClaimMade, ...] = ()  # of the unit as a whole, beside its shares' own
    doubts: tuple[AssumptionBound, ...] = ()

    @property
    def is_out_of_date(self) -> bool:
        return any(share.differs for share in self.shares)

    @property
    def fuels(self) -> list[WorksheetEmissions]:
        return [share for share in self.shares if not share.filing.adds]

    @property
    def is_accounted_for(self) -> bool:
        doubts = (*self.doubts, *(doubt for share in self.shares for doubt in share.doubts))
        return not any(doubt.assumption.unbounded for doubt in doubts)

    def with_share(self, old: WorksheetEmissions, new: WorksheetEmissions) -> "EmissionUnit":
        return replace(self, shares=[new if share is old else share for share in self.shares])


def emission_unit(
    unit_id: str, filings: Sequence[CountedWorksheet], tables: Tables, equipment_id: int | None = None
) -> EmissionUnit:
    unit = filings[0].unit
    found = EmissionUnit(
        unit_id, unit.name, [worksheet_emissions(filing, tables) for filing in filings], {}, equipment_id
    )
    if any(share.speaks_for_fuel for share in found.shares):
        found.shares = [share for share in found.shares if share.filing.standing != NOT_COVERED]
    largest = max((as_published(share.heat_input or Decimal(0)) for share in found.fuels if share.tons), default=0)
    for share in found.fuels:
        size = share.filing.unit.heat_input
        if share.differs and size and share.heat_input and share.heat_input < size <= largest:
            found = found.with_share(share, worksheet_emissions(share.filing, tables, smaller_on_this_fuel=True))
    if len(found.fuels) == len(filings) and any(share.tons for share in found.shares):
        said = beyond_its_fuel(unit)
        found.credits = (ClaimMade(said),) if isinstance(said, Claim) else ()
        found.doubts = (AssumptionBound(said),) if isinstance(said, Assumption) else ()
    elif gap := lacks_its_worksheet(unit, [filing.form for filing in filings if filing.form]):
        found.doubts = (AssumptionBound(gap),)
    if unit.open_question:
        message = f"Its row in the equipment list is not settled. {unit.open_question}"
        doubt = AssumptionBound(
            Assumption("open-question", message, "What is right?", unbounded=True, fact=OPEN_QUESTION)
        )
        found.shares = [share if share.filing.form else replace(share, doubts=()) for share in found.shares]
        found.doubts += (doubt,)
    (found.tons,) = tons_by_entry([found], (), COUNTED, fugitives=False)
    return found


@dataclass(frozen=True, slots=True)
class Exclusion:
    """A unit, or a part of one, that no total includes."""

    id: str
    name: str
    reason: str  # blank if nobody has given one
    is_claim: bool = False  # it is still there, and is said to emit nothing
    equipment_id: int | None = None
    entry: EmissionUnit | None = None  # what it would come to

    def unexplained(self) -> EmissionUnit | None:
        """Without a reason it adds nothing to the totals, and all that it could to their worst case."""
        if self.reason:
            return None
        shares = (
            [
                replace(
                    s,
                    counted=OperatingScenario({}),
                    unrestricted=OperatingScenario({}),
                    unrestricted_worst=s.worst,
                    credits=(),
                    doubts=(),
                )
                for s in self.entry.shares
            ]
            if self.entry
            else []
        )
        assumption = Assumption(
            "no-reason",
            "It is retired, and so left out, but no reason is given.",
            "Why can it no longer emit?",
            unbounded=not (self.entry and self.entry.is_accounted_for),
            fact="retired_reason",
        )
        return EmissionUnit(self.id, self.name, shares, {}, self.equipment_id, doubts=(AssumptionBound(assumption),))
