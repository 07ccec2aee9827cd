"""What `calculate` and `facility` take."""

from enum import StrEnum
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from worksheets.catalog import built_in_forms
from worksheets.catalog.equipment import AREAS, FUELS, KINDS
from worksheets.catalog.inputs import EXAMPLE_BOILER, EXAMPLE_PLANT
from worksheets.readers.plant_file.reader import MOST_LIMITS, MOST_WORKSHEETS
from worksheets.readers.plant_file.rule_answers import UNIT_ANSWER_KEYS
from worksheets.readers.spreadsheets.files import MOST_ROWS
from worksheets.requirements.questions import SECTOR, SITE_QUESTIONS, UNIT_QUESTIONS

Area = StrEnum("Area", {area: area for area in AREAS})  # type: ignore[misc]
Answer = str | float | None
_FORM_IDS: list[Any] = [{"enum": list(built_in_forms())}, {"pattern": r"^[a-z][a-z0-9-]*(\.[0-9]+)?$"}]
FormId = Annotated[
    str, Field(description="A built-in form, or an agency's factor sheet.", json_schema_extra={"anyOf": _FORM_IDS})
]
Inputs = Annotated[dict[str, Any], Field(description="As the form's page of the manual lists them.")]

LIST = "Unit ID,Description,Fuel,Capacity\nB-1,Steam boiler,Natural gas,70 MMBtu/hr\n"


class Closed(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Worksheet(BaseModel):
    """Other keys are ignored, so the `worksheet.json` inside a PDF is valid."""

    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE_BOILER]})

    worksheet: FormId
    inputs: Inputs
    agency: Any = Field(None, description="The id of the agency whose versions of EPA's tables are to be used.")


class PlantWorksheet(Closed):
    worksheet: FormId
    inputs: Inputs
    fuel: Answer = None
    unfinished: bool | None = None
    standing: Any = None
    returned_claims: list[Any] | None = None


class PlantUnit(Closed):
    id: str | float
    description: Answer = None
    count: Answer = Field(None, description="Of identical units.")
    worksheets: list[PlantWorksheet] | None = Field(None, max_length=MOST_WORKSHEETS)
    no_emissions: Answer = Field(None, description="The reason why it has none.")
    retired: Any = Field(None, description="True, or the reason.")
    kind: Answer = Field(None, description=f"One of: {', '.join(KINDS)}.")
    fuels: list[Answer] | None = Field(None, description=f"Of: {', '.join(FUELS)}.")
    fuel_name: Answer = None
    fuel_only: Answer = None
    heat_input: Answer = None
    efficiency_is_assumed: bool | None = Field(None, description="Its heat input is its output over an assumed 80%.")
    power: Answer = None
    kilowatts: Answer = None
    control: Answer = None
    burn: Answer = None
    firing: Answer = None
    sulfur_percent: Any = Field(None, description="One figure, or one for each fuel.")
    sulfur_grains: Answer = None
    listed_as: Answer = None
    open_question: Answer = None
    members: Any = Field(None, description="By ID, the space heaters that it stands for.")
    left_out: list[Answer] | None = None
    made: Answer = Field(None, description="A year, or an ISO date.")
    installed: Answer = Field(None, description="When it was first installed: a year, or an ISO date.")
    rule_answers: dict[str, Any] | None = Field(
        None, description=f"Any of: {', '.join(key for key in UNIT_QUESTIONS if key not in UNIT_ANSWER_KEYS)}."
    )


_UNLESS_PROPOSED = "Required unless it is proposed."
_PROPOSED = "True if it is asked for and not yet in a permit. The verdict then does not count it."


class SharedLimit(Closed):
    units: list[str | float]
    permit_condition: Answer = Field(None, description=_UNLESS_PROPOSED)
    proposed: bool | None = Field(None, description=_PROPOSED)
    fuel: Answer = None
    fuel_per_year: Answer = None
    hours_per_year: Answer = None


class EmissionCap(Closed):
    pollutant: str = Field(description="A key of `totals`, or “single HAP”.")
    tons_per_year: str | float
    permit_condition: Answer = Field(None, description=_UNLESS_PROPOSED)
    proposed: bool | None = Field(None, description=_PROPOSED)
    units: list[str | float] | None = Field(None, description="Without these, it is for the whole facility.")


class ProposedCondition(Closed):
    """A condition that is asked for on one unit's worksheet."""

    unit: str | float
    condition: str = Field(description="Such as permitted-controls, sulfur, use-gallons, hours or low-nox.")
    amount: Answer = Field(None, description="A number, in the condition's own unit, if it takes one.")
    fuel: Answer = Field(None, description="Which fuel it is on, if the unit has several worksheets.")
    worksheet: Answer = Field(None, description="Or the form of the process that it is on.")
    number: Answer = Field(None, description="Which of the unit's worksheets on that form, from 1.")


class PlantFile(Closed):
    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE_PLANT]})

    units: list[PlantUnit] = Field(min_length=1, max_length=MOST_ROWS)
    shared_limits: list[SharedLimit] | None = Field(None, max_length=MOST_LIMITS)
    emission_caps: list[EmissionCap] | None = Field(None, max_length=MOST_LIMITS)
    proposed_conditions: list[ProposedCondition] | None = Field(None, max_length=MOST_LIMITS)
    complete: bool | None = Field(None, description="False if this is not all of the equipment.")
    listed_category: bool | None = Field(None, description="Whether fugitive emissions count.")
    sector: Answer = Field(None, description="One of: industrial, commercial, institutional, residential.")
    rule_answers: dict[str, Any] | None = Field(
        None, description=f"Any of: {', '.join(key for key in SITE_QUESTIONS if key != SECTOR)}."
    )
    agency: Answer = None
    area: Answer = None
    county: str | None = None
    thresholds: dict[str, Any] | None = None
    format: Any = None
    facility: Any = None
