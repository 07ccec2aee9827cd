"""What `submissions` gives."""

from datetime import datetime
from typing import Literal

from ninja import Field, Schema

from worksheets.web.api.schemas.results import Tons, Verdict


class Submission(Schema):
    reference: str
    revision: int
    is_summary: bool = Field(description="True for a facility's certified summary, and false for a worksheet.")
    state: Literal["submitted", "returned", "approved", "rejected", "withdrawn", "rescinded", "superseded"]
    disputed: bool = Field(description="Whether the signer disputes the signature.")
    dispute_reason: str | None
    permit_number: str | None = Field(description="As last corrected. Null unless approved or superseded.")
    notations: str | None
    reason: str | None = Field(description="For its return, rejection, withdrawal, last correction or rescission.")
    agency: str
    company: str = Field(description="Its name as signed.")
    company_id: int
    facility: str = Field(description="Its name as signed.")
    facility_id: int
    unit: str | None = Field(description="Its ID and name as signed. Null for a summary.")
    unit_id: str | None = None
    count: int | None = Field(None, description="Of identical units. Null for a summary.")
    form: str
    emissions: Tons = Field({}, description="Potential short tons a year by pollutant, of all `count` units together.")
    verdict: Verdict | None = Field(None, description="A summary's, as certified.")
    signed_at: datetime
    decided_at: datetime | None
    changed_at: datetime


class Page(Schema):
    submissions: list[Submission]
    cursor: str = Field(description="Send it back for the next page, or later for what has changed since.")
    has_more: bool = Field(description="Whether the next page is waiting now.")
    restarted: bool = Field(description="The cursor that was sent no longer holds, so this is the first page.")
