"""A worksheet as its company works on it, and the files attached to it."""

import hashlib

from django.db import models
from django.urls import reverse
from django.utils import timezone

from worksheets.catalog import get_form
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Form
from worksheets.models.accounts import Agency, User
from worksheets.models.companies import Company, Equipment


class State(models.TextChoices):
    DRAFT = "draft"
    READY = "ready", "Ready to sign"
    SUBMITTED = "submitted"
    RETURNED = "returned"
    APPROVED = "approved"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"
    RESCINDED = "rescinded"  # its approval was rescinded
    SUPERSEDED = "superseded"  # submissions only
    DISCARDED = "discarded"  # worksheets only


class Worksheet(models.Model):
    EDITABLE = (State.DRAFT, State.READY, State.RETURNED)

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="worksheets")
    form_id = models.CharField(max_length=60)
    fuel = models.CharField(max_length=30)  # which of the equipment's fuels it was started for
    part = models.PositiveSmallIntegerField(default=0)  # 0 for a fuel's worksheet; a unit's processes count from 1
    state = models.CharField(max_length=12, choices=State, default=State.DRAFT)
    answers = models.JSONField(default=dict)  # as typed, right or wrong, by question key
    version = models.PositiveIntegerField(default=1)  # goes up with every change
    edits = models.JSONField(default=dict)  # question key: the version and tab of its last change
    listed = models.JSONField(default=dict)  # the answers that an equipment list last gave
    returned_claims = models.JSONField(default=list)  # codes, from the plant file that it came in
    factor_versions = models.JSONField(default=dict)  # table id: the version that its owner last saw
    preparer = models.CharField("name of person completing form", max_length=100)
    handed_to = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    answered_at = models.DateTimeField(default=timezone.now)  # last edited or signed; the newest counts
    updated_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.form.title} for {self.equipment.unit_id}"

    def get_absolute_url(self) -> str:
        return reverse("worksheet", args=[self.pk])

    @property
    def form(self) -> Form:
        return get_form(self.form_id)

    @property
    def unit(self) -> Unit:
        return self.equipment.on(self.fuel)

    @property
    def company(self) -> Company:
        return self.equipment.facility.company

    @property
    def agency(self) -> Agency:
        return self.equipment.facility.agency

    @property
    def current_attachments(self) -> "models.QuerySet[Attachment]":
        return self.attachments.filter(removed=False)

    @property
    def is_left_out(self) -> bool:
        return str(self.part) in self.equipment.left_out

    @property
    def editable(self) -> bool:
        return self.state in self.EDITABLE and self.equipment.in_service


class Blob(models.Model):
    """A file's bytes, by their hash, apart from the rows that are read often."""

    sha256 = models.CharField(primary_key=True, max_length=64)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def keep(cls, content: bytes) -> str:
        sha256 = hashlib.sha256(content).hexdigest()
        if not cls.objects.filter(pk=sha256).exists():
            cls.objects.create(sha256=sha256, content=content)
        return sha256


class Attachment(models.Model):
    class Kind(models.TextChoices):
        NAMEPLATE = "nameplate", "Nameplate photo"
        PERMIT = "permit", "Permit page"
        TEST = "test", "Test report"
        DATA_SHEET = "data-sheet", "Safety data sheet"
        OTHER = "other", "Something else"

    worksheet = models.ForeignKey(Worksheet, models.PROTECT, related_name="attachments")
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    name = models.CharField(max_length=100)
    kind = models.CharField(max_length=12, choices=Kind)
    media_type = models.CharField(max_length=30)
    size = models.PositiveIntegerField()
    removed = models.BooleanField(default=False)  # from the draft; a revision that was signed with it keeps it

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_picture(self) -> bool:
        return self.media_type.startswith("image/")
