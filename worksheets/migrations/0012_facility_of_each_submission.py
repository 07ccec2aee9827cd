"""Each submission that an earlier release stored gets its worksheet's facility."""

from typing import Any

from django.db import migrations, models


def fill_in(apps: Any, _schema_editor: Any) -> None:
    worksheet = apps.get_model("worksheets", "Worksheet").objects.filter(pk=models.OuterRef("worksheet"))
    facility = models.Subquery(worksheet.values("equipment__facility"))
    apps.get_model("worksheets", "Submission").objects.update(facility=facility)


class Migration(migrations.Migration):
    dependencies = [("worksheets", "0011_facilities_under_review")]
    operations = [migrations.RunPython(fill_in)]
