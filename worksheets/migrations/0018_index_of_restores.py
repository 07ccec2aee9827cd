from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("worksheets", "0017_last_change_of_each_submission"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="event",
            index=models.Index(condition=models.Q(("action", "site-restored")), fields=["number"], name="restores"),
        ),
    ]
