"""The certified summary, and the facility from signed records. A 70 MMBtu/hr gas boiler is 30.06 tons of NOx."""

from decimal import Decimal

import pytest
from django.urls import reverse

from tests.facility.test_changed_records import summary
from tests.support.tools import pdf_data, pdf_text, pdfsig
from tests.support.world import client_of, mail_to, pdf_of
from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.models import Equipment, Facility, State
from worksheets.services.companies import saving
from worksheets.services.core import factor_tables
from worksheets.services.drafts import process_worksheets, workflow
from worksheets.services.facility import permit_limits
from worksheets.services.facility.agency_view import AgencyView
from worksheets.services.records import audit, verification
from worksheets.services.review import decisions
from worksheets.services.signing import certify_summary

ONE = 70_000_000 / 1020 * 100 / 1e6 * 8760 / 2000


def on_record(world):
    return AgencyView(Facility.objects.get(pk=world.facility.pk), factor_tables.tables_in_force("michigan"))


def nox(found):
    return pytest.approx(float(found.totals["NOx"]))


@pytest.fixture
def plant(world):
    """Four boilers, held to 50 tons by 1,000 million ft³ of gas between them; a fan; and a retired boiler."""
    world.records = [world.sign(world.draft(world.unit(count=count))) for count in (1, 3)]
    permit_limits.add_shared_limit(
        world.preparer, world.facility, SharedLimit(("B-1", "B-2"), Decimal(10**9), "ft3", "3.1", "natural-gas")
    )
    fan = world.unit(heat_input=None, unit_id="F-1", name="Fan", kind="other", fuel="")
    saving.declare_no_emissions(world.preparer, fan, "It is electric")
    old = world.sign(world.draft(world.unit(unit_id="B-0"))).worksheet.equipment
    saving.set_retired(world.preparer, old, True, "Scrapped in May")
    return world


def test_without_a_summary_the_agency_has_the_worksheets_alone_and_never_a_minor(plant):
    found = on_record(plant).summary
    assert (nox(found), found.verdict, found.excluded) == (5 * ONE, "major", [])
    for record in plant.records:
        decisions.send_back(plant.engineer, record, State.REJECTED, "No")
    page = client_of(plant.engineer).get(reverse("facility_review", args=[plant.facility.pk]))
    assert (nox(page.context["summary"]), page.context["summary"].verdict) == (ONE, "incomplete")
    assert "No summary has been certified" in page.text


@pytest.mark.real_pdf
def test_the_summary_is_a_sealed_record_that_carries_units_exclusions_limits_and_verdict(plant, tmp_path):
    certified = plant.certify()
    for record in (*plant.records, certified):
        decisions.approve(plant.engineer, record, "ROP-1")
    pdf = pdf_of(certified, "approved")
    text, data = pdf_text(pdf), pdf_data(pdf)
    for said in ("A synthetic minor source", "Scrapped in May", "It is electric", "“3.1”", plant.records[1].reference):
        assert said in text
    assert (data["verdict"], float(data["totals"]["NOx"])) == ("minor", pytest.approx(50))
    assert pdfsig(pdf, tmp_path).count("Signature is Valid") == 2
    assert (verification.verify(pdf).stands, list(audit.record_faults())) == (True, [])
    assert certified.reference in mail_to(plant.signer)[-1].subject

    found, own = on_record(plant), summary(plant)
    assert (found.summary.totals, found.summary.headline, found.out_of_date) == (own.totals, own.headline, [])
    assert [each.id for each in found.summary.excluded] == ["F-1", "B-0"]
    assert {ground.status for each in (own, found.summary) for ground in each.claims} == {"approved"}
    assert own.signed_verdict_sentence == ""


def test_every_page_of_a_summary_opens(plant, client):
    first = plant.certify()
    decisions.add_comment(plant.engineer, first, "limit:1", "There is no such condition")
    decisions.send_back(plant.engineer, first, State.RETURNED, "See the comment")
    permit_limits.remove_shared_limit(plant.preparer, plant.facility, plant.facility.limits.get().pk)
    second = plant.certify()
    assert "There is no such condition" in client_of(plant.preparer).get(first.get_absolute_url()).text
    page = client_of(plant.engineer).get(reverse("review", args=[second.pk])).text
    assert all(said in page for said in ("What changed since revision 1", "A major source", "for correction"))
    assert "A major source" in client.get(second.content["verify_url"]).text


def test_nothing_unsigned_reaches_the_engineers_page(plant):
    plant.certify()
    client, url = client_of(plant.engineer), reverse("facility_review", args=[plant.facility.pk])
    before = on_record(plant).summary.to_json()
    plant.draft(plant.unit(unit_id="SECRET-1"))
    Equipment.objects.filter(unit_id="B-1").update(name="SECRET", count=9, unit_id="SECRET-2")
    Facility.objects.update(name="SECRET", street="SECRET", area="extreme")
    plant.facility.limits.all().delete()
    assert (on_record(plant).summary.to_json(), "SECRET" in client.get(url).text) == (before, False)
    assert "must be certified again" in client_of(plant.preparer).get(plant.facility.get_absolute_url()).text


