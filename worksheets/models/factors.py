"""Factor tables. Once a version is published, the database refuses any change to it (see `guards`)."""

from django.db import models
from django.urls import reverse

from worksheets.calc.factors import Factor, Table
from worksheets.catalog.table_files import COLUMNS
from worksheets.models.accounts import Agency, User


class FactorTable(models.Model):
    id = models.SlugField(primary_key=True, max_length=80)
    agency = models.ForeignKey(Agency, models.PROTECT, null=True, related_name="tables")  # none: EPA's figures

    def __str__(self) -> str:
        return self.id

    def get_absolute_url(self) -> str:
        return reverse("factor_table", args=[self.pk])


class FactorTableVersion(models.Model):
    table = models.ForeignKey(FactorTable, models.PROTECT, related_name="versions")
    version = models.PositiveIntegerField()
    title = models.TextField()
    effective = models.DateField()
    source = models.TextField()
    reason = models.TextField(blank=True)
    digest = models.CharField(max_length=64, blank=True)  # of its content; set when published
    published_at = models.DateTimeField(null=True)
    published_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none: from a fixture

    class Meta:
        ordering = ["table_id", "version"]
        constraints = [models.UniqueConstraint(fields=["table", "version"], name="one_of_each_version")]

    def __str__(self) -> str:
        return f"{self.title}, version {self.version}"

    def get_absolute_url(self) -> str:
        return reverse("factor_version", args=[self.table_id, self.version])

    def as_table(self) -> Table:
        rows = tuple(Factor(**row) for row in self.rows.values(*COLUMNS))
        return Table(self.table_id, self.version, self.title, self.effective, self.source, rows)


class FactorRow(models.Model):
    """The columns of `calc.factors.Factor`. Figures are text, exactly as printed."""

    version = models.ForeignKey(FactorTableVersion, models.CASCADE, related_name="rows")
    position = models.PositiveIntegerField()
    key = models.TextField()
    label = models.TextField()
    unit = models.TextField()
    value = models.TextField(blank=True)
    per_sulfur = models.TextField(blank=True)
    reference = models.TextField(blank=True)
    comment = models.TextField(blank=True)
    epa_value = models.TextField(blank=True)
    epa_unit = models.TextField(blank=True)
    note = models.TextField(blank=True)
    alternative = models.TextField(blank=True)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["version", "key"], name="one_row_per_key")]

    def __str__(self) -> str:
        return self.label
