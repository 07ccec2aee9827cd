"""Both sides are told when a summary must be certified again. A 70 MMBtu/hr gas boiler is 30.06 tons of NOx."""

import re

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from tests.facility.test_stale_summaries import fall
from tests.support.world import client_of, mail_to
from worksheets.models import Membership, State
from worksheets.services.records import audit, disputes
from worksheets.services.review import decisions

BUTTON, ON_THE_HOME_PAGE = "Certify the summary again", "Summaries to certify again"


@pytest.fixture
def plant(world):
    world.first, world.second = world.sign(), world.sign()
    world.certified = world.certify()
    return world


def words(user, url):
    return " ".join(strip_tags(client_of(user).get(url).text).split())


def engineer_reads(world):
    return words(world.engineer, reverse("facility_review", args=[world.facility.pk]))


def signer_reads(world):
    return words(world.signer, world.facility.get_absolute_url())


def reminders(user):
    return [mail for mail in mail_to(user) if mail.subject == "Certify the summary again: Plant"]


def correct_and_approve(world, returned):
    decisions.approve(world.engineer, corrected := world.sign(returned.worksheet), "1")
    return corrected


def test_after_a_correction_both_sides_read_the_same_until_it_is_certified_again(plant):
    fall(plant, plant.first, "returned")
    assert (BUTTON in signer_reads(plant), ON_THE_HOME_PAGE in words(plant.signer, "/")) == (False, False)
    corrected = correct_and_approve(plant, plant.first)
    story = (
        f"The certified summary, {plant.certified}, is out of date. "
        "Test Signer, or another signer for Sample Corporation, must certify it again. "
        f"{plant.first}, for B-1: Boiler, has been returned.Signed since: {corrected}."
    )
    engineers_page, signers_page = engineer_reads(plant), signer_reads(plant)
    assert (story in engineers_page, story in signers_page, BUTTON in signers_page) == (True, True, True)
    assert "Waiting for the company to certify again" in engineers_page
    assert "at 60.12 tons a year against 100" in engineers_page
    assert not re.search(r"\bminor\b", engineers_page)
    assert [ON_THE_HOME_PAGE in words(user, "/") for user in (plant.signer, plant.preparer)] == [True, False]
    plant.certify()
    assert "certify again" not in (engineer_reads(plant) + signer_reads(plant) + words(plant.signer, "/")).lower()


def test_the_signer_is_emailed_once_when_the_last_correction_is_approved(plant):
    fall(plant, plant.first, "returned")
    fall(plant, plant.second, "returned")
    correct_and_approve(plant, plant.first)
    corrected = plant.sign(plant.second.worksheet)
    assert reminders(plant.signer) == []
    decisions.approve(plant.engineer, corrected, "1")
    assert len(reminders(plant.signer)) == 1
    decisions.approve(plant.engineer, plant.sign(), "1")
    (mail,) = reminders(plant.signer)
    assert f"{plant.second}, for B-2: Boiler, has been returned." in mail.body
    assert reverse("certify", args=[plant.facility.pk]) in mail.body
    assert (reminders(plant.preparer), list(audit.record_faults())) == ([], [])


def test_a_summary_that_was_returned_with_its_worksheet_is_asked_for_too(plant):
    fall(plant, plant.first, "returned")
    decisions.send_back(plant.engineer, plant.certified, State.RETURNED, "See the worksheet")
    correct_and_approve(plant, plant.first)
    for text in (engineer_reads(plant), signer_reads(plant), reminders(plant.signer)[0].body):
        assert f"The summary {plant.certified} has been returned." in text


def test_the_email_waits_for_a_draft_and_goes_to_whoever_signs_now(plant):
    draft = plant.draft()
    fall(plant, plant.first, "returned")
    correct_and_approve(plant, plant.first)
    Membership.objects.filter(user=plant.signer).update(role="preparer")
    Membership.objects.filter(user=plant.preparer).update(role="signer")
    client_of(plant.preparer).post(reverse("discard", args=[draft.pk]), {"confirm": "yes"})
    assert (len(reminders(plant.signer)), len(reminders(plant.preparer))) == (0, 1)


def test_it_is_not_ready_while_a_signature_is_disputed(plant):
    disputes.dispute(plant.signer, plant.first, "I never saw it")
    decisions.approve(plant.engineer, plant.second, "1")
    assert (reminders(plant.signer), BUTTON in signer_reads(plant)) == ([], False)


@pytest.mark.parametrize("how", ["returned", "rejected", "withdrawn", "rescinded"])
def test_the_engineer_reads_what_became_of_a_worksheet(plant, how):
    fall(plant, plant.first, how)
    page = engineer_reads(plant)
    assert f"its worksheet, {plant.first}, was {how}" in page
    assert ("no worksheet" in page.lower(), reminders(plant.signer)) == (False, [])
