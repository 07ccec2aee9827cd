from typing import Any

from django.db import migrations, models


def mark_certified_facilities(apps: Any, schema_editor: Any) -> None:
    """Whoever certified a summary has already said that it lists all of the equipment."""
    certified = apps.get_model("worksheets", "Submission").objects.filter(worksheet=None).values("facility")
    apps.get_model("worksheets", "Facility").objects.filter(pk__in=certified).update(equipment_is_complete=True)


class Migration(migrations.Migration):
    dependencies = [("worksheets", "0020_notes_from_a_list")]

    operations = [
        migrations.AddField("equipment", "efficiency_is_assumed", models.BooleanField(default=False)),
        migrations.AddField("facility", "equipment_is_complete", models.BooleanField(default=False)),
        migrations.AddField("permitlimit", "pollutant", models.CharField(blank=True, max_length=80)),
        migrations.RunPython(mark_certified_facilities, migrations.RunPython.noop),
    ]
