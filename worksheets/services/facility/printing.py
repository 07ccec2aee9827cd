"""A worksheet, or a facility's packet, for signing by hand. Each worksheet's history says that it was printed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db.models import F

from worksheets.documents.content import Content, digest
from worksheets.documents.pdf.packet import packet_pdf
from worksheets.documents.pdf.rendering import render_to_sign
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.summary import Summary
from worksheets.models import Facility, Submission, User, Worksheet
from worksheets.services.companies import saving
from worksheets.services.core import access, chunked_writes, events
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import editing, workflow
from worksheets.services.facility import summaries

MOST_IN_A_PACKET = 250  # a larger facility prints in volumes
_CHANGED = "The packet has changed since the page was shown. Open it again."


@dataclass(frozen=True)
class Names:
    """What a visitor's papers lack until they print."""

    company: str = ""
    facility: str = ""
    preparer: str = ""


def give_names(user: User, facility: Facility, names: Names) -> None:
    """Only where there is none yet."""
    with writing():
        access.require_member(user, facility.company)
        facility.refresh_from_db()
        if names.company and not facility.company.name:
            facility.company.name = names.company
            saving.save_company(user, facility.company)
        if names.facility and not facility.name:
            facility.name = names.facility
            saving.save_facility(user, facility)
        if names.preparer and user.is_guest:
            user.name = names.preparer
            user.save(update_fields=["name"])
            unnamed = Worksheet.objects.filter(created_by=user, preparer="")
            unnamed.update(preparer=names.preparer, version=F("version") + 1)


def worksheet_pdf(user: User, worksheet: Worksheet) -> bytes:
    workflow.reread(user, worksheet)
    workflow.require_editable(worksheet)
    sheet = editing.fill(worksheet)
    if sheet.errors:
        raise Refusal(f"This worksheet is not complete. {next(iter(sheet.errors.values()))}")
    content = _addressed(worksheet, editing.content(worksheet, sheet))
    pdf = render_to_sign(content).pdf
    _record(user, "printed", [(worksheet, content)])
    return pdf


def _addressed(worksheet: Worksheet, content: Content) -> Content:
    agency = worksheet.agency
    contacts = {"phone": agency.phone, "email": agency.email, "website": agency.website}
    return {**content, "agency": {**content["agency"], **contacts}}


@dataclass
class Packet:
    summary: Summary
    enclosed: list[tuple[str, CountedWorksheet]] = field(default_factory=list)  # a unit, and one of its worksheets
    left_out: list[tuple[str, str]] = field(default_factory=list)  # a unit, and what it lacks

    @property
    def volumes(self) -> range:
        return range(1, max(len(self.enclosed) - 1, 0) // MOST_IN_A_PACKET + 2)


def packet_of(user: User, facility: Facility) -> Packet:
    """The worksheets that the summary counts, and no others."""
    access.require_member(user, facility.company)
    packet = Packet(summaries.summary(facility))
    standing = facility.submissions.filter(state__in=Submission.STANDING).order_by("pk")
    is_disputed = dict(standing.values_list("worksheet", "disputed"))  # of each one's newest
    for entry in packet.summary.entries:
        for share in entry.shares:
            filing = share.filing
            if filing.worksheet_id is None or filing.form is None:
                packet.left_out.append((entry.id, "It has no worksheet that counts."))
            elif filing.is_draft and not share.is_complete:
                packet.left_out.append((entry.id, f"Its worksheet is unfinished: {filing.form.title}."))
            elif not filing.is_draft and is_disputed.get(filing.worksheet_id):
                packet.left_out.append((entry.id, f"The signature on its worksheet is disputed: {filing.form.title}."))
            else:
                packet.enclosed.append((entry.id, filing))
    return packet


def facility_packet(
    user: User, facility: Facility, volume: int = 1, progress: chunked_writes.ProgressCallback | None = None
) -> bytes:
    packet = packet_of(user, facility)
    if volume not in packet.volumes:
        raise Refusal(_CHANGED)
    printed, elsewhere = [], []
    for place, (unit_id, filing) in enumerate(packet.enclosed):
        if (its_volume := place // MOST_IN_A_PACKET + 1) != volume:
            elsewhere.append((unit_id, f"It is in volume {its_volume}."))
            continue
        worksheet = access.worksheets(user).filter(pk=filing.worksheet_id or 0).first()
        if worksheet is None or (filing.is_draft and worksheet.answers != filing.answers):
            raise Refusal(_CHANGED)  # or it would not agree with the summary
        if not filing.is_draft:
            standing = worksheet.submissions.filter(state__in=Submission.STANDING)
            printed.append((worksheet, standing.latest("number").content))
        else:
            sheet = editing.fill(worksheet, packet.summary.tables)
            printed.append((worksheet, _addressed(worksheet, editing.content(worksheet, sheet))))
    sheets = [content for _, content in printed]
    pdf = packet_pdf(
        packet.summary, sheets, left_out=packet.left_out + elsewhere, progress=progress, **heading_of(facility)
    )
    _record(user, "printed-in-packet", printed)
    return pdf


def heading_of(facility: Facility) -> dict[str, Any]:
    """For the summary."""
    title = ", ".join(filter(None, [facility.name, facility.company.name])) or "Unnamed facility"
    agency = {"name": editing.agency_of(facility)["name"], "today": facility.agency.today()}
    return {"title": title, "agency": agency, "address": facility.address}


def _record(user: User, action: str, printed: list[tuple[Worksheet, Content]]) -> None:
    """Printing the same thing again at once, as a double click does, is one entry."""
    entries = [(worksheet, digest(content)) for worksheet, content in printed]

    def log(some: Sequence[tuple[Worksheet, str]]) -> None:
        for worksheet, content in some:
            access.require_member(user, worksheet.company)
            if not events.was_just_logged(action, user, worksheet, content=content):
                events.log(action, user, worksheet, content=content)

    chunked_writes.write(entries, log)
