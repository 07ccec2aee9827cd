"""The tables of release 0.3.0, made in one step.

Only an empty database uses this. Any other goes through the migrations that it replaces, which also update its data.
"""

import uuid
from typing import Any

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.core.management import call_command
from django.db import migrations, models

import worksheets.catalog.equipment
import worksheets.catalog.kinds
import worksheets.models.fields

MODELS = [
    migrations.CreateModel(
        name="Agency",
        fields=[
            ("id", models.SlugField(primary_key=True, serialize=False)),
            ("name", models.CharField(max_length=200)),
            ("short_name", models.CharField(max_length=60)),
            ("prefix", models.CharField(max_length=4, unique=True)),
            ("time_zone", models.CharField(max_length=60)),
            (
                "default_area",
                models.CharField(
                    choices=[
                        ("attainment", "Attainment (meets the ozone standard)"),
                        ("marginal", "Marginal"),
                        ("moderate", "Moderate"),
                        ("serious", "Serious"),
                        ("severe", "Severe"),
                        ("extreme", "Extreme"),
                    ],
                    max_length=20,
                ),
            ),
            ("area_note", models.TextField(blank=True)),
            ("address", models.CharField(blank=True, max_length=200, verbose_name="mailing address")),
            ("phone", models.CharField(blank=True, max_length=40)),
            ("email", models.EmailField(blank=True, max_length=254, verbose_name="contact email")),
            ("website", models.URLField(blank=True)),
            (
                "certification",
                models.TextField(
                    default="I certify that, after reasonable inquiry, I believe the statements and figures in this worksheet and its attachments to be true, accurate and complete. I understand that knowingly making a false statement can bring penalties, including fines and imprisonment.",
                    max_length=1000,
                    verbose_name="certification text",
                ),
            ),
            ("territory", models.JSONField(blank=True, default=list)),
            ("thresholds", models.JSONField(blank=True, default=dict)),
            ("requires_authenticator", models.BooleanField(default=False)),
        ],
        options={
            "ordering": ["name"],
        },
    ),
    migrations.CreateModel(
        name="User",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("password", models.CharField(max_length=128, verbose_name="password")),
            ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
            ("email", models.EmailField(max_length=254, unique=True)),
            ("name", models.CharField(max_length=100, verbose_name="full name")),
            ("is_active", models.BooleanField(default=True)),
            ("joined_at", models.DateTimeField(default=django.utils.timezone.now)),
            ("guest_until", models.DateTimeField(blank=True, db_index=True, null=True)),
        ],
        options={
            "abstract": False,
        },
    ),
    migrations.CreateModel(
        name="Blob",
        fields=[
            ("sha256", models.CharField(max_length=64, primary_key=True, serialize=False)),
            ("content", models.BinaryField()),
        ],
    ),
    migrations.CreateModel(
        name="Attempt",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("key", models.CharField(db_index=True, max_length=80)),
            ("expires_at", models.DateTimeField(db_index=True)),
        ],
    ),
    migrations.CreateModel(
        name="Company",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("retired_at", models.DateTimeField(editable=False, null=True)),
            ("name", models.CharField(max_length=120, verbose_name="company name")),
        ],
        options={
            "ordering": ["name", "pk"],
        },
    ),
    migrations.CreateModel(
        name="Installation",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("key_check", models.CharField(max_length=64)),
            ("is_demo", models.BooleanField(default=False)),
        ],
    ),
    migrations.CreateModel(
        name="Page",
        fields=[
            ("name", models.SlugField(primary_key=True, serialize=False)),
            ("text", models.TextField()),
        ],
    ),
    migrations.CreateModel(
        name="Stamp",
        fields=[
            ("unit", models.BigIntegerField(primary_key=True, serialize=False)),
            ("facility", models.BigIntegerField()),
            ("value", models.BigIntegerField()),
        ],
        options={
            "indexes": [models.Index(fields=["facility", "value"], name="stamps_of_a_facility")],
        },
    ),
    migrations.CreateModel(
        name="FactorTable",
        fields=[
            ("id", models.SlugField(max_length=80, primary_key=True, serialize=False)),
            (
                "agency",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="tables",
                    to="worksheets.agency",
                ),
            ),
        ],
    ),
    migrations.CreateModel(
        name="AgencyStaff",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("is_admin", models.BooleanField(default=False, verbose_name="administrator")),
            (
                "agency",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="staff", to="worksheets.agency"
                ),
            ),
            (
                "user",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="posts", to=settings.AUTH_USER_MODEL
                ),
            ),
            ("issuer", models.TextField(blank=True, default="")),
            ("subject", models.CharField(blank=True, default="", max_length=255)),
        ],
        options={
            "constraints": [
                models.UniqueConstraint(fields=("user", "agency"), name="one_post_per_agency"),
                models.UniqueConstraint(
                    condition=models.Q(("subject", ""), _negated=True),
                    fields=("agency", "issuer", "subject"),
                    name="one_post_per_identity",
                ),
            ],
        },
    ),
    migrations.CreateModel(
        name="Ceremony",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("token", models.UUIDField(unique=True)),
            ("title", models.CharField(max_length=80)),
            ("digests", models.JSONField()),
            ("failures", models.JSONField(default=dict)),
            ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            (
                "user",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                ),
            ),
        ],
    ),
    migrations.CreateModel(
        name="FactorSheet",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("name", models.CharField(blank=True, max_length=40)),
            ("revision", models.PositiveIntegerField(null=True)),
            ("definition", models.JSONField(default=dict)),
            ("digest", models.CharField(blank=True, max_length=64)),
            ("published_at", models.DateTimeField(null=True)),
            ("withdrawn_at", models.DateTimeField(null=True)),
            ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
            (
                "agency",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="sheets", to="worksheets.agency"
                ),
            ),
            (
                "published_by",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
        ],
        options={
            "ordering": ["name", "revision", "pk"],
            "constraints": [models.UniqueConstraint(fields=("name", "revision"), name="one_of_each_sheet_revision")],
        },
    ),
    migrations.CreateModel(
        name="SignerAgreement",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("text", models.TextField()),
            ("accepted_at", models.DateTimeField(default=django.utils.timezone.now)),
            (
                "user",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="agreements",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
        ],
    ),
    migrations.CreateModel(
        name="Facility",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("retired_at", models.DateTimeField(editable=False, null=True)),
            ("name", models.CharField(max_length=120, verbose_name="facility name")),
            ("street", models.CharField(max_length=120, verbose_name="street address")),
            ("city", models.CharField(max_length=60)),
            ("state", models.CharField(max_length=2)),
            ("zip_code", models.CharField(max_length=10, verbose_name="ZIP code")),
            (
                "area",
                models.CharField(
                    choices=[
                        ("attainment", "Attainment (meets the ozone standard)"),
                        ("marginal", "Marginal"),
                        ("moderate", "Moderate"),
                        ("serious", "Serious"),
                        ("severe", "Severe"),
                        ("extreme", "Extreme"),
                    ],
                    max_length=20,
                    verbose_name="ozone area",
                ),
            ),
            (
                "agency",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="facilities", to="worksheets.agency"
                ),
            ),
            (
                "company",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="facilities", to="worksheets.company"
                ),
            ),
            ("listed_category", models.BooleanField(blank=True, null=True)),
            ("agency_name", models.CharField(blank=True, max_length=200, verbose_name="name of the agency")),
            ("county", models.CharField(blank=True, max_length=5)),
            ("thresholds", models.JSONField(blank=True, default=dict)),
            ("equipment_is_complete", models.BooleanField(default=False)),
            ("rule_answers", models.JSONField(blank=True, default=dict)),
            ("sector", models.CharField(blank=True, max_length=20)),
        ],
        options={
            "ordering": ["name", "pk"],
        },
    ),
    migrations.CreateModel(
        name="Invitation",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("email", models.EmailField(db_index=True, max_length=254)),
            ("role", models.CharField(blank=True, max_length=10)),
            ("is_admin", models.BooleanField(default=False)),
            ("expires_at", models.DateTimeField()),
            (
                "agency",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="invitations",
                    to="worksheets.agency",
                ),
            ),
            (
                "company",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="invitations",
                    to="worksheets.company",
                ),
            ),
            (
                "invited_by",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                ),
            ),
        ],
    ),
    migrations.CreateModel(
        name="Membership",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("role", models.CharField(choices=[("preparer", "Preparer"), ("signer", "Signer")], max_length=10)),
            ("is_admin", models.BooleanField(default=False, verbose_name="administrator")),
            (
                "company",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="memberships", to="worksheets.company"
                ),
            ),
            (
                "user",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="memberships",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
        ],
        options={
            "constraints": [models.UniqueConstraint(fields=("user", "company"), name="one_membership_per_company")],
        },
    ),
    migrations.CreateModel(
        name="Product",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("name", models.CharField(max_length=80)),
            ("key", models.CharField(max_length=240)),
            ("facts", models.JSONField(default=dict)),
            ("version", models.PositiveIntegerField(default=1)),
            (
                "company",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="products", to="worksheets.company"
                ),
            ),
        ],
        options={
            "ordering": ["key"],
            "constraints": [models.UniqueConstraint(fields=("company", "key"), name="one_product_name_per_company")],
        },
    ),
    migrations.CreateModel(
        name="FactorTableVersion",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("version", models.PositiveIntegerField()),
            ("title", models.TextField()),
            ("effective", models.DateField()),
            ("source", models.TextField()),
            ("reason", models.TextField(blank=True)),
            ("digest", models.CharField(blank=True, max_length=64)),
            ("published_at", models.DateTimeField(null=True)),
            (
                "published_by",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
            (
                "table",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="versions",
                    to="worksheets.factortable",
                ),
            ),
        ],
        options={
            "ordering": ["table_id", "version"],
            "constraints": [models.UniqueConstraint(fields=("table", "version"), name="one_of_each_version")],
        },
    ),
    migrations.CreateModel(
        name="ApiToken",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("name", models.CharField(max_length=60)),
            ("digest", models.CharField(max_length=64, unique=True)),
            ("seal", models.CharField(blank=True, max_length=64)),
            ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ("expires_at", models.DateTimeField()),
            ("revoked_at", models.DateTimeField(null=True)),
            ("last_used_at", models.DateTimeField(db_index=True, null=True)),
            (
                "post",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.SET_NULL,
                    related_name="+",
                    to="worksheets.agencystaff",
                ),
            ),
            (
                "user",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="api_tokens",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
        ],
    ),
    migrations.CreateModel(
        name="SigningAuthority",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("name", models.CharField(max_length=100)),
            ("title", models.CharField(max_length=80)),
            (
                "status",
                models.CharField(
                    choices=[("requested", "Requested"), ("granted", "Granted"), ("revoked", "Revoked")],
                    default="requested",
                    max_length=10,
                ),
            ),
            ("requested_at", models.DateTimeField(default=django.utils.timezone.now)),
            ("checked_by", models.CharField(blank=True, max_length=100)),
            ("method", models.CharField(blank=True, max_length=300)),
            ("checked_on", models.DateField(null=True)),
            ("revoked_at", models.DateTimeField(null=True)),
            ("revoked_reason", models.CharField(blank=True, max_length=300)),
            (
                "agency",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="authorities", to="worksheets.agency"
                ),
            ),
            (
                "agreement",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="+", to="worksheets.signeragreement"
                ),
            ),
            (
                "company",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="authorities", to="worksheets.company"
                ),
            ),
            (
                "user",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="authorities",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
        ],
        options={
            "constraints": [
                models.UniqueConstraint(
                    condition=models.Q(("status", "revoked"), _negated=True),
                    fields=("user", "company", "agency"),
                    name="one_live_authority",
                )
            ],
        },
    ),
    migrations.CreateModel(
        name="Batch",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            (
                "outcome",
                models.CharField(
                    choices=[
                        ("draft", "Draft"),
                        ("ready", "Ready to sign"),
                        ("submitted", "Submitted"),
                        ("returned", "Returned"),
                        ("approved", "Approved"),
                        ("rejected", "Rejected"),
                        ("withdrawn", "Withdrawn"),
                        ("rescinded", "Rescinded"),
                        ("superseded", "Superseded"),
                        ("discarded", "Discarded"),
                    ],
                    max_length=12,
                ),
            ),
            ("permit_number", models.CharField(blank=True, max_length=40)),
            ("notations", models.TextField(blank=True)),
            ("reason", models.TextField(blank=True)),
            ("chosen", models.JSONField()),
            ("decided", models.JSONField(default=list)),
            ("failures", models.JSONField(default=dict)),
            ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            (
                "facility",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="batches", to="worksheets.facility"
                ),
            ),
            (
                "user",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                ),
            ),
        ],
    ),
    migrations.CreateModel(
        name="Equipment",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("retired_at", models.DateTimeField(editable=False, null=True)),
            ("unit_id", models.CharField(max_length=40, verbose_name="unit ID")),
            ("name", models.CharField(max_length=120, verbose_name="description")),
            (
                "kind",
                models.CharField(choices=worksheets.catalog.kinds.kind_labels, max_length=30, verbose_name="type"),
            ),
            ("fuel", models.CharField(blank=True, choices=worksheets.catalog.equipment.fuel_labels, max_length=30)),
            ("other_fuels", models.JSONField(blank=True, default=list)),
            ("heat_input", worksheets.models.fields.ExactDecimal(blank=True, null=True)),
            ("power", worksheets.models.fields.ExactDecimal(blank=True, null=True)),
            ("count", models.PositiveIntegerField(default=1)),
            (
                "control",
                models.CharField(
                    blank=True,
                    choices=[
                        ("none", "None"),
                        ("low-nox", "Low NOx burners"),
                        ("low-nox-fgr", "Low NOx burners with flue gas recirculation"),
                    ],
                    max_length=20,
                    verbose_name="control equipment",
                ),
            ),
            (
                "burn",
                models.CharField(
                    blank=True,
                    choices=[
                        ("lean", "Four-stroke lean burn"),
                        ("rich", "Four-stroke rich burn"),
                        ("two-stroke", "Two-stroke"),
                    ],
                    max_length=10,
                    verbose_name="gas engine type",
                ),
            ),
            ("sulfur_percent", worksheets.models.fields.ExactDecimal(blank=True, null=True)),
            ("listed", models.JSONField(default=dict, editable=False)),
            (
                "facility",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="equipment", to="worksheets.facility"
                ),
            ),
            (
                "firing",
                models.CharField(
                    blank=True,
                    choices=[
                        ("spreader-stoker", "Spreader stoker"),
                        ("other", "Another way, such as pulverized coal or a fluidized bed"),
                    ],
                    max_length=20,
                ),
            ),
            ("fuel_only", models.CharField(blank=True, max_length=300)),
            ("kilowatts", worksheets.models.fields.ExactDecimal(blank=True, null=True)),
            ("listed_as", models.CharField(blank=True, max_length=120)),
            ("no_emissions", models.CharField(blank=True, max_length=300)),
            ("retired_reason", models.CharField(blank=True, max_length=300)),
            ("sulfur_by_fuel", models.JSONField(blank=True, default=dict)),
            ("sulfur_grains", worksheets.models.fields.ExactDecimal(blank=True, null=True)),
            ("fuel_name", models.CharField(blank=True, max_length=60, verbose_name="name of the other fuel")),
            ("left_out", models.JSONField(blank=True, default=dict)),
            ("members", models.JSONField(blank=True, default=dict)),
            ("open_question", models.TextField(blank=True)),
            ("follows_worksheet", models.BooleanField(default=False)),
            ("list_notes", models.JSONField(default=dict, editable=False)),
            ("efficiency_is_assumed", models.BooleanField(default=False)),
            ("installed", models.CharField(blank=True, max_length=10)),
            ("made", models.CharField(blank=True, max_length=10)),
            ("rule_answers", models.JSONField(blank=True, default=dict)),
        ],
        options={
            "ordering": ["pk"],
            "constraints": [models.UniqueConstraint(fields=("facility", "unit_id"), name="one_unit_id_per_facility")],
        },
    ),
    migrations.CreateModel(
        name="EquipmentList",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("name", models.CharField(max_length=100)),
            ("sheets", models.TextField()),
            ("choices", models.JSONField(default=dict)),
            ("uploaded_at", models.DateTimeField(default=django.utils.timezone.now)),
            ("outcome", models.TextField(blank=True)),
            (
                "facility",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="lists", to="worksheets.facility"
                ),
            ),
            ("is_partly_imported", models.BooleanField(default=False)),
        ],
    ),
    migrations.CreateModel(
        name="Job",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("kind", models.CharField(max_length=20)),
            ("options", models.JSONField(default=dict)),
            (
                "state",
                models.CharField(
                    choices=[
                        ("waiting", "Waiting"),
                        ("running", "Running"),
                        ("done", "Done"),
                        ("failed", "Failed"),
                    ],
                    db_index=True,
                    default="waiting",
                    max_length=10,
                ),
            ),
            ("attempt", models.PositiveSmallIntegerField(default=0)),
            ("heard_at", models.DateTimeField(default=django.utils.timezone.now)),
            ("step", models.CharField(blank=True, max_length=100)),
            ("done", models.PositiveIntegerField(default=0)),
            ("total", models.PositiveIntegerField(default=0)),
            ("message", models.TextField(blank=True)),
            ("filename", models.CharField(blank=True, max_length=200)),
            ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            (
                "facility",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.CASCADE, related_name="jobs", to="worksheets.facility"
                ),
            ),
            (
                "user",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.CASCADE, related_name="jobs", to=settings.AUTH_USER_MODEL
                ),
            ),
            ("fingerprint", models.CharField(blank=True, default="", max_length=64)),
        ],
    ),
    migrations.CreateModel(
        name="FactorRow",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("position", models.PositiveIntegerField()),
            ("key", models.TextField()),
            ("label", models.TextField()),
            ("unit", models.TextField()),
            ("value", models.TextField(blank=True)),
            ("per_sulfur", models.TextField(blank=True)),
            ("reference", models.TextField(blank=True)),
            ("comment", models.TextField(blank=True)),
            ("epa_value", models.TextField(blank=True)),
            ("epa_unit", models.TextField(blank=True)),
            ("note", models.TextField(blank=True)),
            ("alternative", models.TextField(blank=True)),
            (
                "version",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.CASCADE,
                    related_name="rows",
                    to="worksheets.factortableversion",
                ),
            ),
        ],
        options={
            "ordering": ["position"],
            "constraints": [models.UniqueConstraint(fields=("version", "key"), name="one_row_per_key")],
        },
    ),
    migrations.CreateModel(
        name="PermitLimit",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("fuel", models.CharField(blank=True, max_length=30)),
            ("amount", worksheets.models.fields.ExactDecimal()),
            ("unit", models.CharField(max_length=10)),
            ("condition", models.CharField(max_length=120)),
            ("equipment", models.ManyToManyField(related_name="limits", to="worksheets.equipment")),
            (
                "facility",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="limits", to="worksheets.facility"
                ),
            ),
            ("pollutant", models.CharField(blank=True, max_length=80)),
            ("code", models.CharField(blank=True, max_length=80)),
            ("is_proposed", models.BooleanField(default=False)),
            ("process", models.CharField(blank=True, max_length=80)),
            ("process_number", models.PositiveIntegerField(default=1)),
        ],
        options={
            "ordering": ["pk"],
        },
    ),
    migrations.CreateModel(
        name="Worksheet",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("form_id", models.CharField(max_length=60)),
            ("fuel", models.CharField(max_length=30)),
            (
                "state",
                models.CharField(
                    choices=[
                        ("draft", "Draft"),
                        ("ready", "Ready to sign"),
                        ("submitted", "Submitted"),
                        ("returned", "Returned"),
                        ("approved", "Approved"),
                        ("rejected", "Rejected"),
                        ("withdrawn", "Withdrawn"),
                        ("rescinded", "Rescinded"),
                        ("superseded", "Superseded"),
                        ("discarded", "Discarded"),
                    ],
                    default="draft",
                    max_length=12,
                ),
            ),
            ("answers", models.JSONField(default=dict)),
            ("version", models.PositiveIntegerField(default=1)),
            ("edits", models.JSONField(default=dict)),
            ("listed", models.JSONField(default=dict)),
            ("factor_versions", models.JSONField(default=dict)),
            ("preparer", models.CharField(max_length=100, verbose_name="name of person completing form")),
            ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ("answered_at", models.DateTimeField(default=django.utils.timezone.now)),
            ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
            (
                "created_by",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                ),
            ),
            (
                "equipment",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="worksheets",
                    to="worksheets.equipment",
                ),
            ),
            (
                "handed_to",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
            ("part", models.PositiveSmallIntegerField(default=0)),
            ("returned_claims", models.JSONField(default=list)),
        ],
    ),
    migrations.CreateModel(
        name="JobPart",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("content", models.BinaryField()),
            (
                "job",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.CASCADE, related_name="parts", to="worksheets.job"
                ),
            ),
        ],
    ),
    migrations.CreateModel(
        name="Attachment",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("name", models.CharField(max_length=100)),
            (
                "kind",
                models.CharField(
                    choices=[
                        ("nameplate", "Nameplate photo"),
                        ("permit", "Permit page"),
                        ("test", "Test report"),
                        ("data-sheet", "Safety data sheet"),
                        ("other", "Something else"),
                    ],
                    max_length=12,
                ),
            ),
            ("media_type", models.CharField(max_length=30)),
            ("size", models.PositiveIntegerField()),
            ("removed", models.BooleanField(default=False)),
            (
                "blob",
                models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="worksheets.blob"),
            ),
            (
                "worksheet",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="attachments",
                    to="worksheets.worksheet",
                ),
            ),
        ],
        options={
            "ordering": ["pk"],
        },
    ),
    migrations.CreateModel(
        name="Event",
        fields=[
            ("number", models.PositiveBigIntegerField(primary_key=True, serialize=False)),
            ("at", models.DateTimeField()),
            ("action", models.CharField(max_length=40)),
            ("actor_name", models.CharField(blank=True, max_length=100)),
            ("data", models.TextField()),
            ("seal", models.CharField(max_length=64)),
            (
                "actor",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
            (
                "worksheet",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="events",
                    to="worksheets.worksheet",
                ),
            ),
        ],
        options={
            "ordering": ["number"],
            "indexes": [
                models.Index(condition=models.Q(("action", "site-restored")), fields=["number"], name="restores")
            ],
        },
    ),
    migrations.CreateModel(
        name="GuestEvent",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ("action", models.CharField(max_length=40)),
            ("detail", models.JSONField(default=dict)),
            (
                "worksheet",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.CASCADE,
                    related_name="guest_events",
                    to="worksheets.worksheet",
                ),
            ),
        ],
        options={
            "ordering": ["pk"],
        },
    ),
    migrations.CreateModel(
        name="Submission",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("number", models.PositiveIntegerField()),
            ("reference", models.CharField(max_length=30, unique=True)),
            ("signed_at", models.DateTimeField()),
            (
                "state",
                models.CharField(
                    choices=[
                        ("draft", "Draft"),
                        ("ready", "Ready to sign"),
                        ("submitted", "Submitted"),
                        ("returned", "Returned"),
                        ("approved", "Approved"),
                        ("rejected", "Rejected"),
                        ("withdrawn", "Withdrawn"),
                        ("rescinded", "Rescinded"),
                        ("superseded", "Superseded"),
                        ("discarded", "Discarded"),
                    ],
                    default="submitted",
                    max_length=12,
                ),
            ),
            ("disputed", models.BooleanField(default=False)),
            ("form_id", models.CharField(max_length=60)),
            ("company_name", models.CharField(max_length=120)),
            ("facility_name", models.CharField(max_length=120)),
            ("unit", models.CharField(max_length=170)),
            ("flags", models.PositiveSmallIntegerField(default=0)),
            ("search_text", models.TextField()),
            (
                "agency",
                models.ForeignKey(
                    db_index=False,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="submissions",
                    to="worksheets.agency",
                ),
            ),
            (
                "assignee",
                models.ForeignKey(
                    db_index=False,
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
            (
                "ceremony",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="submissions",
                    to="worksheets.ceremony",
                ),
            ),
            (
                "signer",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                ),
            ),
            (
                "worksheet",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="submissions",
                    to="worksheets.worksheet",
                ),
            ),
            (
                "facility",
                worksheets.models.fields.FacilityOfItsWorksheet(
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="submissions",
                    to="worksheets.facility",
                ),
            ),
            ("changed_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
            ("last_event", models.PositiveBigIntegerField(default=0)),
        ],
        options={
            "indexes": [
                models.Index(fields=["agency", "id"], name="queue_all"),
                models.Index(fields=["agency", "state", "id"], name="queue_state"),
                models.Index(fields=["agency", "form_id", "id"], name="queue_form"),
                models.Index(fields=["agency", "state", "form_id", "id"], name="queue_state_form"),
                models.Index(fields=["agency", "assignee", "id"], name="queue_assignee"),
                models.Index(fields=["agency", "state", "assignee", "id"], name="queue_state_assignee"),
                models.Index(fields=["agency", "company_name", "id"], name="queue_company"),
                models.Index(fields=["agency", "state", "company_name", "id"], name="queue_state_company"),
                models.Index(fields=["agency", "disputed", "id"], name="queue_disputed"),
                models.Index(fields=["agency", "state", "facility", "id"], name="queue_state_facility"),
                models.Index(fields=["last_event", "id"], name="changes"),
            ],
            "constraints": [models.UniqueConstraint(fields=("worksheet", "number"), name="one_of_each_revision")],
        },
    ),
    migrations.CreateModel(
        name="Comment",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("pin", models.CharField(max_length=120)),
            ("pin_label", models.CharField(max_length=200)),
            ("step", models.CharField(max_length=60)),
            ("text", models.TextField()),
            ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ("released", models.BooleanField(default=False)),
            (
                "author",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                ),
            ),
            (
                "submission",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="comments", to="worksheets.submission"
                ),
            ),
        ],
        options={
            "ordering": ["pk"],
        },
    ),
    migrations.CreateModel(
        name="CopyOfRecord",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            (
                "stage",
                models.CharField(
                    choices=[
                        ("signed", "Signed"),
                        ("approved", "Approved"),
                        ("corrected", "Corrected"),
                        ("rescinded", "Rescinded"),
                    ],
                    max_length=10,
                ),
            ),
            ("data", models.TextField()),
            ("sealed_at", models.DateTimeField()),
            (
                "pdf",
                models.OneToOneField(
                    on_delete=django.db.models.deletion.PROTECT, related_name="+", to="worksheets.blob"
                ),
            ),
            (
                "submission",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="copies", to="worksheets.submission"
                ),
            ),
            ("number", models.PositiveSmallIntegerField(default=0)),
        ],
        options={
            "ordering": ["pk"],
            "constraints": [models.UniqueConstraint(fields=("submission", "stage", "number"), name="one_of_each_copy")],
        },
    ),
    migrations.CreateModel(
        name="Correction",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("number", models.PositiveSmallIntegerField()),
            (
                "outcome",
                models.CharField(
                    choices=[
                        ("signed", "Signed"),
                        ("approved", "Approved"),
                        ("corrected", "Corrected"),
                        ("rescinded", "Rescinded"),
                    ],
                    max_length=10,
                ),
            ),
            ("by_name", models.CharField(max_length=100)),
            ("at", models.DateTimeField()),
            ("reason", models.TextField()),
            ("permit_number", models.CharField(blank=True, max_length=40)),
            ("notations", models.TextField(blank=True)),
            (
                "by",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                ),
            ),
            (
                "submission",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="corrections",
                    to="worksheets.submission",
                ),
            ),
        ],
        options={
            "ordering": ["number"],
            "constraints": [models.UniqueConstraint(fields=("submission", "number"), name="one_of_each_correction")],
        },
    ),
    migrations.CreateModel(
        name="Decision",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            (
                "outcome",
                models.CharField(
                    choices=[
                        ("draft", "Draft"),
                        ("ready", "Ready to sign"),
                        ("submitted", "Submitted"),
                        ("returned", "Returned"),
                        ("approved", "Approved"),
                        ("rejected", "Rejected"),
                        ("withdrawn", "Withdrawn"),
                        ("rescinded", "Rescinded"),
                        ("superseded", "Superseded"),
                        ("discarded", "Discarded"),
                    ],
                    max_length=12,
                ),
            ),
            ("by_name", models.CharField(max_length=100)),
            ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ("reason", models.TextField(blank=True)),
            ("permit_number", models.CharField(blank=True, max_length=40)),
            ("notations", models.TextField(blank=True)),
            (
                "by",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                ),
            ),
            (
                "submission",
                models.OneToOneField(
                    on_delete=django.db.models.deletion.PROTECT, related_name="decision", to="worksheets.submission"
                ),
            ),
        ],
    ),
    migrations.CreateModel(
        name="Dispute",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("reason", models.TextField()),
            ("at", models.DateTimeField(default=django.utils.timezone.now)),
            (
                "by",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                ),
            ),
            (
                "submission",
                models.OneToOneField(
                    on_delete=django.db.models.deletion.PROTECT, related_name="dispute", to="worksheets.submission"
                ),
            ),
        ],
    ),
    migrations.CreateModel(
        name="Opening",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            (
                "submission",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="openings", to="worksheets.submission"
                ),
            ),
            (
                "user",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                ),
            ),
        ],
        options={
            "constraints": [models.UniqueConstraint(fields=("submission", "user"), name="one_opening_each")],
        },
    ),
    migrations.CreateModel(
        name="OutboxMessage",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("message_id", models.UUIDField(default=uuid.uuid4)),
            ("to", models.EmailField(max_length=254)),
            ("subject", models.TextField()),
            ("body", models.TextField()),
            ("holds_secret", models.BooleanField(default=False)),
            ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ("due_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now, null=True)),
            ("sent_at", models.DateTimeField(null=True)),
            ("attempts", models.PositiveIntegerField(default=0)),
            ("last_error", models.TextField(blank=True)),
            (
                "receipt_for",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="receipts",
                    to="worksheets.submission",
                ),
            ),
            (
                "batch",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="mail",
                    to="worksheets.batch",
                ),
            ),
        ],
        options={
            "indexes": [
                models.Index(condition=models.Q(("due_at", None), ("sent_at", None)), fields=["to"], name="undelivered")
            ],
        },
    ),
    migrations.CreateModel(
        name="SearchTerm",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("term", models.CharField(max_length=40)),
            (
                "agency",
                models.ForeignKey(
                    db_index=False,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to="worksheets.agency",
                ),
            ),
            (
                "submission",
                models.ForeignKey(
                    db_index=False,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to="worksheets.submission",
                ),
            ),
        ],
        options={
            "indexes": [models.Index(fields=["agency", "term", "submission"], name="search_term")],
        },
    ),
    migrations.CreateModel(
        name="SignedAttachment",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            (
                "attachment",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="signings", to="worksheets.attachment"
                ),
            ),
            (
                "submission",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="signed_attachments",
                    to="worksheets.submission",
                ),
            ),
        ],
    ),
]


