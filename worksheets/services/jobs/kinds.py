"""Each kind of long work. A request does it on the spot when it is short."""

import io
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, Any

from django.db.models.functions import Length
from django.utils.text import slugify

from worksheets.documents.excel import workbook
from worksheets.documents.pdf import packet, rendering
from worksheets.errors import Refusal
from worksheets.models import CopyOfRecord, Facility, User, Worksheet
from worksheets.services.core import access
from worksheets.services.core.chunked_writes import ProgressCallback
from worksheets.services.drafts import filling
from worksheets.services.facility import bulk_answers, printing, rule_answers, summaries
from worksheets.services.records import copies
from worksheets.services.signing import bulk_signing
from worksheets.services.uploads import importing, plant_file_export

_COUNTING = "Adding up the units"
_LONG_LIST = 40_000  # characters, which is some hundreds of rows


@dataclass(frozen=True)
class Work:
    """What a job was asked to do. `step` announces a new step, and returns the callback for its progress."""

    user: User
    facility: Facility
    options: dict[str, Any]
    step: Callable[[str], ProgressCallback | None] = lambda name: None


@dataclass(frozen=True)
class Outcome:
    message: str = ""
    filename: str = ""
    file: IO[bytes] | None = None


@dataclass(frozen=True)
class Kind:
    title: str
    do: Callable[[Work], Outcome]
    is_long: Callable[[Work], bool]  # whether it could take two seconds
    media_type: str = ""  # of its file, if it makes one
    is_a_preview: bool = False  # made on the spot, its file opens in the browser


def _file(work: Work, ending: str, content: bytes | IO[bytes]) -> Outcome:
    name = f"{slugify(work.facility.name) or 'facility'}-{ending}"
    return Outcome(filename=name, file=io.BytesIO(content) if isinstance(content, bytes) else content)


def _summary_pdf(work: Work) -> Outcome:
    summary = summaries.facility_summary(work.facility, progress=work.step(_COUNTING))
    work.step("Laying out the pages")
    requirements = rule_answers.requirements_of(work.facility, summary)
    pdf = packet.facility_pdf(summary, requirements, **printing.summary_heading(work.facility))
    return _file(work, "potential-to-emit.pdf", pdf)


def _workbook(work: Work) -> Outcome:
    summary = summaries.facility_summary(work.facility, progress=work.step(_COUNTING))
    title = printing.summary_heading(work.facility)["title"]
    content = workbook.facility_workbook(summary, title, progress=work.step("Writing each unit's formulas"))
    return _file(work, "potential-to-emit.xlsx", content)


def _plant_file(work: Work) -> Outcome:
    return _file(
        work, "plant.json", plant_file_export.plant_file_of(work.facility, work.step("Writing each unit")).encode()
    )


def _packet(work: Work) -> Outcome:
    summaries.facility_summary(work.facility, progress=work.step(_COUNTING))
    volume = work.options["volume"]
    pdf = printing.facility_packet(work.user, work.facility, volume, work.step("Laying out each worksheet"))
    return _file(work, f"packet-{volume}.pdf" if volume > 1 else "packet.pdf", pdf)


def _draft_pdf(work: Work) -> Outcome:
    worksheet = _worksheet_of(work)
    work.step("Laying out the pages")
    pdf = rendering.render_form(filling.draft_content(worksheet, filling.fill_worksheet(worksheet))).pdf
    return Outcome(filename=f"DRAFT-{worksheet.form_id}-{worksheet.pk}.pdf", file=io.BytesIO(pdf))


def _pdf_to_sign(work: Work) -> Outcome:
    worksheet = _worksheet_of(work)
    work.step("Laying out the pages")
    pdf = printing.worksheet_pdf(work.user, worksheet)
    name = f"{slugify(worksheet.equipment.unit_id)}-{worksheet.form_id}-to-sign.pdf"
    return Outcome(filename=name, file=io.BytesIO(pdf))


def _worksheet_of(work: Work) -> Worksheet:
    worksheet = access.worksheets(work.user).filter(pk=work.options["worksheet"]).first()
    if worksheet is None:
        raise Refusal("This worksheet has been discarded.")
    return worksheet


def _records(work: Work) -> Outcome:
    stored = CopyOfRecord.objects.filter(submission__facility=work.facility)
    total = stored.count()
    progress = work.step("Adding each record")
    file = tempfile.TemporaryFile()  # noqa: SIM115 (whoever takes the outcome closes it)
    with zipfile.ZipFile(file, "w") as archive:
        for done, (name, content) in enumerate(copies.exported_files(stored), 1):
            archive.writestr(name, content)
            if progress:
                progress(min(done, total), total)
    file.seek(0)
    return _file(work, "records.zip", file)


def _import(work: Work) -> Outcome:
    uploaded = work.facility.lists.filter(pk=work.options["list"]).first()
    if uploaded is None:
        raise Refusal(importing.CANCELLED)
    progress = work.step("Reading the list and saving each unit")
    return Outcome(importing.import_upload(work.user, uploaded, work.options["shown"], progress))


def _hand_over(work: Work) -> Outcome:
    signer = User.objects.get(pk=work.options["signer"])
    count = bulk_signing.hand_over_all(
        work.user, work.facility, signer, work.step("Checking and sending each worksheet")
    )
    return Outcome(f"{count} more worksheet{'s are' if count != 1 else ' is'} with {signer} to sign.")


def _answer_for_all(work: Work) -> Outcome:
    lacking = bulk_answers.missing_answers_in(summaries.facility_summary(work.facility, progress=work.step(_COUNTING)))
    bulk_answers.answer_for_all(work.user, work.facility, lacking, work.options, work.step("Filling in each draft"))
    return Outcome()


def _has_more_units_than(units: int) -> Callable[[Work], bool]:
    return lambda work: work.facility.equipment.count() > units


def _is_a_long_list(work: Work) -> bool:
    return (
        work.facility.lists.alias(size=Length("sheets")).filter(pk=work.options["list"], size__gt=_LONG_LIST).exists()
    )


def _has_many_records(work: Work) -> bool:
    return work.facility.submissions.count() > 100


KINDS = {
    "summary": Kind("The summary PDF", _summary_pdf, _has_more_units_than(80), "application/pdf"),
    "workbook": Kind("The Excel workbook", _workbook, _has_more_units_than(300), workbook.MEDIA_TYPE),
    "plant-file": Kind("The plant file", _plant_file, _has_more_units_than(1_000), "application/json"),
    "packet": Kind("The packet", _packet, _has_more_units_than(5), "application/pdf"),
    # These two become jobs only when a visitor's turns out to be over its time budget.
    "draft": Kind("The draft PDF", _draft_pdf, lambda work: False, "application/pdf", is_a_preview=True),
    "to-sign": Kind("The PDF to sign", _pdf_to_sign, lambda work: False, "application/pdf"),
    "records": Kind("The ZIP of signed records", _records, _has_many_records, "application/zip"),
    "import": Kind("The import", _import, _is_a_long_list),
    "hand-over": Kind("Sending worksheets to the signer", _hand_over, _has_more_units_than(200)),
    "for-all": Kind("One answer for all the forms", _answer_for_all, _has_more_units_than(200)),
}
