import re
from typing import Any

import django.db.models.deletion
from django.db import migrations, models

RECEIPT = "Receipt: you signed "


def scrub_errors(apps: Any, schema_editor: Any) -> None:
    """An error was stored whole, and could hold the mail server's password. Only its class is kept."""
    if schema_editor.connection.vendor == "sqlite":
        schema_editor.execute("PRAGMA secure_delete = ON")  # or the old text stays in the file's free space
    messages = apps.get_model("worksheets", "OutboxMessage").objects
    for pk, error in messages.exclude(last_error="").values_list("pk", "last_error"):
        named = re.match(r"\w+(?=\()", error)
        messages.filter(pk=pk).update(last_error=named[0] if named else "Error")


def link_unsent_receipts(apps: Any, schema_editor: Any) -> None:
    messages = apps.get_model("worksheets", "OutboxMessage").objects
    submissions = apps.get_model("worksheets", "Submission").objects
    for pk, subject in messages.filter(sent_at=None, subject__startswith=RECEIPT).values_list("pk", "subject"):
        messages.filter(pk=pk).update(receipt_for=submissions.filter(reference=subject.removeprefix(RECEIPT)).first())


class Migration(migrations.Migration):
    dependencies = [("worksheets", "0002_cache_table")]
    operations = [
        migrations.RunPython(scrub_errors, migrations.RunPython.noop),
        migrations.AddField(
            model_name="outboxmessage",
            name="receipt_for",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="receipts",
                to="worksheets.submission",
            ),
        ),
        migrations.AddIndex(
            model_name="outboxmessage",
            index=models.Index(
                condition=models.Q(("due_at", None), ("sent_at", None)), fields=["to"], name="undelivered"
            ),
        ),
        migrations.RunPython(link_unsent_receipts, migrations.RunPython.noop),
    ]
