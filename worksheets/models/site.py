"""The site's own bookkeeping: its identity, event log, outbox and rate limits."""

import json
import uuid
from typing import Any

from django.db import models
from django.utils import timezone

from worksheets.models.accounts import User
from worksheets.models.worksheets import Worksheet


class Installation(models.Model):
    """One row. It ties the database to its keys folder, and marks a demo as one."""

    key_check = models.CharField(max_length=64)
    is_demo = models.BooleanField(default=False)

    def __str__(self) -> str:
        return "Demo" if self.is_demo else "Site"


class Event(models.Model):
    """One event in the log. Its seal covers its content and the seal before it."""

    number = models.PositiveBigIntegerField(primary_key=True)
    at = models.DateTimeField()
    action = models.CharField(max_length=40)
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    actor_name = models.CharField(max_length=100, blank=True)
    worksheet = models.ForeignKey(Worksheet, models.PROTECT, null=True, related_name="events")
    data = models.TextField()  # JSON
    seal = models.CharField(max_length=64)

    class Meta:
        ordering = ["number"]
        indexes = [models.Index(fields=["number"], condition=models.Q(action="site-restored"), name="restores")]

    def __str__(self) -> str:
        return f"{self.number}: {self.action}"

    @property
    def detail(self) -> dict[str, Any]:
        return dict(json.loads(self.data))


class OutboxMessage(models.Model):
    message_id = models.UUIDField(default=uuid.uuid4)
    to = models.EmailField()
    subject = models.TextField()
    body = models.TextField()
    holds_secret = models.BooleanField(default=False)  # a code or reset link: the body is erased once sent
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(null=True, default=timezone.now, db_index=True)  # none: sent, or given up
    sent_at = models.DateTimeField(null=True)
    attempts = models.PositiveIntegerField(default=0)
    last_error = models.TextField(blank=True)
    receipt_for = models.ForeignKey("Submission", models.PROTECT, null=True, related_name="receipts")
    batch = models.ForeignKey("Batch", models.PROTECT, null=True, related_name="mail")

    class Meta:
        indexes = [models.Index(fields=["to"], condition=models.Q(due_at=None, sent_at=None), name="undelivered")]

    def __str__(self) -> str:
        return self.subject


class Attempt(models.Model):
    """One use of a rate limit, which counts against its key until it expires."""

    key = models.CharField(max_length=80, db_index=True)
    expires_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.key


class GuestEvent(models.Model):
    """A visitor's history, kept apart because the log can never be deleted. An account moves it into the log."""

    worksheet = models.ForeignKey(Worksheet, models.CASCADE, related_name="guest_events")
    at = models.DateTimeField(default=timezone.now)
    action = models.CharField(max_length=40)
    detail = models.JSONField(default=dict)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.action


class Page(models.Model):
    """The operator's own text for the help, privacy or contact page."""

    name = models.SlugField(primary_key=True)
    text = models.TextField()

    def __str__(self) -> str:
        return self.name
