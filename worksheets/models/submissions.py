"""What was signed, and what the agency did with it."""

import json
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from worksheets.catalog import form_to_print
from worksheets.catalog.form import Form
from worksheets.models.accounts import Agency, User
from worksheets.models.companies import Company, Facility
from worksheets.models.fields import FacilityOfItsWorksheet
from worksheets.models.signing import Ceremony
from worksheets.models.worksheets import Attachment, Blob, State, Worksheet


class Submission(models.Model):
    """One signed revision, and its state at the agency. What was signed is in its copies of record.

    It is a worksheet's; or, with no worksheet, the certified summary of its facility.
    """

    STANDING = (State.SUBMITTED, State.APPROVED)  # the states in which a record still counts
    SENT_BACK = (State.RETURNED, State.REJECTED, State.RESCINDED)

    worksheet = models.ForeignKey(Worksheet, models.PROTECT, null=True, related_name="submissions")
    facility = FacilityOfItsWorksheet(Facility, models.PROTECT, related_name="submissions")
    number = models.PositiveIntegerField()
    reference = models.CharField(max_length=30, unique=True)
    agency = models.ForeignKey(Agency, models.PROTECT, related_name="submissions", db_index=False)
    signer = models.ForeignKey(User, models.PROTECT, related_name="+")
    ceremony = models.ForeignKey(Ceremony, models.PROTECT, related_name="submissions")
    signed_at = models.DateTimeField()
    state = models.CharField(max_length=12, choices=State, default=State.SUBMITTED)
    assignee = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    disputed = models.BooleanField(default=False)
    # As signed, and repeated here so that the queue reads one table.
    form_id = models.CharField(max_length=60)
    company_name = models.CharField(max_length=120)
    facility_name = models.CharField(max_length=120)
    unit = models.CharField(max_length=170)
    flags = models.PositiveSmallIntegerField(default=0)  # how many things need an engineer's judgment
    search_text = models.TextField()
    # Its last change, kept by `events.log`: the number of the event, and a time that rises with that number.
    last_event = models.PositiveBigIntegerField(default=0)
    changed_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["worksheet", "number"], name="one_of_each_revision")]
        # One for each way that the queue is filtered and sorted.
        indexes = [
            models.Index(fields=["agency", *columns, "id"], name=f"queue_{name}")
            for name, columns in {
                "all": [],
                "state": ["state"],
                "form": ["form_id"],
                "state_form": ["state", "form_id"],
                "assignee": ["assignee"],
                "state_assignee": ["state", "assignee"],
                "company": ["company_name"],
                "state_company": ["state", "company_name"],
                "disputed": ["disputed"],
                "state_facility": ["state", "facility"],
            }.items()
        ] + [models.Index(fields=["last_event", "id"], name="changes")]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("submission", args=[self.pk])

    @property
    def form(self) -> Form:
        return form_to_print(self.form_id)

    @property
    def is_summary(self) -> bool:
        return self.worksheet_id is None

    @property
    def noun(self) -> str:
        return "summary" if self.is_summary else "worksheet"

    @property
    def company(self) -> Company:
        return self.facility.company

    @property
    def subject(self) -> Worksheet | Facility:
        """The worksheet or facility that the company must correct in order to sign again."""
        return self.worksheet or self.facility

    @property
    def revisions(self) -> "models.QuerySet[Submission]":
        """Every revision of the same worksheet or summary, including this one, oldest first."""
        return Submission.objects.filter(facility=self.facility_id, worksheet=self.worksheet_id).order_by("number")

    @property
    def terms(self) -> "Decision | Correction | None":
        """The decision or correction that last set its permit number, notations and reason."""
        return max(
            self.corrections.all(), key=lambda correction: correction.number, default=getattr(self, "decision", None)
        )

    @cached_property
    def signed_copy(self) -> "CopyOfRecord":
        return self.copies.get(stage=CopyOfRecord.Stage.SIGNED)

    @cached_property
    def content(self) -> dict[str, Any]:
        """Inputs, factors, results and signature, as frozen at signing."""
        return dict(json.loads(self.signed_copy.data))


