"""Companies, their people, their facilities and their equipment."""

from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils import timezone

from worksheets.catalog.equipment import AREAS, BURN_TYPES, CONTROLS, FIRINGS, Unit, fuel_labels, sulfur_in
from worksheets.catalog.kinds import Kind, kind_labels, kind_of
from worksheets.models.accounts import Agency, User
from worksheets.models.fields import ExactDecimal


class Retirable(models.Model):
    """Something that is retired instead of deleted, because signed records refer to it."""

    retired_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        abstract = True


class Company(Retirable):
    name = models.CharField("company name", max_length=120)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name or "Your company"  # a visitor's has no name at first

    def get_absolute_url(self) -> str:
        return reverse("company", args=[self.pk])


class Membership(models.Model):
    class Role(models.TextChoices):
        PREPARER = "preparer"
        SIGNER = "signer"

    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    company = models.ForeignKey(Company, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role)
    is_admin = models.BooleanField("administrator", default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "company"], name="one_membership_per_company")]

    def __str__(self) -> str:
        return f"{self.user} at {self.company}"


class Product(models.Model):
    """A paint or solvent, entered once for all of a company's worksheets. Each of those holds its own copy."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="products")
    name = models.CharField(max_length=80)
    key = models.CharField(max_length=240)  # the name as `catalog.library.name_key` gives it
    facts = models.JSONField(default=dict)  # answers, as typed
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["company", "key"], name="one_product_name_per_company")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("product", args=[self.pk])


class Facility(Retirable):
    company = models.ForeignKey(Company, models.PROTECT, related_name="facilities")
    agency = models.ForeignKey(Agency, models.PROTECT, related_name="facilities")
    name = models.CharField("facility name", max_length=120)
    street = models.CharField("street address", max_length=120)
    city = models.CharField(max_length=60)
    state = models.CharField(max_length=2)
    zip_code = models.CharField("ZIP code", max_length=10)
    area = models.CharField("ozone area", max_length=20, choices=AREAS)
    listed_category = models.BooleanField(null=True, blank=True)  # whether its fugitive emissions count; none: not said
    county = models.CharField(max_length=5, blank=True)  # its FIPS code
    thresholds = models.JSONField(default=dict, blank=True)  # the facility's answers about its thresholds
    agency_name = models.CharField("name of the agency", max_length=200, blank=True)  # if the site does not know it
    equipment_is_complete = models.BooleanField(default=False)  # someone has said that every unit is listed
    sector = models.CharField(max_length=20, blank=True)  # this and the next are as in `requirements.questions`
    rule_answers = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name or "Your facility"

    def get_absolute_url(self) -> str:
        return reverse("facility", args=[self.pk])

    @property
    def address(self) -> str:
        return ", ".join(filter(None, [self.street, self.city, f"{self.state} {self.zip_code}".strip()]))

    @property
    def is_named(self) -> bool:
        """False for one that a visitor began, until it has all that a signed record must say of it."""
        return all([self.company.name, self.name, self.street, self.city, self.zip_code])

    @property
    def named_company(self) -> Company | None:
        """Its company, unless that is a guest's and has no name yet."""
        return self.company if self.company.name else None

    @property
    def is_open(self) -> bool:
        """Whether work can be done on it. It cannot once it or its company is retired."""
        return not (self.retired_at or self.company.retired_at)

    @property
    def reports_to(self) -> str:
        """Its agency, as a sentence names it."""
        return (self.agency_name or "your agency") if self.agency.is_other else str(self.agency)


