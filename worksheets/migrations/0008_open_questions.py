from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("worksheets", "0007_products"),
    ]

    operations = [
        migrations.AddField(
            model_name="equipment",
            name="members",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="equipment",
            name="open_question",
            field=models.TextField(blank=True),
        ),
    ]
