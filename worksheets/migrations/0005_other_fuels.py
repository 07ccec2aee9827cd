from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("worksheets", "0004_limits_and_facts"),
    ]

    operations = [
        migrations.AddField(
            model_name="equipment",
            name="fuel_name",
            field=models.CharField(blank=True, max_length=60, verbose_name="name of the other fuel"),
        ),
        migrations.AlterField(
            model_name="equipment",
            name="burn",
            field=models.CharField(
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
    ]
