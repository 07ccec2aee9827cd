"""Real requests at the same moment, from threads, to a live server."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.urls import reverse

from tests.support.http import Browser
from tests.support.world import client_of, mail_to
from worksheets.models import Company, CopyOfRecord, Decision, Submission
from worksheets.services.records import audit


def at_once(server, *requests):
    """Each request is a user, an address and a form; returns the pages that they end on."""
    browsers = [Browser(server.url, client_of(user).cookies["sessionid"].value) for user, _, _ in requests]
    start = Barrier(len(requests))

    def send(browser, request):
        browser.get("/")
        start.wait()
        return browser.post(*request[1:])

    with ThreadPoolExecutor(len(requests)) as pool:
        return list(pool.map(send, browsers, requests))


def test_a_double_click_makes_one_record_and_both_clicks_succeed(committed_world, live_server):
    world = committed_world
    worksheet = world.draft()
    click = (world.signer, reverse("sign", args=[worksheet.pk]), world.signing_form(worksheet))
    pages = at_once(live_server, click, click, click)
    assert all("Signed and submitted as" in page.text for page in pages)
    assert Submission.objects.count() == CopyOfRecord.objects.count() == 1
    assert sum(message.subject.startswith("Receipt") for message in mail_to(world.signer)) == 1
    assert list(audit.record_faults()) == []


def test_clicks_at_the_same_moment_make_one_company(committed_world, live_server):
    browser = Browser(live_server.url, client_of(committed_world.preparer).cookies["sessionid"].value)
    url, start = reverse("company_new"), Barrier(4)
    browser.get(url)

    def click(_):
        start.wait()
        return browser.post(url, {"name": "Clicked"}).path

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(click, range(4))) == {Company.objects.get(name="Clicked").get_absolute_url()}


def test_of_two_engineers_one_wins_and_the_other_is_told(committed_world, live_server):
    world = committed_world
    for second in ({"outcome": "approved", "permit_number": "B"}, {"outcome": "returned", "reason": "No"}):
        submission = world.sign()
        url = reverse("decide", args=[submission.pk])
        pages = at_once(
            live_server,
            (world.engineer, url, {"outcome": "approved", "permit_number": "A"}),
            (world.admin, url, second),
        )
        decision = Decision.objects.get(submission=submission)
        winner, loser = pages if decision.by == world.engineer else pages[::-1]
        assert "the applicant has been emailed" in winner.text
        assert f"has already been {decision.outcome} by {decision.by_name}" in loser.text
        assert submission.copies.count() == (2 if decision.outcome == "approved" else 1)
    assert list(audit.record_faults()) == []
