"""The agencies that an earlier release loaded get their territories, which loading never changes."""

from typing import Any

from django.db import migrations

TERRITORIES = {"michigan": ["MI"], "san-diego": ["06073"], "chattanooga": ["47065"]}


def set_territories(apps: Any, _schema_editor: Any) -> None:
    for agency, territory in TERRITORIES.items():
        apps.get_model("worksheets", "Agency").objects.filter(pk=agency).update(territory=territory)


class Migration(migrations.Migration):
    dependencies = [("worksheets", "0009_visitors_and_counties")]
    operations = [migrations.RunPython(set_territories)]
