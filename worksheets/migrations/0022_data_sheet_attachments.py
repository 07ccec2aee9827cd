from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("worksheets", "0021_caps_and_complete_equipment"),
    ]

    operations = [
        migrations.AlterField(
            model_name="attachment",
            name="kind",
            field=models.CharField(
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
    ]
