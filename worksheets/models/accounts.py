"""People, agencies and who works for which."""

from datetime import date
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils import timezone

from worksheets.catalog.equipment import AREAS

DEFAULT_CERTIFICATION = (
    "I certify that, after reasonable inquiry, I believe the statements and figures in this worksheet and its "
    "attachments to be true, accurate and complete. I understand that knowingly making a false statement can bring "
    "penalties, including fines and imprisonment."
)


OTHER_AGENCY = "other"  # stands for any agency that the site does not know


class User(AbstractBaseUser):
    email = models.EmailField(unique=True)
    name = models.CharField("full name", max_length=100)
    is_active = models.BooleanField(default=True)
    joined_at = models.DateTimeField(default=timezone.now)
    guest_until = models.DateTimeField(null=True, blank=True, db_index=True)  # set only for a visitor with no account

    objects = BaseUserManager()
    USERNAME_FIELD = EMAIL_FIELD = "email"

    def __str__(self) -> str:
        return self.name

    @property
    def is_guest(self) -> bool:
        return self.guest_until is not None


class Agency(models.Model):
    id = models.SlugField(primary_key=True)
    name = models.CharField(max_length=200)
    short_name = models.CharField(max_length=60)
    prefix = models.CharField(max_length=4, unique=True)  # its record numbers begin with this
    time_zone = models.CharField(max_length=60)
    default_area = models.CharField(max_length=20, choices=AREAS)
    territory = models.JSONField(default=list, blank=True)  # states' letters and counties' FIPS codes; none: anywhere
    thresholds = models.JSONField(default=dict, blank=True)  # its own lower ones: tons and source, by pollutant
    area_note = models.TextField(blank=True)
    address = models.CharField("mailing address", max_length=200, blank=True)
    phone = models.CharField(max_length=40, blank=True)
    email = models.EmailField("contact email", blank=True)
    website = models.URLField(blank=True)
    certification = models.TextField("certification text", max_length=1000, default=DEFAULT_CERTIFICATION)
    requires_authenticator = models.BooleanField(default=False)  # for staff who sign in with a password

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.short_name

    @property
    def is_other(self) -> bool:
        return self.pk == OTHER_AGENCY

    @property
    def takes_submissions(self) -> bool:
        """Whether anyone here would read what was sent to it."""
        return self.staff.exists()

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def today(self) -> date:
        return timezone.localdate(timezone=self.zone)


class AgencyStaff(models.Model):
    """An engineer's post at an agency. An administrator is an engineer who also manages the agency."""

    user = models.ForeignKey(User, models.PROTECT, related_name="posts")
    agency = models.ForeignKey(Agency, models.PROTECT, related_name="staff")
    is_admin = models.BooleanField("administrator", default=False)
    # Who they are to the agency's OpenID Connect provider. It is kept here so that it ends with the post.
    issuer = models.TextField(blank=True, default="")
    subject = models.CharField(max_length=255, blank=True, default="")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "agency"], name="one_post_per_agency"),
            models.UniqueConstraint(
                fields=["agency", "issuer", "subject"], condition=~models.Q(subject=""), name="one_post_per_identity"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.user} at {self.agency}"


class Invitation(models.Model):
    """To a company or to an agency. Only someone who has proved the address is theirs can accept it."""

    email = models.EmailField(db_index=True)
    company = models.ForeignKey("Company", models.PROTECT, null=True, related_name="invitations")
    agency = models.ForeignKey(Agency, models.PROTECT, null=True, related_name="invitations")
    role = models.CharField(max_length=10, blank=True)
    is_admin = models.BooleanField(default=False)
    invited_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.email} to {self.company or self.agency}"
