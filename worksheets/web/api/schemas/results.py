"""What `calculate` and `facility` give, and what any operation gives when it fails."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

Figure = Annotated[str, Field(pattern=r"^-?[0-9]+(\.[0-9]+)?$", description="An unrounded decimal number.")]
Tons = dict[str, Figure]
Verdict = Literal["major", "minor", "incomplete"]


class Error(BaseModel):
    message: str
    field: str | None = Field(description="A parameter, or a path in the body or in `unit`. Lists count from 1.")
    unit: str | None = Field(description="The ID of the unit in a plant file or list.")
    row: int | None = Field(description="The row of a list.")


class Errors(BaseModel):
    errors: list[Error] = Field(min_length=1)


class Notice(BaseModel):
    code: str
    message: str


class ReviewItem(Notice):
    heading: str


class Claim(Notice):
    basis: str


class TableUsed(BaseModel):
    id: str
    version: int


class Line(BaseModel):
    value: Figure
    display: str
    unit: str
    label: str
    formula: str
    citation: str


class Emission(BaseModel):
    lb_per_hr: Figure
    lb_per_yr: Figure
    tons_per_yr: Figure
    potential_tons_per_yr: Figure


class Driver(BaseModel):
    material: str
    tons_per_yr: Figure


class ActualYear(BaseModel):
    hours_worked_per_year: Figure
    use_per_year: dict[str, Figure] = Field(description="By unit of measure.")
    tons_per_yr: dict[str, Figure] = Field(description="By pollutant.")


class Calculation(BaseModel):
    worksheet: str
    factor_tables: list[TableUsed]
    lines: dict[str, Line]
    emissions: dict[str, Emission | None] = Field(description="By pollutant; null where there is no factor.")
    warnings: list[Notice]
    review: list[ReviewItem]
    claims: list[Claim]
    drivers: dict[str, list[Driver]] = Field({}, description="For coating only.")
    actual: ActualYear | None = Field(None, description="Only where a year's use and the hours worked are given.")


class CountedUnit(BaseModel):
    id: str
    worksheet: str | None
    count: int
    heat_input_btu_hr: Figure | None
    description: str
    kind: str
    fuels: list[str]


class Threshold(BaseModel):
    pollutant: str
    substance: str | None
    tons_per_yr: Figure | None
    limit: Figure
    reached: bool
    citation: str


class FacilityClaim(Claim):
    unit: str
    standing: str
    effect_tons_per_yr: Tons | None


class Turn(Notice):
    unit: str
    question: str


class Exclusion(BaseModel):
    id: str
    reason: str


class UnitTons(BaseModel):
    id: str
    tons_per_yr: Figure


class OverThreshold(BaseModel):
    pollutant: str
    tons_per_yr: Figure
    units: list[UnitTons] = Field(description="Those that emit it, largest first.")


class AgencyLink(BaseModel):
    name: str
    url: str


class PermittingAgency(AgencyLink):
    note: str = Field(description="What we do not know, such as which part of a divided county the facility is in.")
    candidates: list[AgencyLink] = Field(description="Several if the county is divided. `name` then names them all.")


class FederalRule(BaseModel):
    unit: str
    rule: str = Field(description="Its part and subpart of 40 CFR, such as 60-Dc.")
    applies: Literal["yes", "no", "depends"]
    reason: str
    citation: str
    duties: list[str]
    question: str = Field("", description="Only if it depends.")


class NextStep(Notice):
    title: str


class PermitNeed(BaseModel):
    unit: str
    outcome: Literal["needs-a-permit", "needs-registration", "ask", "may-be-exempt"]
    message: str


class RequestedCondition(BaseModel):
    units: list[str] = Field(description="Empty for a cap on the whole facility.")
    title: str
    requirement: str = Field(description="As a permit would word it.")
    records: str
    not_applied: str | None = Field(description="Why it does not fit the facility, if it does not.")
    effect_tons_per_yr: Tons | None = Field(description="What it would take off, with all the others granted.")
    effect_is_at_worst: bool = Field(description="It lowers only the worst case, and the effect is on that.")


class Facility(BaseModel):
    units: list[CountedUnit]
    totals: Tons = Field(description="Short tons a year, by pollutant.")
    unrestricted_totals: Tons
    worst_case_totals: Tons
    verdict: Verdict
    verdict_if_granted: Verdict | None = Field(None, description="With every proposed condition in force, if any.")
    totals_if_granted: Tons = Field({}, description="Only if conditions are proposed.")
    proposed_conditions: list[RequestedCondition] = Field([], description="Only if conditions are proposed.")
    synthetic_minor: bool
    probably_major: bool = Field(
        False, description="It is major as counted, and the answers in `turns_on` could undo that."
    )
    over_threshold: list[OverThreshold] = []
    sentence: str
    area: str
    county: str | None
    threshold_notes: list[str]
    thresholds: list[Threshold]
    claims: list[FacilityClaim]
    turns_on: list[Turn]
    excluded: list[Exclusion]
    warnings: list[Notice]
    notes: list[str] = Field([], description="Only if they were asked for.")
    agency: PermittingAgency | None = None
    major_for_haps: bool | None = Field(None, description="Null while that is open.")
    rules_as_of: str = ""
    rules: list[FederalRule] = Field([], description="These are not all the rules there are.")
    next_steps: list[NextStep] = []
    permit_needs: list[PermitNeed] = Field([], description="Empty unless we hold the agency's exemptions.")
