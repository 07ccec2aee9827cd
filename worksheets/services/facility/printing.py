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
from worksheets.services.drafts import filling, workflow
from worksheets.services.facility import rule_answers, summaries

MOST_IN_A_PACKET = 250  # a larger facility prints in volumes
_CHANGED = "The packet has changed since the page was shown. Open it again."


@dataclass(frozen=True)
class Names:
    """What a visitor's papers lack until they print."""

    company: str = ""
    facility: str = ""
    preparer: str = ""


def give_names(user: User, facility: Facility, names: Names) -> None:
    """Save the names that a guest gives before printing. A name that is already there stays."""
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
    sheet = filling.fill_worksheet(worksheet)
    if sheet.errors:
        raise Refusal(f"This worksheet is not complete. {next(iter(sheet.errors.values()))}")
    content = _addressed(worksheet, filling.draft_content(worksheet, sheet))
    pdf = render_to_sign(content).pdf
    _log_printing(user, "printed", [(worksheet, content)])
    return pdf


def _addressed(worksheet: Worksheet, content: Content) -> Content:
    return {**content, "agency": _where_to_send(worksheet.equipment.facility)}


def _where_to_send(facility: Facility) -> dict[str, str]:
    agency = facility.agency
    contacts = {"phone": agency.phone, "email": agency.email, "website": agency.website}
    return {**filling.agency_heading_for(facility), **contacts}


@dataclass
class Packet:
    summary: Summary
    enclosed: list[tuple[str, CountedWorksheet]] = field(default_factory=list)  # a unit, and one of its worksheets
    left_out: list[tuple[str, str]] = field(default_factory=list)  # a unit, and what it lacks

    @property
    def volumes(self) -> range:
        return range(1, max(len(self.enclosed) - 1, 0) // MOST_IN_A_PACKET + 2)

    @property
    def agency_forms_to_sign(self) -> int:
        """Each has a certification of its own. One other covers the summary and all of our worksheets."""
        return sum(bool(counted.is_draft and counted.form and counted.form.agency) for _, counted in self.enclosed)


def packet_of(user: User, facility: Facility) -> Packet:
    """The worksheets that the summary counts, and no others."""
    access.require_member(user, facility.company)
    packet = Packet(summaries.facility_summary(facility))
    standing = facility.submissions.filter(state__in=Submission.STANDING).order_by("pk")
    is_disputed = dict(standing.values_list("worksheet", "disputed"))  # by worksheet, of its newest record
    for unit in packet.summary.units:
        for emissions in unit.by_worksheet:
            counted = emissions.worksheet
            if counted.worksheet_id is None or counted.form is None:
                packet.left_out.append((unit.id, "It has no worksheet that counts."))
            elif counted.is_draft and not emissions.is_complete:
                packet.left_out.append((unit.id, f"Its worksheet is unfinished: {counted.form.title}."))
            elif not counted.is_draft and is_disputed.get(counted.worksheet_id):
                packet.left_out.append((unit.id, f"The signature on its worksheet is disputed: {counted.form.title}."))
            else:
                packet.enclosed.append((unit.id, counted))
    return packet


def facility_packet(
    user: User, facility: Facility, volume: int = 1, progress: chunked_writes.ProgressCallback | None = None
) -> bytes:
    packet = packet_of(user, facility)
    if volume not in packet.volumes:
        raise Refusal(_CHANGED)
    printed, elsewhere = [], []
    for position, (unit_id, counted) in enumerate(packet.enclosed):
        if (its_volume := position // MOST_IN_A_PACKET + 1) != volume:
            elsewhere.append((unit_id, f"It is in volume {its_volume}."))
            continue
        worksheet = access.worksheets(user).filter(pk=counted.worksheet_id or 0).first()
        if worksheet is None or (counted.is_draft and worksheet.answers != counted.answers):
            raise Refusal(_CHANGED)  # because it would not agree with the summary
        if not counted.is_draft:
            standing = worksheet.submissions.filter(state__in=Submission.STANDING)
            printed.append((worksheet, standing.latest("number").content))
        else:
            sheet = filling.fill_worksheet(worksheet, packet.summary.tables)
            printed.append((worksheet, _addressed(worksheet, filling.draft_content(worksheet, sheet))))
    sheets = [content for _, content in printed]
    pdf = packet_pdf(
        packet.summary,
        sheets,
        left_out=packet.left_out + elsewhere,
        progress=progress,
        send_to=_where_to_send(facility),
        certification=facility.agency.certification,
        requirements=rule_answers.requirements_of(facility, packet.summary),
        **summary_heading(facility),
    )
    _log_printing(user, "printed-in-packet", printed)
    return pdf


def summary_heading(facility: Facility) -> dict[str, Any]:
    """What the summary's PDF prints above its figures."""
    title = ", ".join(filter(None, [facility.name, facility.company.name])) or "Unnamed facility"
    agency = {"name": filling.agency_heading_for(facility)["name"], "today": facility.agency.today()}
    return {"title": title, "agency": agency, "address": facility.address}


def _log_printing(user: User, action: str, printed: list[tuple[Worksheet, Content]]) -> None:
    """Printing the same thing again at once, as a double click does, is one entry."""
    digests = [(worksheet, digest(content)) for worksheet, content in printed]

    def log(some: Sequence[tuple[Worksheet, str]]) -> None:
        for worksheet, content in some:
            access.require_member(user, worksheet.company)
            if not events.was_just_logged(action, user, worksheet, content=content):
                events.log(action, user, worksheet, content=content)

    chunked_writes.write(digests, log)
