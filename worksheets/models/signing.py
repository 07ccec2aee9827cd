"""Who may sign, what they agreed to, and each occasion on which they proved who they are."""

from django.db import models
from django.utils import timezone

from worksheets.models.accounts import Agency, User
from worksheets.models.companies import Company


class SignerAgreement(models.Model):
    """The promise to guard their credentials that a signer accepts before asking for authority."""

    user = models.ForeignKey(User, models.PROTECT, related_name="agreements")
    text = models.TextField()
    accepted_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Agreement of {self.user}"


class SigningAuthority(models.Model):
    """An agency's word that this person may sign for this company. A new request is a new row."""

    class Status(models.TextChoices):
        REQUESTED = "requested"
        GRANTED = "granted"
        REVOKED = "revoked"

    user = models.ForeignKey(User, models.PROTECT, related_name="authorities")
    company = models.ForeignKey(Company, models.PROTECT, related_name="authorities")
    agency = models.ForeignKey(Agency, models.PROTECT, related_name="authorities")
    agreement = models.ForeignKey(SignerAgreement, models.PROTECT, related_name="+")
    name = models.CharField(max_length=100)  # the name that the agency checked, and that records carry
    title = models.CharField(max_length=80)
    status = models.CharField(max_length=10, choices=Status, default=Status.REQUESTED)
    requested_at = models.DateTimeField(default=timezone.now)
    checked_by = models.CharField(max_length=100, blank=True)
    method = models.CharField(max_length=300, blank=True)
    checked_on = models.DateField(null=True)
    revoked_at = models.DateTimeField(null=True)
    revoked_reason = models.CharField(max_length=300, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["user", "company", "agency"], condition=~models.Q(status="revoked"), name="one_live_authority"
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} for {self.company}"


class Ceremony(models.Model):
    """One check of a signer's password and authenticator code.

    For an hour, it lets them sign exactly the content that was on the page: worksheets, a summary, or both.
    """

    SUMMARY_KEY = 0  # what stands for the summary among worksheets' ids

    token = models.UUIDField(unique=True)  # from the signing page, so that a double click finds the first click
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    title = models.CharField(max_length=80)
    digests = models.JSONField()  # worksheet id: the hash of what was shown
    failures = models.JSONField(default=dict)  # worksheet id: why it was not signed
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Signing by {self.user}"

    @property
    def waiting(self) -> list[int]:
        """The id of each worksheet, or `SUMMARY_KEY`, that has been neither signed nor refused."""
        signed = {pk or self.SUMMARY_KEY for pk in self.submissions.values_list("worksheet", flat=True)}
        return sorted(set(map(int, self.digests)) - signed - set(map(int, self.failures)))
