from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("worksheets", "0019_fingerprint_of_each_file"),
    ]

    operations = [
        migrations.AddField(
            model_name="equipment",
            name="list_notes",
            field=models.JSONField(default=dict, editable=False),
        ),
    ]