class Equipment(Retirable):
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="equipment")
    unit_id = models.CharField("unit ID", max_length=40)
    name = models.CharField("description", max_length=120)
    kind = models.CharField("type", max_length=30, choices=kind_labels)
    fuel = models.CharField(max_length=30, choices=fuel_labels, blank=True)  # blank only if its kind burns none
    other_fuels = models.JSONField(default=list, blank=True)
    fuel_name = models.CharField("name of the other fuel", max_length=60, blank=True)
    heat_input = ExactDecimal(null=True, blank=True)  # Btu/hr, of one unit
    power = ExactDecimal(null=True, blank=True)  # hp, of one unit
    count = models.PositiveIntegerField(default=1)
    control = models.CharField("control equipment", max_length=20, choices=CONTROLS, blank=True)
    burn = models.CharField("gas engine type", max_length=10, choices=BURN_TYPES, blank=True)
    sulfur_percent = ExactDecimal(null=True, blank=True)
    sulfur_by_fuel = models.JSONField(default=dict, blank=True)  # percent as text, where its fuels differ in it
    sulfur_grains = ExactDecimal(null=True, blank=True)
    kilowatts = ExactDecimal(null=True, blank=True)
    firing = models.CharField(max_length=20, choices=FIRINGS, blank=True)
    fuel_only = models.CharField(max_length=300, blank=True)  # why it emits nothing but what its fuel gives
    no_emissions = models.CharField(max_length=300, blank=True)  # why it emits nothing at all
    retired_reason = models.CharField(max_length=300, blank=True)
    left_out = models.JSONField(default=dict, blank=True)  # why a worksheet is not counted, by its `part`
    open_question = models.TextField(blank=True)  # what its equipment list left unclear, until someone answers
    members = models.JSONField(default=dict, blank=True)  # by ID, how many and how large, if they share one form
    efficiency_is_assumed = models.BooleanField(default=False)  # as in `Unit`
    follows_worksheet = models.BooleanField(default=False)  # made for a form, so its record is read from the answers
    listed_as = models.CharField(max_length=120, blank=True)
    listed = models.JSONField(default=dict, editable=False)  # what an equipment list last said of it, as text
    list_notes = models.JSONField(default=dict, editable=False)  # as in `catalog.list_notes`
    made = models.CharField(max_length=10, blank=True)  # a year, a month or a day, as in ISO 8601
    installed = models.CharField(max_length=10, blank=True)  # likewise
    rule_answers = models.JSONField(default=dict, blank=True)  # the others of `requirements.questions`

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["facility", "unit_id"], name="one_unit_id_per_facility")]

    def __str__(self) -> str:
        return f"{self.unit_id}: {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("equipment", args=[self.pk])

    @property
    def fuels(self) -> list[str]:
        return [self.fuel, *self.other_fuels] if self.fuel else []

    @property
    def in_service(self) -> bool:
        return not (self.retired_at or self.facility.retired_at or self.facility.company.retired_at)

    @property
    def traits(self) -> Kind:
        return kind_of(self.kind)

    def on(self, fuel: str) -> Unit:
        """The unit as a form sees it, when it burns this fuel."""
        own = self.sulfur_by_fuel.get(fuel)
        return Unit(
            self.name,
            self.kind,
            fuel,
            self.heat_input,
            self.power,
            self.count,
            self.control,
            self.burn,
            Decimal(own) if own else sulfur_in(fuel, self.fuels, self.sulfur_percent),
            self.kilowatts,
            self.sulfur_grains,
            self.firing,
            self.fuel_only,
            self.listed_as,
            self.fuel_name,
            self.open_question,
            self.members,
            self.efficiency_is_assumed,
        )


class PermitLimit(models.Model):
    """A permit's limit on one unit's fuels together or on several units, or its cap in tons on a pollutant.

    A limit on one fuel of one unit is on its worksheet. A cap with no equipment is for the whole facility.
    A proposed one is only asked for, and counts for nothing. Only then may it be a condition on one unit's worksheet.
    """

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="limits")
    equipment = models.ManyToManyField(Equipment, related_name="limits")
    fuel = models.CharField(max_length=30, blank=True)  # blank: all of their fuels
    amount = ExactDecimal()
    unit = models.CharField(max_length=10)  # as in `calc.claims.Limit`
    condition = models.CharField(max_length=120)
    pollutant = models.CharField(max_length=80, blank=True)  # blank unless it is a cap in tons
    is_proposed = models.BooleanField(default=False)
    # These are as in `major_source.proposals.UnitCondition`. The code is blank unless it is one.
    code = models.CharField(max_length=80, blank=True)
    process = models.CharField(max_length=80, blank=True)
    process_number = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.condition


class EquipmentList(models.Model):
    """An uploaded equipment list or plant file: its cells, and the person's corrections so far."""

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="lists")
    name = models.CharField(max_length=100)
    sheets = models.TextField()  # JSON; emptied once imported
    choices = models.JSONField(default=dict)
    uploaded_at = models.DateTimeField(default=timezone.now)
    outcome = models.TextField(blank=True)  # set once imported
    is_partly_imported = models.BooleanField(default=False)  # a long one is saved in several transactions

    def __str__(self) -> str:
        return self.name
