"""A long name with no space in it pushes nothing off a page."""

import re
import subprocess

import pytest

from tests.documents import samples
from tests.support.plants import boiler, limit, piece, shared, summed
from tests.support.tools import need
from worksheets.catalog import all_forms
from worksheets.documents.pdf.packet import packet_pdf
from worksheets.models import Equipment

pytestmark = [pytest.mark.slow, pytest.mark.real_pdf]

ID, NAME, REASON = "W" * 40, "W" * 120, "W" * 300
HEADING = {
    "company": NAME,
    "preparer": NAME,
    "facility": {"name": NAME, "address": NAME},
    "equipment": {"unit_id": ID, "name": NAME, "count": 1},
}
LIMITED = limit(1000, REASON)
LONG_INPUTS = {
    "chattanooga-e110": {"equipment_name": NAME, "factor_source": NAME},
    "mi-small-boiler": {"control": "low-nox", "control_required_by_permit": True, "permit_number": ID},
    "sd-b21-residential-boiler": {"site_factors": {"NOx": {"value": "50", "basis": NAME}}},
    "coating": {
        "materials": [
            samples.INPUTS["coating"]["materials"][0]
            | {"name": NAME[:80], "step": ID, "ingredients": [{"name": NAME, "category": "none", "content": "1%"}]}
        ],
        "transfer_efficiency": "50",
        **LIMITED,
    },
    "dust-collector": {"permit_number": ID, **LIMITED},
    "general-combustion": LIMITED,
    "general-process": {"site_factors": {"PM": {"value": "1 lb/ton", "basis": NAME}}, **LIMITED},
}


def beyond_the_margins(pdf):
    """The words that start or end within 0.4 inches of a side of the paper, or past it."""
    command = [need("pdftotext"), "-bbox", "-", "-"]
    pages = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode().split("<page ")[1:]
    assert pages
    return [
        (number, word)
        for number, page in enumerate(pages, 1)
        for left, right, word in re.findall(r'xMin="([\d.-]+)"[^>]*xMax="([\d.-]+)"[^>]*>([^<]*)', page)
        if float(left) < 29 or float(right) > float(page.split('"')[1]) - 29
    ]


def test_a_summary_and_a_packet_of_every_form(tmp_path):
    summary = summed(
        piece(ID, boiler(50, **LIMITED), description=NAME),
        piece("B-2", boiler(50), boiler(50, "residual"), description="W&'" * 40),
        {"id": "X" * 40, "description": NAME, "no_emissions": REASON},
        shared_limits=[shared([ID, "B-2"], "10 MMscf", permit_condition=NAME)],
    )
    sheets = [
        samples.content(form_id, samples.INPUTS[form_id] | LONG_INPUTS.get(form_id, {}), **HEADING)
        for form_id in all_forms()
    ]
    pdf = packet_pdf(summary, sheets, left_out=[(ID, REASON)], **samples.heading() | {"title": NAME})
    (tmp_path / "packet.pdf").write_bytes(pdf)
    assert beyond_the_margins(pdf) == []


def test_an_approved_record(tmp_path):
    signature = samples.SIGNED["signature"] | {"name": NAME, "title": NAME}
    content = samples.content("chattanooga-e110", **HEADING, **samples.SIGNED | {"signature": signature})
    (tmp_path / "record.pdf").write_bytes(pdf := samples.approved(content, samples.sealed(content)))
    assert beyond_the_margins(pdf) == []


def test_a_certified_summary(world, tmp_path):
    world.facility = world.add_facility("michigan", name=NAME)
    unit = world.unit(name=NAME)
    Equipment.objects.filter(pk=unit.pk).update(unit_id=ID)
    unit.refresh_from_db()
    world.sign(world.draft(unit, control="low-nox", control_required_by_permit="yes", permit_number=ID))
    (tmp_path / "certified.pdf").write_bytes(pdf := bytes(world.certify().signed_copy.pdf.content))
    assert beyond_the_margins(pdf) == []
