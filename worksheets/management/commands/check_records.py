from typing import Any

from worksheets.errors import Refusal
from worksheets.management.base import SiteCommand
from worksheets.models import CopyOfRecord, Event
from worksheets.services import records


class Command(SiteCommand):
    help = "Check the event log's chain, every copy of record, every attachment and every published factor table."

    def run(self, **options: Any) -> None:
        if faults := list(records.faults()):
            raise Refusal("\n".join([f"{len(faults)} found wrong:", *faults]))
        self.stdout.write(
            f"All in order: {Event.objects.count()} events, {CopyOfRecord.objects.count()} copies of record."
        )
        if last := Event.objects.last():
            self.stdout.write(f"The log ends at event {last.number}, seal {last.seal}.")
