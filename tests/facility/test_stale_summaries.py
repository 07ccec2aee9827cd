"""A certified summary that later records contradict. A gas boiler is 100 lb of NOx per million ft³ of 1,020 Btu gas."""

import io
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.urls import reverse

from tests.facility.test_changed_records import edit, summary
from tests.signing.test_certify_summary import ONE, nox, on_record
from tests.support.world import client_of, pdf_of
from worksheets.errors import Refusal
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.thresholds.checks import Threshold
from worksheets.models import State
from worksheets.services.agencies import thresholds
from worksheets.services.companies import saving
from worksheets.services.drafts import workflow
from worksheets.services.facility import permit_limits, printing
from worksheets.services.records import disputes
from worksheets.services.review import corrections, decisions
from worksheets.services.signing import certify_summary

UP_TO_DATE, OUT_OF_DATE = "It still says all that we hold", "is out of date"


@pytest.fixture
def minor(world):
    """One boiler of 30.06 tons, with its worksheet and its summary approved."""
    world.first = world.sign()
    decisions.approve(world.engineer, world.first, "1")
    world.certified = world.certify()
    decisions.approve(world.engineer, world.certified, "1")
    assert on_record(world).summary.verdict == "minor"
    return world


def four_times_over(world):
    """120.24 tons."""
    worksheet = world.first.worksheet
    workflow.reopen(world.preparer, worksheet)
    edit(world, worksheet.equipment, count=4)
    return world.sign(worksheet)


def fall(world, record, how):
    if how == "withdrawn":
        workflow.withdraw(world.preparer, record.worksheet, "A slip")
    elif how == "rescinded":
        decisions.approve(world.engineer, record, "1")
        record = type(record).objects.get(pk=record.pk)
        corrections.rescind_approval(world.engineer, record, "A slip", 0)
    else:
        decisions.send_back(world.engineer, record, State(how), "A slip")


def companys_page(world):
    return client_of(world.preparer).get(reverse("downloads", args=[world.facility.pk])).text


@pytest.mark.parametrize("how", ["returned", "rejected", "withdrawn", "rescinded"])
def test_a_new_unit_does_not_vanish_with_its_record(minor, how):
    added = minor.sign(minor.draft(minor.unit(count=3)))
    assert (nox(on_record(minor).summary), on_record(minor).summary.verdict) == (4 * ONE, "major")
    fall(minor, added, how)
    found = on_record(minor)
    assert (nox(found.summary), found.summary.verdict) == (ONE, "incomplete")
    assert found.out_of_date[0] == f"{added}, for B-2: Boiler, was signed since and has been {how}."
    saving.set_retired(minor.preparer, added.worksheet.equipment, True, "It was never installed")
    minor.certify()
    assert (on_record(minor).summary.verdict, on_record(minor).out_of_date) == ("minor", [])


@pytest.mark.parametrize("certified_again", [False, True])
def test_a_returned_enlargement_does_not_bring_back_the_minor(minor, certified_again):
    larger = four_times_over(minor)
    if certified_again:
        assert minor.certify().content["verdict"] == "major"
    fall(minor, larger, "returned")
    assert (nox(on_record(minor).summary), on_record(minor).summary.verdict) == (ONE, "incomplete")


@pytest.mark.parametrize(("how", "holds"), [("withdrawn", True), ("rejected", False)])
def test_both_sides_agree_on_whether_it_holds_after_an_amendment_is_dropped(minor, how, holds):
    worksheet = minor.first.worksheet
    workflow.reopen(minor.preparer, worksheet)
    fall(minor, minor.sign(worksheet), how)
    workflow.reopen(minor.preparer, worksheet)
    workflow.discard(minor.preparer, worksheet)
    assert (UP_TO_DATE in companys_page(minor), on_record(minor).summary.verdict == "minor") == (holds, holds)
    if holds:
        with pytest.raises(Refusal, match="nothing has changed"):
            minor.certify()
    else:
        minor.certify()
    assert (UP_TO_DATE in companys_page(minor), on_record(minor).summary.verdict) == (True, "minor")


def test_a_furnace_that_is_signed_since_is_not_taken_for_a_boiler(minor):
    minor.sign(minor.draft(minor.unit(kind="process-heater", name="Glass furnace")))
    assert summary(minor).verdict == on_record(minor).summary.verdict == "incomplete"


def test_returning_a_later_summary_does_not_bring_back_a_limit_that_it_gave_up(world):
    decisions.approve(world.engineer, world.sign(world.draft(world.unit(count=4))), "1")
    permit_limits.add_shared_limit(
        world.preparer, world.facility, SharedLimit(("B-1",), Decimal(10**9), "ft3", "3.1", "natural-gas")
    )
    decisions.approve(world.engineer, world.certify(), "1")
    permit_limits.remove_shared_limit(world.preparer, world.facility, world.facility.limits.get().pk)
    later = world.certify()
    assert nox(on_record(world).summary) == 4 * ONE
    decisions.send_back(world.engineer, later, State.RETURNED, "Correct the address")
    found = on_record(world)
    assert (nox(found.summary), found.summary.verdict) == (50, "incomplete")
    assert later.reference in found.out_of_date[0]


def test_no_minor_rests_on_a_disputed_signature(minor):
    assert UP_TO_DATE in companys_page(minor)
    disputes.dispute(minor.signer, minor.first, "I never saw it")
    assert on_record(minor).summary.verdict == "incomplete"
    assert UP_TO_DATE not in companys_page(minor)
    packet = printing.packet_of(minor.preparer, minor.facility)
    assert (packet.enclosed, "disputed" in packet.left_out[0][1]) == ([], True)


def test_a_returned_summary_is_not_called_minor_on_the_signed_record_either(world):
    world.sign()
    permit_limits.add_shared_limit(
        world.preparer, world.facility, SharedLimit(("B-1",), Decimal(10**9), "ft3", "3.1", "natural-gas")
    )
    decisions.send_back(world.engineer, world.certify(), State.RETURNED, "The kiln is missing")
    found = summary(world)
    assert (found.to_json()["signed_verdict"], found.signed_verdict_sentence) == ("incomplete", "")


def status_of(pdf, tmp_path):
    (path := tmp_path / "record.pdf").write_bytes(pdf)
    call_command("verify", path, stdout=(out := io.StringIO()))
    return out.getvalue().splitlines()[-1]


@pytest.mark.parametrize("change", ["records", "thresholds", "summary"])
def test_whoever_holds_its_paper_is_told_that_it_is_out_of_date(minor, client, tmp_path, change):
    certified = minor.certified

    def told():
        pages = client.get(certified.content["verify_url"]), client_of(minor.signer).get(certified.get_absolute_url())
        review_page = client_of(minor.engineer).get(reverse("review", args=[certified.pk]))
        return {OUT_OF_DATE in page.text for page in (*pages, review_page)}, status_of(pdf_of(certified), tmp_path)

    assert told() == ({False}, "Status: current")
    if change == "records":
        four_times_over(minor)
    elif change == "thresholds":
        thresholds.set_thresholds(minor.admin, minor.agency, [Threshold("NOx", Decimal(25), "Rule 1")])
    else:
        minor.unit(count=3)
        certify_summary.withdraw(minor.preparer, minor.certify(), "A slip")
        assert told()[0] == {False}
        minor.certify()
    assert told() == ({True}, "Status: out of date")


@pytest.mark.parametrize("how", ["returned", "rejected"])
def test_the_command_does_not_call_a_record_current_that_was_sent_back(world, tmp_path, how):
    fall(world, record := world.sign(), how)
    assert status_of(pdf_of(record), tmp_path) == f"Status: {how}"
