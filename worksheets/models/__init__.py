from worksheets.models.accounts import Agency, AgencyStaff, Invitation, User
from worksheets.models.api import ApiToken
from worksheets.models.companies import Company, Equipment, EquipmentList, Facility, Membership, PermitLimit, Product
from worksheets.models.factor_sheets import FactorSheet
from worksheets.models.factors import FactorRow, FactorTable, FactorTableVersion
from worksheets.models.jobs import Job, JobPart
from worksheets.models.signing import Ceremony, SignerAgreement, SigningAuthority
from worksheets.models.site import Attempt, Event, GuestEvent, Installation, OutboxMessage, Page
from worksheets.models.stamps import Stamp
from worksheets.models.submissions import (
    Batch,
    Comment,
    CopyOfRecord,
    Correction,
    Decision,
    Dispute,
    Opening,
    SearchTerm,
    SignedAttachment,
    Submission,
)
from worksheets.models.worksheets import Attachment, Blob, State, Worksheet

__all__ = [
    "Agency",
    "AgencyStaff",
    "ApiToken",
    "Attachment",
    "Attempt",
    "Batch",
    "Blob",
    "Ceremony",
    "Comment",
    "Company",
    "CopyOfRecord",
    "Correction",
    "Decision",
    "Dispute",
    "Equipment",
    "EquipmentList",
    "Event",
    "Facility",
    "FactorRow",
    "FactorSheet",
    "FactorTable",
    "FactorTableVersion",
    "GuestEvent",
    "Installation",
    "Invitation",
    "Job",
    "JobPart",
    "Membership",
    "Opening",
    "OutboxMessage",
    "Page",
    "PermitLimit",
    "Product",
    "SearchTerm",
    "SignedAttachment",
    "SignerAgreement",
    "SigningAuthority",
    "Stamp",
    "State",
    "Submission",
    "User",
    "Worksheet",
]
