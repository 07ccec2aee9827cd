from worksheets.models.accounts import Agency, AgencyStaff, Invitation, User
from worksheets.models.companies import Company, Equipment, EquipmentList, Facility, Membership, PermitLimit, Product
from worksheets.models.factors import FactorRow, FactorTable, FactorTableVersion
from worksheets.models.signing import Ceremony, SignerAgreement, SigningAuthority
from worksheets.models.site import Attempt, Event, GuestEvent, Installation, OutboxMessage, Page
from worksheets.models.submissions import (
    Comment,
    CopyOfRecord,
    Decision,
    Dispute,
    SearchTerm,
    SignedAttachment,
    Submission,
)
from worksheets.models.worksheets import Attachment, Blob, State, Worksheet

__all__ = [
    "Agency",
    "AgencyStaff",
    "Attachment",
    "Attempt",
    "Blob",
    "Ceremony",
    "Comment",
    "Company",
    "CopyOfRecord",
    "Decision",
    "Dispute",
    "Equipment",
    "EquipmentList",
    "Event",
    "Facility",
    "FactorRow",
    "FactorTable",
    "FactorTableVersion",
    "GuestEvent",
    "Installation",
    "Invitation",
    "Membership",
    "OutboxMessage",
    "Page",
    "PermitLimit",
    "Product",
    "SearchTerm",
    "SignedAttachment",
    "SignerAgreement",
    "SigningAuthority",
    "State",
    "Submission",
    "User",
    "Worksheet",
]