class CreateModels(migrations.SeparateDatabaseAndState):
    """Creates the models together. After each one by itself, Django would build every related model's class again."""

    def __init__(self, state_operations: Any) -> None:
        super().__init__(state_operations=state_operations)

    def state_forwards(self, app_label: str, state: Any) -> None:
        vars(state).pop("apps", None)  # the classes, which are then built once, when they are next wanted
        super().state_forwards(app_label, state)

    def database_forwards(self, app_label: str, schema_editor: Any, from_state: Any, to_state: Any) -> None:
        for model in to_state.apps.get_app_config(app_label).get_models():
            schema_editor.create_model(model)


def create_cache_table(apps: Any, schema_editor: Any) -> None:
    call_command("createcachetable", verbosity=0)


class Migration(migrations.Migration):
    replaces = [
        ("worksheets", "0001_initial"),
        ("worksheets", "0002_cache_table"),
        ("worksheets", "0003_undelivered_mail"),
        ("worksheets", "0004_limits_and_facts"),
        ("worksheets", "0005_other_fuels"),
        ("worksheets", "0006_what_is_left_out"),
        ("worksheets", "0007_products"),
        ("worksheets", "0008_open_questions"),
        ("worksheets", "0009_visitors_and_counties"),
        ("worksheets", "0010_territories"),
        ("worksheets", "0011_facilities_under_review"),
        ("worksheets", "0012_facility_of_each_submission"),
        ("worksheets", "0013_every_submission_has_a_facility"),
        ("worksheets", "0014_sign_in"),
        ("worksheets", "0015_jobs_and_stamps"),
        ("worksheets", "0016_tokens_and_changes"),
        ("worksheets", "0017_last_change_of_each_submission"),
        ("worksheets", "0018_index_of_restores"),
        ("worksheets", "0019_fingerprint_of_each_file"),
        ("worksheets", "0020_notes_from_a_list"),
        ("worksheets", "0021_caps_and_complete_equipment"),
        ("worksheets", "0022_data_sheet_attachments"),
        ("worksheets", "0023_factor_sheets"),
        ("worksheets", "0024_answers_for_the_rules"),
        ("worksheets", "0025_proposed_conditions"),
    ]

    initial = True

    dependencies = []

    operations = [CreateModels(MODELS), migrations.RunPython(create_cache_table, migrations.RunPython.noop)]