def test_a_record_that_is_returned_or_signed_later_puts_the_summary_out_of_date(plant):
    plant.certify()
    decisions.send_back(plant.engineer, plant.records[0], State.RETURNED, "Wrong size")
    found = on_record(plant)
    assert (found.summary.verdict, found.out_of_date[0]) == (
        "incomplete",
        f"{plant.records[0]}, for B-1: Boiler, has been returned.",
    )
    plant.sign(plant.records[0].worksheet)
    added = plant.sign(plant.draft(plant.unit(unit_id="N-1", count=2)))
    found = on_record(plant)
    assert (nox(found.summary), found.summary.verdict) == (50 + 2 * ONE, "major")
    assert added.reference in " ".join(found.out_of_date)
    assert "is out of date" in client_of(plant.engineer).get(reverse("facility_review", args=[plant.facility.pk])).text


def test_units_with_two_fuels_and_parts_add_up_as_their_company_sees_them(world):
    oven = world.unit(
        kind="process-heater", name="Oven", other_fuels=["distillate-oil"], sulfur_percent=Decimal("0.05")
    )
    for fuel in oven.fuels:
        world.sign(world.draft(oven, fuel))
    for flow in ("900 gpm", "500 gpm"):
        tower = process_worksheets.start_process_worksheet(world.preparer, oven, "cooling-tower")
        world.sign(world.answer(tower, circulation=flow, dissolved_solids="2000 ppm"))
    assert on_record(world).summary.totals == summary(world).totals
    process_worksheets.leave_out(world.preparer, tower, "Removed")
    world.unit(heat_input=None, unit_id="T-1", name="Tank", kind="process", fuel="")
    world.certify()
    found = on_record(world)
    assert (found.summary.totals, found.summary.verdict, found.out_of_date) == (summary(world).totals, "incomplete", [])


def test_a_returned_summary_holds_up_the_companys_minor_until_it_is_certified_again(plant):
    decisions.send_back(plant.engineer, plant.certify(), State.RETURNED, "No such condition")
    assert (summary(plant).verdict, "No such condition" in summary(plant).open_questions[0].message) == (
        "incomplete",
        True,
    )
    assert on_record(plant).summary.verdict == "major"
    assert (plant.certify().number, summary(plant).verdict) == (2, "minor")


def test_a_new_revision_replaces_one_that_waits_and_supersedes_one_that_is_approved(plant):
    first = plant.certify()
    with pytest.raises(Refusal, match="nothing has changed"):
        plant.certify()
    for record in (*plant.records, first):
        decisions.approve(plant.engineer, record, "1")
    for name in ("Second", "Third"):
        Facility.objects.update(name=name)
        last = plant.certify()
    decisions.approve(plant.engineer, last, "1")
    assert [each.state for each in last.revisions] == ["superseded", "withdrawn", "approved"]
    assert (verification.verify(pdf_of(first)).superseded, list(audit.record_faults())) == (True, [])


def test_it_is_signed_only_as_shown_by_a_signer_and_over_signed_worksheets(plant):
    shown, credentials = digest(certify_summary.content_to_certify(plant.facility)), plant.credentials()
    with pytest.raises(Refusal, match="preparer"):
        certify_summary.certify(plant.preparer, plant.facility, shown, credentials)
    plant.facility.limits.update(condition="4")
    with pytest.raises(Refusal, match="has changed since"):
        certify_summary.certify(plant.signer, plant.facility, shown, credentials)
    shown = digest(certify_summary.content_to_certify(plant.facility))
    assert len({certify_summary.certify(plant.signer, plant.facility, shown, credentials).pk for _ in "12"}) == 1
    workflow.withdraw(plant.preparer, plant.records[0].worksheet, "A slip")
    workflow.reopen(plant.preparer, plant.records[0].worksheet)
    assert (
        "B-1 is counted from a draft" in client_of(plant.signer).get(reverse("certify", args=[plant.facility.pk])).text
    )


@pytest.mark.parametrize(("listed", "in_the_way"), [(False, []), (True, ["Y is counted from a draft"])])
def test_a_yards_unfinished_worksheet_is_in_the_way_only_in_a_listed_category(world, listed, in_the_way):
    yard = world.unit(unit_id="Y", kind="road", fuel="", heat_input=None, control="")
    process_worksheets.start_process_worksheet(world.preparer, yard, "road")
    Facility.objects.filter(pk=world.facility.pk).update(listed_category=listed)
    world.facility.refresh_from_db()
    obstacles = certify_summary.obstacles(world.facility, summary(world))
    assert [words.partition(".")[0] for words, _ in obstacles] == in_the_way
