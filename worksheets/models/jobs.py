"""Work that takes too long for a request. All of its state is here, so any server can show it or take it up."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from worksheets.models.accounts import User
from worksheets.models.companies import Facility


class Job(models.Model):
    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    UNDER_WAY = (State.WAITING, State.RUNNING)

    user = models.ForeignKey(User, models.CASCADE, related_name="jobs")
    facility = models.ForeignKey(Facility, models.CASCADE, related_name="jobs")
    kind = models.CharField(max_length=20)  # a key of `services.jobs.kinds.KINDS`, never a path to code
    options = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING, db_index=True)
    attempt = models.PositiveSmallIntegerField(default=0)  # only the newest may write, should an older one wake up
    heard_at = models.DateTimeField(default=timezone.now)
    step = models.CharField(max_length=100, blank=True)
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    message = models.TextField(blank=True)  # what came of it, or why it failed
    filename = models.CharField(max_length=200, blank=True)
    fingerprint = models.CharField(max_length=64, blank=True, default="")  # of the facility, as its file was begun
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.kind} for {self.facility}"

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.pk])

    @property
    def is_under_way(self) -> bool:
        return self.state in self.UNDER_WAY


class JobPart(models.Model):
    """A piece of a job's file, small enough to be written without holding up anyone's saving."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="parts")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"Part of {self.job}"
