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
        parser.add_argument("file", type=Path, metavar="FILE.pdf", help="a signed or approved PDF")

    def run(self, **options: Any) -> None:
        record = verification.verify(read_file(options["file"], verification.LARGEST_PDF))
        status = ", ".join(_what_happened_since(record)) or "current"
        self.stdout.write("\n".join([*_signature_lines(record), *_approval_lines(record), f"Status: {status}"]))


def _signature_lines(record: verification.Verified) -> list[str]:
    signature = record.signature
    return [
        f"Unaltered record {record.reference} of this site.",
        f"Worksheet: {record.title}, for {record.company}, to {record.agency}",
        f"Signed by {signature['name']}, {signature['title']}, on {moment(signature['signed_at'], record.time_zone)}",
    ]


def _approval_lines(record: verification.Verified) -> list[str]:
    lines = []
    if approval := record.approval:
        when = moment(approval["approved_at"], record.time_zone)
        if approval.get("is_rescinded"):
            lines.append(f"Approval rescinded by {approval['name']} on {when}")
        else:
            lines.append(f"Approved by {approval['name']} on {when}, for permit {approval['permit_number']}")
    for correction in record.corrections:
        when = moment(correction.at, record.time_zone)
        permit = f", to permit {correction.permit_number}" if correction.permit_number else ""
        lines.append(f"Approval {correction.outcome} by {correction.by_name} on {when}{permit}: {correction.reason}")
    return lines


def _what_happened_since(record: verification.Verified) -> list[str]:
    happened = [name for name in ("superseded", "withdrawn", "disputed") if getattr(record, name)]
    happened += [correction.outcome for correction in record.corrections]
    if record.state in Submission.SENT_BACK:
        happened.append(record.state)
    if record.is_out_of_date:
        happened.append("out of date")
    return list(dict.fromkeys(happened))
