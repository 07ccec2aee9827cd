import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("worksheets", "0008_open_questions"),
    ]

    operations = [
        migrations.CreateModel(
            name="Page",
            fields=[
                ("name", models.SlugField(primary_key=True, serialize=False)),
                ("text", models.TextField()),
            ],
        ),
        migrations.AddField(
            model_name="agency",
            name="territory",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="equipment",
            name="follows_worksheet",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="facility",
            name="agency_name",
            field=models.CharField(blank=True, max_length=200, verbose_name="name of the agency"),
        ),
        migrations.AddField(
            model_name="facility",
            name="county",
            field=models.CharField(blank=True, max_length=5),
        ),
        migrations.AddField(
            model_name="facility",
            name="thresholds",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="user",
            name="guest_until",
            field=models.DateTimeField(blank=True, db_index=True, null=True),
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
    ]
