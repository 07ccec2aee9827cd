"""A finished file is offered only while all that it was made from is unchanged."""

import json
from dataclasses import replace
from decimal import Decimal

import pytest
from django.urls import reverse

from tests.jobs.test_jobs import ask_for, downloaded, launched
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.thresholds.checks import Threshold
from worksheets.models import Company, Facility, Job, Product
from worksheets.services.agencies import thresholds
from worksheets.services.facility import permit_limits, summary_cache
from worksheets.services.jobs.kinds import KINDS
from worksheets.services.review import corrections, decisions

__all__ = ["launched"]


@pytest.mark.parametrize("kind", ["packet", "summary", "workbook", "plant-file", "records"])
def test_a_file_is_not_offered_after_a_change_and_can_be_made_again(world, launched, kind):
    world.sign()
    draft = world.draft()
    client, page = ask_for(world, kind)
    launched.pop().run()
    assert f"{KINDS[kind].title} is ready" in client.get(world.facility.get_absolute_url()).text
    before = downloaded(client, page)
    world.answer(draft, heat_input="90000000")
    assert f"{KINDS[kind].title} is out of date" in client.get(world.facility.get_absolute_url()).text
    warning = client.get(f"{page}file/", follow=True).text
    assert ("It is out of date" in warning, "It is ready" in warning) == (True, False)
    old = client.get(f"{page}file/?anyway")
    assert ("OUT-OF-DATE-plant-" in old["Content-Disposition"], b"".join(old.streaming_content)) == (True, before)
    new_page = client.post(reverse("job_again", args=[Job.objects.get().pk])).url
    launched.pop().run()
    assert "It is ready" in client.get(new_page).text


def test_a_change_during_the_work_makes_the_file_out_of_date(world, launched, monkeypatch):
    world.draft()
    kind = KINDS["plant-file"]

    def make_and_rename(work):
        outcome = kind.do(work)
        Facility.objects.update(name="Annex")
        return outcome

    monkeypatch.setitem(KINDS, "plant-file", replace(kind, do=make_and_rename))
    client, page = ask_for(world, "plant-file")
    launched.pop().run()
    assert "It is out of date" in client.get(page).text
    assert json.loads(b"".join(client.get(f"{page}file/?anyway").streaming_content))["facility"] == "Plant"


def test_each_kind_of_change_gives_a_new_fingerprint_and_another_facilitys_does_not(world):
    record = world.sign()
    limit = SharedLimit(("B-1",), Decimal(10**9), "ft3", "3.1", "natural-gas")
    summaries = world.facility.submissions.filter(worksheet=None)
    changes = {
        "decision": lambda: decisions.approve(world.engineer, record, "1"),
        "correction": lambda: corrections.correct_approval(world.engineer, record, "2", "", "A slip", 0),
        "limit": lambda: permit_limits.add_shared_limit(world.preparer, world.facility, limit),
        "summary": world.certify,
        "its approval": lambda: decisions.approve(world.engineer, summaries.get(), "1"),
        "its correction": lambda: corrections.correct_approval(world.engineer, summaries.get(), "2", "", "A slip", 0),
        "thresholds": lambda: thresholds.set_thresholds(
            world.admin, world.agency, [Threshold("NOx", Decimal(25), "1")]
        ),
        "county": lambda: Facility.objects.update(county="26163"),
        "company": lambda: Company.objects.update(name="Renamed"),
        "product": lambda: Product.objects.create(company=world.company, name="Red", key="red"),
        "factors": lambda: world.publish("mi-small-boiler-table-2", "NOx", "1"),
        "unit": world.unit,
    }
    seen = [summary_cache.fingerprint(world.facility.pk)]
    for name, change in changes.items():
        change()
        now = summary_cache.fingerprint(world.facility.pk)
        assert now not in seen, name
        seen.append(now)
    world.draft(world.unit(world.add_facility("michigan", name="Annex")))
    assert summary_cache.fingerprint(world.facility.pk) == seen[-1]