class CopyOfRecord(models.Model):
    """A sealed PDF and its data. Nothing updates or deletes one."""

    class Stage(models.TextChoices):
        SIGNED = "signed"
        APPROVED = "approved"
        CORRECTED = "corrected"
        RESCINDED = "rescinded"

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="copies")
    stage = models.CharField(max_length=10, choices=Stage)
    number = models.PositiveSmallIntegerField(default=0)  # the number of the correction that made it, or 0
    pdf = models.OneToOneField(Blob, models.PROTECT, related_name="+")
    data = models.TextField()  # JSON; text, so that its bytes and hash are the same in any database
    sealed_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["submission", "stage", "number"], name="one_of_each_copy")]

    def __str__(self) -> str:
        return self.filename

    @property
    def filename(self) -> str:
        return copy_name(self.submission.reference, self.stage, self.number)


def copy_name(reference: str, stage: str, number: int = 0) -> str:
    return f"{reference}-{stage}{f'-{number}' if number else ''}.pdf"


class SignedAttachment(models.Model):
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="signed_attachments")
    attachment = models.ForeignKey(Attachment, models.PROTECT, related_name="signings")

    def __str__(self) -> str:
        return f"{self.attachment} in {self.submission}"


class Decision(models.Model):
    """How a submission's review ended. It can have only one, so of two people who decide at once only one succeeds."""

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="decision")
    outcome = models.CharField(max_length=12, choices=State)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    by_name = models.CharField(max_length=100)
    at = models.DateTimeField(default=timezone.now)
    reason = models.TextField(blank=True)
    permit_number = models.CharField(max_length=40, blank=True)
    notations = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.submission} {self.outcome}"


class Correction(models.Model):
    """A later change to an approval, or its rescission. The decision itself stays as it was made."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="corrections")
    number = models.PositiveSmallIntegerField()
    outcome = models.CharField(max_length=10, choices=CopyOfRecord.Stage)  # corrected or rescinded
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    by_name = models.CharField(max_length=100)
    at = models.DateTimeField()
    reason = models.TextField()
    permit_number = models.CharField(max_length=40, blank=True)
    notations = models.TextField(blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["submission", "number"], name="one_of_each_correction")]

    def __str__(self) -> str:
        return f"{self.submission} {self.outcome}"


class Opening(models.Model):
    """Records that an engineer has had a submission's flags before them, on its own page or on the facility's."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="openings")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["submission", "user"], name="one_opening_each")]

    def __str__(self) -> str:
        return f"{self.submission} opened by {self.user}"


class Batch(models.Model):
    """An engineer's choice to decide several of a facility's submissions in the same way, and how far it has got."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="batches")
    outcome = models.CharField(max_length=12, choices=State)
    permit_number = models.CharField(max_length=40, blank=True)
    notations = models.TextField(blank=True)
    reason = models.TextField(blank=True)
    chosen = models.JSONField()  # the submissions' ids
    decided = models.JSONField(default=list)
    failures = models.JSONField(default=dict)  # submission id: why it was not decided
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Batch by {self.user}"

    @property
    def waiting(self) -> list[int]:
        return [pk for pk in self.chosen if pk not in self.decided and str(pk) not in self.failures]


class Comment(models.Model):
    """An engineer's remark on one line. The applicant sees it only once it is released."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    pin = models.CharField(max_length=120)  # "answer:heat_input" or "line:B"
    pin_label = models.CharField(max_length=200)
    step = models.CharField(max_length=60)
    text = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    released = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Comment on {self.pin_label}"


class Dispute(models.Model):
    """A signer's statement that a signature is not theirs, or not on what they meant to sign."""

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="dispute")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    reason = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Dispute of {self.submission}"


class SearchTerm(models.Model):
    """One word of a submission's search text, so that a rare word is found without reading the whole queue."""

    agency = models.ForeignKey(Agency, models.PROTECT, related_name="+", db_index=False)
    term = models.CharField(max_length=40)
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="+", db_index=False)

    class Meta:
        indexes = [models.Index(fields=["agency", "term", "submission"], name="search_term")]

    def __str__(self) -> str:
        return self.term
