"""Printing for a signature in ink, and checking a printed record."""

import re

import pytest
from django.urls import reverse

from tests.support.tools import pdf_pages, pdf_text
from tests.support.world import client_of, pdf_of
from worksheets.errors import Refusal
from worksheets.models import AgencyStaff, State
from worksheets.services.accounts import signing_authority
from worksheets.services.drafts import workflow
from worksheets.services.drafts.history import worksheet_history
from worksheets.services.facility import printing
from worksheets.services.review import decisions, wait_times


def printed(worksheet):
    return [entry.what for entry in worksheet_history(worksheet, for_agency=False) if "printed" in entry.what]


@pytest.mark.real_pdf
def test_a_complete_worksheet_prints_with_its_agencys_address_and_is_recorded_once(world):
    world.agency.address = "1 Capitol Way, Lansing"
    world.agency.save()
    worksheet, client = world.draft(), client_of(world.preparer)
    url = reverse("print", args=[worksheet.pk])
    client.get(url)
    assert printed(worksheet) == []
    text = pdf_text([client.post(url) for _ in "12"][1].content)
    assert ("1 Capitol Way, Lansing" in text, "DRAFT" in text, "/s/" in text) == (True, False, False)
    assert printed(worksheet) == ["printed it for signing by hand"]
    world.answer(worksheet, heat_input="")
    assert "not complete" in client.post(url).text


@pytest.mark.real_pdf
def test_the_packet_has_the_summary_then_what_counts_and_names_what_is_missing(world):
    signed, draft, unfinished = world.draft(), world.draft(world.unit(heat_input=51_000_000)), world.draft()
    reference = world.sign(signed).reference
    world.answer(unfinished, heat_input="")
    client, url = client_of(world.preparer), reverse("packet", args=[world.facility.pk])
    assert all(said in client.get(url).text for said in ("Its worksheet is unfinished", "signs the agency's own form"))
    pages = pdf_pages(client.post(url).content)
    first, second = (next(n for n, page in enumerate(pages) if said in page) for said in ("70,000,000", "51,000,000"))
    assert "No answer yet" in pages[0]
    assert "Its worksheet is unfinished" in " ".join(pages[:first])
    assert (reference in pages[first], reference in pages[second], first < second) == (True, False, True)
    assert (printed(draft), printed(unfinished)) == (["printed it in the facility's packet"], [])


@pytest.mark.real_pdf
def test_a_large_packet_prints_in_volumes(world, monkeypatch):
    monkeypatch.setattr(printing, "MOST_IN_A_PACKET", 2)
    drafts = [world.draft() for _ in range(3)]
    assert list(printing.packet_of(world.preparer, world.facility).volumes) == [1, 2]
    assert "It is in volume 1" in pdf_text(printing.facility_packet(world.preparer, world.facility, 2))
    assert [len(printed(each)) for each in drafts] == [0, 0, 1]


def test_electronic_submission_is_offered_only_where_the_agency_has_staff(world):
    worksheet, client = world.draft(), client_of(world.signer)
    pages = [reverse("check", args=[worksheet.pk]), reverse("downloads", args=[world.facility.pk])]
    offers = [reverse("sign", args=[worksheet.pk]), reverse("sign_all", args=[world.facility.pk])]
    assert all(offer in client.get(page).text for page, offer in zip(pages, offers, strict=True))
    AgencyStaff.objects.all().delete()
    assert not any(offer in client.get(page).text for page, offer in zip(pages, offers, strict=True))
    for attempt in (
        lambda: world.sign(worksheet),
        lambda: workflow.hand_over(world.preparer, worksheet, world.signer),
        lambda: signing_authority.request_authority(world.signer, world.company, world.agency, "Owner"),
    ):
        with pytest.raises(Refusal, match="no staff on this site"):
            attempt()


def test_the_steps_and_waits_are_shown_with_whom_to_contact(world):
    world.agency.phone = "517-555-0100"
    world.agency.save()
    client, url = client_of(world.preparer), reverse("check", args=[world.draft().pk])
    page = client.get(url).text
    assert all(said in page for said in ("waits for the agency", "We have no figure", "Call 517-555-0100"))
    for _ in range(5):
        assert wait_times.median_waits(world.agency).to_decide is None
        decisions.send_back(world.engineer, world.sign(), State.RETURNED, "Wrong")
    assert "half took under 1 day" in client.get(url).text


def address_on(pdf):
    (address,) = {re.search(r"/r/[\w-]+/[\w-]+/", page.replace(" ", ""))[0] for page in pdf_pages(pdf)}
    return address


@pytest.mark.real_pdf
def test_the_printed_address_shows_a_stranger_the_standing_and_figures(world, client):
    submission = world.sign()
    address = address_on(pdf_of(submission))
    page = client.get(address)
    assert all(said in page.text for said in ("30.06", "It has not been approved", "has not been superseded"))
    assert page["X-Robots-Tag"] == "noindex"
    decisions.approve(world.engineer, submission, "P-77")
    assert "for permit P-77" in client.get("/r" + address[2:].upper()).text
    workflow.reopen(world.preparer, submission.worksheet)
    second = world.sign(submission.worksheet)
    decisions.send_back(world.engineer, second, State.REJECTED, "A private reason")
    page = client.get(address_on(pdf_of(second))).text
    assert ("has rejected it" in page, "A private reason" in page) == (True, False)


@pytest.mark.real_pdf
def test_the_address_cannot_be_had_from_the_number_or_from_another_record(world, client):
    first, second = world.sign(), world.sign()
    borrowed = address_on(pdf_of(first)).replace(first.reference, second.reference)
    guesses = [borrowed, f"/r/{second.reference}/aaaa-aaaa-aaaa-aaaa/", f"/r/{second.reference}/-/"]
    assert [client.get(url).status_code for url in guesses] == [404] * 3
    assert [client.get(borrowed).status_code for _ in range(28)][-2:] == [404, 429]
