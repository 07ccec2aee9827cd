from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("worksheets", "0018_index_of_restores"),
    ]

    operations = [
        migrations.AddField(
            model_name="job",
            name="fingerprint",
            field=models.CharField(blank=True, default="", max_length=64),
        ),
    ]
