"""Who may see what. Every page finds its object through one of these, so that anyone else gets a 404."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from worksheets.errors import Refusal
from worksheets.models import (
    Agency,
    AgencyStaff,
    ApiToken,
    Attachment,
    Batch,
    Ceremony,
    Comment,
    Company,
    CopyOfRecord,
    Equipment,
    EquipmentList,
    Facility,
    FactorSheet,
    FactorTable,
    Job,
    Membership,
    Product,
    SignedAttachment,
    SigningAuthority,
    State,
    Submission,
    User,
    Worksheet,
)

_COMPANY = "equipment__facility__company"


def companies(user: User) -> QuerySet[Company]:
    return Company.objects.filter(memberships__user=user)


def administered_companies(user: User) -> QuerySet[Company]:
    return Company.objects.filter(memberships__user=user, memberships__is_admin=True)


def facilities(user: User) -> QuerySet[Facility]:
    return Facility.objects.filter(company__memberships__user=user).select_related("company", "agency")


def products(user: User) -> QuerySet[Product]:
    return Product.objects.filter(company__memberships__user=user).select_related("company")


def equipment_lists(user: User) -> QuerySet[EquipmentList]:
    return EquipmentList.objects.filter(facility__company__memberships__user=user)


def jobs(user: User) -> QuerySet[Job]:
    return Job.objects.filter(user=user, facility__company__memberships__user=user)


def equipment(user: User) -> QuerySet[Equipment]:
    related = ("facility__company", "facility__agency")
    return Equipment.objects.filter(facility__company__memberships__user=user).select_related(*related)


def worksheets(user: User) -> QuerySet[Worksheet]:
    """The worksheets of the user's companies. An engineer never sees these, but only what was signed and sent."""
    visible = Worksheet.objects.filter(**{f"{_COMPANY}__memberships__user": user}).exclude(state=State.DISCARDED)
    return visible.select_related(_COMPANY, "equipment__facility__agency")


def agencies(user: User) -> QuerySet[Agency]:
    return Agency.objects.filter(staff__user=user)


def administered_agencies(user: User) -> QuerySet[Agency]:
    return Agency.objects.filter(staff__user=user, staff__is_admin=True)


def administered_tables(user: User) -> QuerySet[FactorTable]:
    return FactorTable.objects.filter(agency__in=administered_agencies(user))


def administered_sheets(user: User) -> QuerySet[FactorSheet]:
    return FactorSheet.objects.filter(agency__in=administered_agencies(user), published_at__isnull=False)


def sheet_drafts(user: User) -> QuerySet[FactorSheet]:
    return FactorSheet.objects.filter(agency__in=administered_agencies(user), published_at=None)


def submissions(user: User) -> QuerySet[Submission]:
    """A submission is visible to its company, its agency and its signer, even after the signer leaves the company."""
    visible = Q(facility__company__in=companies(user)) | Q(agency__in=agencies(user)) | Q(signer=user)
    return _with_related_rows(Submission.objects.filter(visible))


def reviewable(user: User) -> QuerySet[Submission]:
    return _with_related_rows(Submission.objects.filter(agency__in=agencies(user)))


def reviewable_facilities(user: User) -> QuerySet[Facility]:
    """Facilities that have sent something to the user's agencies. Pages may show only what they signed."""
    has_sent = Exists(Submission.objects.filter(facility=OuterRef("pk")))
    return Facility.objects.filter(has_sent, agency__in=agencies(user)).select_related("agency")


def summaries(user: User) -> QuerySet[Submission]:
    """The certified summaries of the user's companies."""
    return _with_related_rows(Submission.objects.filter(worksheet=None, facility__company__in=companies(user)))


def batches(user: User) -> QuerySet[Batch]:
    return Batch.objects.filter(user=user, facility__agency__in=agencies(user))


def signed_by(user: User) -> QuerySet[Submission]:
    return _with_related_rows(Submission.objects.filter(signer=user))


def copies(user: User) -> QuerySet[CopyOfRecord]:
    own = Q(submission__facility__company__in=companies(user)) | Q(submission__signer=user)
    return CopyOfRecord.objects.filter(own | Q(submission__agency__in=agencies(user))).select_related("submission")


def attachments(user: User) -> QuerySet[Attachment]:
    sent = SignedAttachment.objects.filter(Q(submission__agency__in=agencies(user)) | Q(submission__signer=user))
    own = Q(**{f"worksheet__{_COMPANY}__in": companies(user)})
    return Attachment.objects.filter(own | Q(signings__in=sent)).distinct()


def own_comments(user: User) -> QuerySet[Comment]:
    return Comment.objects.filter(author=user, submission__agency__in=agencies(user))


def authorities(user: User) -> QuerySet[SigningAuthority]:
    """The user's own signing authorities, and those at the agencies that the user administers."""
    return SigningAuthority.objects.filter(Q(user=user) | Q(agency__in=administered_agencies(user)))


def authorities_to_decide(user: User) -> QuerySet[SigningAuthority]:
    return SigningAuthority.objects.filter(agency__in=administered_agencies(user))


def ceremonies(user: User) -> QuerySet[Ceremony]:
    return Ceremony.objects.filter(user=user)


def tokens(user: User) -> QuerySet[ApiToken]:
    return ApiToken.objects.filter(user=user)


def membership(user: User, company: Company) -> Membership | None:
    return Membership.objects.filter(user=user, company=company).first()


def require_member(user: User, company: Company, *, admin: bool = False) -> Membership:
    member = membership(user, company)
    if member is None or (admin and not member.is_admin):
        raise Refusal(f"Only {'an administrator' if admin else 'a member'} of {company} can do that.")
    return member


def require_account(user: User, to_do: str) -> None:
    if user.is_guest:
        raise Refusal(f"You need an account to {to_do}. Create one, and your work will be kept.")


def require_staff(user: User, agency: Agency, *, admin: bool = False) -> None:
    post = AgencyStaff.objects.filter(user=user, agency=agency).first()
    if post is None or (admin and not post.is_admin):
        raise Refusal(f"Only {'an administrator' if admin else 'an engineer'} of {agency} can do that.")


def engineers(agency: Agency, *, admins: bool = False) -> QuerySet[User]:
    posts = agency.staff.filter(is_admin=True) if admins else agency.staff.all()
    return User.objects.filter(posts__in=posts).order_by("name")


def signers(company: Company) -> QuerySet[User]:
    return User.objects.filter(memberships__company=company, memberships__role=Membership.Role.SIGNER).order_by("name")


def _with_related_rows(rows: QuerySet[Submission]) -> QuerySet[Submission]:
    related = (
        f"worksheet__{_COMPANY}",
        "worksheet__equipment__facility__agency",
        "facility__company",
        "agency",
        "assignee",
        "decision",
    )
    return rows.select_related(*related)


def require_active_facility(user: User, facility: Facility) -> None:
    require_member(user, facility.company)
    if facility.retired_at or facility.company.retired_at:
        raise Refusal("This facility or its company is retired. Bring it back first.")
