"""Forms that agencies define. Once a revision is published, the database refuses any change to it (see `guards`)."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from worksheets.models.accounts import Agency, User


class FactorSheet(models.Model):
    """One revision of a sheet, or an administrator's draft. Its factors are in factor tables, which have versions."""

    agency = models.ForeignKey(Agency, models.PROTECT, related_name="sheets")
    name = models.CharField(max_length=40, blank=True)  # the sheet's id; on a draft, that of the sheet that it revises
    revision = models.PositiveIntegerField(null=True)  # none: a draft
    definition = models.JSONField(default=dict)  # in the shape of its file; a draft's is as typed, right or wrong
    digest = models.CharField(max_length=64, blank=True)  # set when published
    published_at = models.DateTimeField(null=True)
    published_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none: by the command
    withdrawn_at = models.DateTimeField(null=True)  # the one thing that can change after it is published
    updated_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["name", "revision", "pk"]
        constraints = [models.UniqueConstraint(fields=["name", "revision"], name="one_of_each_sheet_revision")]

    def __str__(self) -> str:
        return str(self.definition.get("title") or "A form with no title")

    def get_absolute_url(self) -> str:
        return reverse("sheet" if self.published_at else "sheet_about", args=[self.pk])
