from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("worksheets", "0005_other_fuels"),
    ]

    operations = [
        migrations.AddField(
            model_name="equipment",
            name="left_out",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="worksheet",
            name="returned_claims",
            field=models.JSONField(default=list),
        ),
    ]
