from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("worksheets", "0023_factor_sheets"),
    ]

    operations = [
        migrations.AddField(
            model_name="equipment",
            name="installed",
            field=models.CharField(blank=True, max_length=10),
        ),
        migrations.AddField(
            model_name="equipment",
            name="made",
            field=models.CharField(blank=True, max_length=10),
        ),
        migrations.AddField(
            model_name="equipment",
            name="rule_answers",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="facility",
            name="rule_answers",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="facility",
            name="sector",
            field=models.CharField(blank=True, max_length=20),
        ),
    ]
