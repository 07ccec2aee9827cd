import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import worksheets.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("worksheets", "0010_territories"),
    ]

    operations = [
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
            ],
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
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="Opening",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
        ),
        migrations.RemoveConstraint(
            model_name="copyofrecord",
            name="one_copy_per_stage",
        ),
        migrations.AddField(
            model_name="agency",
            name="thresholds",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="copyofrecord",
            name="number",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="submission",
            name="facility",
            field=worksheets.models.fields.FacilityOfItsWorksheet(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="submissions",
                to="worksheets.facility",
            ),
        ),
        migrations.AlterField(
            model_name="copyofrecord",
            name="stage",
            field=models.CharField(
                choices=[
                    ("signed", "Signed"),
                    ("approved", "Approved"),
                    ("corrected", "Corrected"),
                    ("rescinded", "Rescinded"),
                ],
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="decision",
            name="outcome",
            field=models.CharField(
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
        migrations.AlterField(
            model_name="submission",
            name="state",
            field=models.CharField(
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
        migrations.AlterField(
            model_name="submission",
            name="worksheet",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="submissions",
                to="worksheets.worksheet",
            ),
        ),
        migrations.AlterField(
            model_name="worksheet",
            name="state",
            field=models.CharField(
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
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(fields=["agency", "state", "facility", "id"], name="queue_state_facility"),
        ),
        migrations.AddConstraint(
            model_name="copyofrecord",
            constraint=models.UniqueConstraint(fields=("submission", "stage", "number"), name="one_of_each_copy"),
        ),
        migrations.AddField(
            model_name="batch",
            name="facility",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="batches", to="worksheets.facility"
            ),
        ),
        migrations.AddField(
            model_name="batch",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="outboxmessage",
            name="batch",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="mail", to="worksheets.batch"
            ),
        ),
        migrations.AddField(
            model_name="correction",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="correction",
            name="submission",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="corrections", to="worksheets.submission"
            ),
        ),
        migrations.AddField(
            model_name="opening",
            name="submission",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="openings", to="worksheets.submission"
            ),
        ),
        migrations.AddField(
            model_name="opening",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddConstraint(
            model_name="correction",
            constraint=models.UniqueConstraint(fields=("submission", "number"), name="one_of_each_correction"),
        ),
        migrations.AddConstraint(
            model_name="opening",
            constraint=models.UniqueConstraint(fields=("submission", "user"), name="one_opening_each"),
        ),
    ]
