"""Each submission that an earlier release stored gets the number and time of its last change, from the log."""

import json
from datetime import timedelta
from typing import Any

from django.db import migrations, models


def fill_in(apps: Any, _schema_editor: Any) -> None:
    submissions = apps.get_model("worksheets", "Submission").objects
    events = (
        apps.get_model("worksheets", "Event").objects.filter(data__contains='"reference"').exclude(action="assigned")
    )
    last_changes, time = {}, None
    for number, at, data in events.order_by("number").values_list("number", "at", "data").iterator():
        if reference := json.loads(data).get("reference"):
            time = max(at, time + timedelta(microseconds=1)) if time else at  # the clock may have stepped back
            last_changes[reference] = (number, time)
    submissions.update(changed_at=models.F("signed_at"))
    for reference, (number, time) in last_changes.items():
        submissions.filter(reference=reference).update(last_event=number, changed_at=time)


class Migration(migrations.Migration):
    dependencies = [("worksheets", "0016_tokens_and_changes")]
    operations = [migrations.RunPython(fill_in)]
