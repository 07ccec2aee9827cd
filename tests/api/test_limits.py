"""How much a caller may send, and how often."""

from datetime import timedelta

import pytest
from django.utils import timezone

from tests.api.helpers import HEADINGS, Program, boiler, errors, fields, message, ok, plant, program_of
from worksheets.models import Attempt
from worksheets.services.accounts import api_allowance, guest_allowance

MEGABYTE = 1024 * 1024
SMALL = '{"units": [{"id": "F-1", "no_emissions": "An electric fan"}]}'


def padded(caller, size):
    return caller.post("facility", SMALL.ljust(size), agency="michigan")


def fans(count):
    return {"units": [{"id": f"F-{number}", "no_emissions": "An electric fan"} for number in range(count)]}


def test_a_worksheet_is_at_most_a_megabyte(agency):
    assert fields(agency.post("calculate", "{}".ljust(MEGABYTE))) == ["worksheet"]
    assert "1 MB" in message(agency.post("calculate", "{}".ljust(MEGABYTE + 1)), 413)


def test_a_file_is_at_most_two_megabytes_without_a_token_and_ten_with_one(anyone, agency):
    assert ok(padded(anyone, 2 * MEGABYTE))["excluded"]
    assert "2 MB" in message(padded(anyone, 2 * MEGABYTE + 1), 413)
    assert "10 MB" in message(padded(agency, 10 * MEGABYTE + 1), 413)
    assert "10 MB" in message(padded(agency, 12 * MEGABYTE), 413)
    assert ok(padded(agency, 10 * MEGABYTE))["excluded"]


def test_more_than_two_hundred_units_need_a_token(anyone, agency):
    rows = HEADINGS + "".join(f"B-{number},Boiler,Natural gas,1 MMBtu/hr,1,\n" for number in range(201))
    assert len(ok(anyone.add_up(fans(200)))["excluded"]) == 200
    assert fields(anyone.add_up(fans(201)), 413) == fields(anyone.add_up(rows), 413) == ["units"]
    assert len(ok(agency.add_up(rows))["units"]) == 201


def test_a_body_that_takes_long_to_read_needs_a_token(anyone, agency, monkeypatch):
    monkeypatch.setattr(guest_allowance, "SECONDS_TO_READ", 0)
    for body in (fans(2), HEADINGS + "B-1,Boiler,Natural gas,1 MMBtu/hr,1,\n"):
        assert "0 seconds of reading" in message(anyone.add_up(body), 413)
        assert "verdict" in ok(agency.add_up(body))


def test_only_a_hundred_faults_are_listed(agency):
    found = errors(agency.add_up(plant(*[boiler("0")] * 130)))
    assert (len(found), found[-1]["message"]) == (101, "And 30 more.")


def test_a_persons_tokens_share_one_rate(world, agency, monkeypatch):
    monkeypatch.setattr(api_allowance, "REQUESTS_PER_MINUTE", 3)
    another = program_of(world.engineer)
    assert [each.get().status_code for each in (agency, another, agency, another)] == [200, 200, 200, 429]
    answer = agency.get()
    assert "Too many requests" in message(answer, 429)
    assert 50 < int(answer["Retry-After"]) <= 60
    assert program_of(world.admin).get().status_code == 200
    Attempt.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert agency.get().status_code == 200


@pytest.mark.parametrize(("path", "body"), [("calculate", boiler()), ("facility", SMALL)])
def test_without_a_token_the_rate_is_kept_by_address(anyone, agency, monkeypatch, path, body):
    monkeypatch.setattr(guest_allowance, "CHANGES", 2)
    query = {"agency": "michigan"} if path == "facility" else {}
    callers = [anyone, anyone, anyone, Program(REMOTE_ADDR="127.0.0.2"), agency]
    assert [each.post(path, body, **query).status_code for each in callers] == [200, 200, 429, 200, 200]


def test_a_large_file_counts_as_many(agency):
    assert [padded(agency, 3_100_000).status_code for _ in range(3)] == [200, 200, 429]
    assert agency.get().status_code == 200


def test_a_site_without_guests_calculates_only_for_a_token(anyone, agency, settings):
    settings.MOST_GUESTS = 0
    assert "Send a token" in message(anyone.post("calculate", boiler()), 401)
    assert "Send a token" in message(anyone.add_up(fans(1)), 401)
    assert agency.post("calculate", boiler()).status_code == anyone.get("openapi.json").status_code == 200
