from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from worksheets.documents.filters import moment
from worksheets.management.base import SiteCommand, read_file
from worksheets.models import Submission
from worksheets.services.records import verification


class Command(SiteCommand):
    help = "Exit 0 only if the file is an unaltered record sealed by this site; say who signed what, and when."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE.pdf")

    def run(self, **options: Any) -> None:
        record = verification.verify(read_file(options["file"], verification.LARGEST_PDF))
        signature, approval, zone = record.signature, record.approval, record.time_zone
        lines = [
            f"Unaltered record {record.reference} of this site.",
            f"Worksheet: {record.title}, for {record.company}, to {record.agency}",
            f"Signed by {signature['name']}, {signature['title']}, on {moment(signature['signed_at'], zone)}",
        ]
        if approval:
            when = moment(approval["approved_at"], zone)
            approved = f"Approved by {approval['name']} on {when}, for permit {approval['permit_number']}"
            lines.append(
                f"Approval rescinded by {approval['name']} on {when}" if approval.get("is_rescinded") else approved
            )
        for each in record.corrections:
            permit = f", to permit {each.permit_number}" * bool(each.permit_number)
            lines.append(f"Approval {each.outcome} by {each.by_name} on {moment(each.at, zone)}{permit}: {each.reason}")
        since = [name for name in ("superseded", "withdrawn", "disputed") if getattr(record, name)]
        sent_back = [record.state] * (record.state in Submission.SENT_BACK)
        since += dict.fromkeys([*(each.outcome for each in record.corrections), *sent_back])
        since += ["out of date"] * record.is_out_of_date
        self.stdout.write("\n".join([*lines, f"Status: {', '.join(since) or 'current'}"]))
