from typing import Any

from worksheets.errors import Refusal
from worksheets.management.base import SiteCommand
from worksheets.models import CopyOfRecord, Event
from worksheets.services.core.transactions import snapshot
from worksheets.services.records import audit


class Command(SiteCommand):
    help = "Check the event log's chain, every copy of record, every attachment, and what agencies have published."

    def run(self, **options: Any) -> None:
        with snapshot():
            faults, last, copies = list(audit.record_faults()), Event.objects.last(), CopyOfRecord.objects.count()
        if faults or last is None:
            raise Refusal("\n".join(["The records are not in order.", *(faults or ["The log is empty."])]))
        self.stdout.write(f"All in order: {copies} copies of record.")
        self.stdout.write(f"The log ends at event {last.number}, seal {last.seal}.")
