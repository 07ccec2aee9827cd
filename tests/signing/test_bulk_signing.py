"""Signing many worksheets: the page, and a signing that was left half done."""

import io
import zipfile
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from tests.support.lists import PLANT
from tests.support.world import client_of, mail_to, pdf_of, picture
from tests.uploads.test_equipment_list import bring_in
from worksheets.documents.content import digest
from worksheets.models import Ceremony, Submission
from worksheets.services.drafts import attachments, workflow
from worksheets.services.records import audit
from worksheets.services.signing import bulk_signing, signatures


def start_signing(world, worksheets):
    shown = {worksheet.pk: digest(signatures.content_to_sign(worksheet)) for worksheet in worksheets}
    return bulk_signing.start_signing_many(world.signer, world.facility, shown, world.credentials())


@pytest.fixture
def half_done(world):
    worksheets = [world.draft() for _ in range(3)]
    ceremony = start_signing(world, worksheets)
    bulk_signing.sign_next_worksheets(ceremony, seconds=0)
    return ceremony, worksheets[1:]


def pages(world, user):
    urls = ("/", *(reverse(name, args=[world.facility.pk]) for name in ("facility", "sign_all")))
    return [client_of(user).get(url).text for url in urls]


def test_its_signer_finds_it_again_and_finishes_it(world, half_done):
    url = reverse("sitting", args=[half_done[0].pk])
    assert all(url in page and "1 of 3" in page for page in pages(world, world.signer))
    assert not any(url in page for page in pages(world, world.preparer))
    assert bulk_signing.unfinished_signings(world.signer, world.add_facility("san-diego")) == []
    bulk_signing.sign_next_worksheets(half_done[0], seconds=600)
    assert not any(url in page for page in pages(world, world.signer))


def test_after_the_hour_the_signer_is_sent_to_sign_the_rest_again(world, half_done):
    Ceremony.objects.update(created_at=timezone.now() - timedelta(minutes=61))
    url, client = reverse("sitting", args=[half_done[0].pk]), client_of(world.signer)
    for page in (client.get(url).text, client.post(url).text, client.get("/").text):
        assert "more than an hour" in page
        assert reverse("sign_all", args=[world.facility.pk]) in page
        assert "Carry on" not in page
    assert bulk_signing.signing_results(half_done[0]).signed[1:] == []


def test_it_is_no_longer_listed_once_the_rest_are_dealt_with_another_way(world, half_done):
    first, second = half_done[1]
    workflow.discard(world.preparer, first)
    assert [each.left for each in bulk_signing.unfinished_signings(world.signer)] == [1]
    later = start_signing(world, [second])
    assert [each.ceremony for each in bulk_signing.unfinished_signings(world.signer)] == [later]
    world.sign(second)
    workflow.withdraw(world.signer, second, "A slip")
    workflow.reopen(world.signer, second)
    assert bulk_signing.unfinished_signings(world.signer) == []


def test_the_page_is_a_table_of_what_is_to_be_signed(world):
    unit = world.unit(count=3, control="low-nox", name="<i>North</i>")
    worksheet = world.draft(unit, control_required_by_permit="yes", permit_number="58-19")
    attachments.attach(world.preparer, worksheet, "plate.png", "nameplate", picture())
    worksheet.refresh_from_db()
    page = client_of(world.signer).get(reverse("sign_all", args=[world.facility.pk])).text
    assert f'value="{worksheet.pk}:{digest(signatures.content_to_sign(worksheet))}" checked' in page
    assert f'href="{worksheet.get_absolute_url()}" target="_blank"' in page
    for said in ("&lt;i&gt;North", "3 units", "Natural gas", "15.03", "permit 58-19", "plate.png", "in a new tab"):
        assert said in page
    assert page.count('class="desk"') == 1  # the summary's paper, and no worksheet's


def test_one_sitting_one_code_and_a_record_for_each(world):
    bring_in(world, [*PLANT, ["B-3", "Boiler", "gas", "5 MMBtu/hr", 1]])
    client = client_of(world.signer)
    client_of(world.preparer).post(reverse("hand_over_all", args=[world.facility.pk]), {"signer": world.signer.pk})
    assert mail_to(world.signer)[-1].subject.startswith("Ready for your signature: 5 worksheets")
    url = reverse("sign_all", args=[world.facility.pk])
    items = client.get(url).context["items"]
    sent = {
        **vars(world.credentials()),
        "certified": "on",
        "worksheet": [f"{i['worksheet'].pk}:{i['digest']}" for i in items[:4]],
    }
    sitting = client.post(url, sent).url
    world.answer(items[1]["worksheet"], heat_input="1 MMBtu/hr")
    bulk_signing.sign_next_worksheets(Ceremony.objects.get(), seconds=0)
    assert "1 of 4 signed" in client_of(world.signer).get(sitting).text  # after a reload, or on another device
    for _ in range(4):
        page = client.post(sitting).text
    assert "Finished: 3 of 4 signed" in page
    assert "has changed since it was shown" in page
    assert list(audit.record_faults()) == []
    with zipfile.ZipFile(
        io.BytesIO(client.get(reverse("records_zip", args=[world.facility.pk])).getvalue())
    ) as archive:
        assert [archive.read(name) for name in archive.namelist()[:-1]] == [
            pdf_of(s) for s in Submission.objects.order_by("pk")
        ]
