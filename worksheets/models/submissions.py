"""What was signed, and what the agency did with it."""

import json
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from worksheets.catalog import get_form
from worksheets.catalog.base import Form
from worksheets.models.accounts import Agency, User
from worksheets.models.signing import Ceremony
from worksheets.models.worksheets import Attachment, Blob, State, Worksheet


class Submission(models.Model):
    """One signed revision, as it moves across the agency's desk. What was signed is in its copies of record."""

    worksheet = models.ForeignKey(Worksheet, models.PROTECT, related_name="submissions")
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
            }.items()
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("submission", args=[self.pk])

    @property
    def form(self) -> Form:
        return get_form(self.form_id)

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

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="copies")
    stage = models.CharField(max_length=10, choices=Stage)
    pdf = models.OneToOneField(Blob, models.PROTECT, related_name="+")
    data = models.TextField()  # JSON; text, so that its bytes and hash are the same in any database
    sealed_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["submission", "stage"], name="one_copy_per_stage")]

    def __str__(self) -> str:
        return self.filename

    @property
    def filename(self) -> str:
        return f"{self.submission.reference}-{self.stage}.pdf"


class SignedAttachment(models.Model):
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="signed_attachments")
    attachment = models.ForeignKey(Attachment, models.PROTECT, related_name="signings")

    def __str__(self) -> str:
        return f"{self.attachment} in {self.submission}"


class Decision(models.Model):
    """How a submission left the desk. There can be only one, which is what settles a race."""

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
