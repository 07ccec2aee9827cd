"""Proposed conditions on the site and in the command: asking for them, certifying them, and the permit that comes."""

import io
import json
import zipfile
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.urls import reverse

from tests.support.filling import close
from tests.support.plants import boiler, piece, plant_file
from tests.support.world import client_of
from worksheets.documents.excel.workbook import facility_workbook
from worksheets.services.facility import agency_view, proposals, summaries, summary_cache
from worksheets.services.uploads import importing
from worksheets.services.uploads.plant_file_export import plant_file_of


def summary(world):
    return summaries.facility_summary(world.facility)


def send(world, route, **changes):
    """Send a page's form of conditions as it was shown, with these changes."""
    client, address = client_of(world.preparer), reverse(route, args=[world.facility.pk])
    context = client.get(address).context
    form = context["plan"].form if route == "what_if" else context["form"]
    shown = {field.name: field.value() for field in form if field.value()}
    return client.post(address, {**shown, **changes}, follow=True)


@pytest.fixture
def oil_and_gas(world):
    """SO2 is 155.49 on oil and NOx 43.8, against 100 and 25. The plan limits the sulfur, and then each fuel."""
    world.facility = world.add_facility("michigan", area="severe")
    unit = world.unit(heat_input=70_000_000, other_fuels=["distillate-oil"])
    return [world.draft(unit), world.draft(unit, "distillate-oil")]


@pytest.fixture
def on_oil(world):
    return world.draft(world.unit(heat_input=70_000_000, fuel="distillate-oil"))  # SO2 is 155.49, at 0.5% sulfur


def test_granting_a_plan_gives_exactly_the_totals_that_it_showed(world, oil_and_gas):
    before, fingerprint = summary(world), summary_cache.fingerprint(world.facility.pk)
    shown = send(world, "what_if", update="").context["tried"].after.totals
    assert not world.facility.limits.exists()
    assert "it would be a synthetic minor source" in send(world, "what_if", ask="").text
    assert (summary(world).verdict, summary(world).totals) == ("major", before.totals)
    assert summary_cache.fingerprint(world.facility.pk) != fingerprint

    numbers = {f"number-{at}": f"4.{at}" for at in range(len(summary(world).proposals))}
    send(world, "permit_granted", permit="PTI 1", **numbers)
    assert (summary(world).verdict, summary(world).totals, summary(world).proposals) == ("minor", shown, [])
    assert "PTI 1, condition 4.0" in {claim.claim.basis for claim in summary(world).claims}


def test_an_amount_is_adjusted_or_left_out_and_a_faulty_one_is_named(world, on_oil):
    def so2(**changes):
        return send(world, "what_if", update="", **changes).context["tried"].after.totals["SO2"]

    assert so2(**{"amount-0": "0.1"}) == close(155.49 / 5)
    assert so2(**{"amount-0": "junk", "out-0": "on"}) == close(155.49)
    for typed, fault in (("", "enter an amount above zero"), ("0.6", "already holds it to 0.5")):
        assert fault in send(world, "what_if", ask="", **{"amount-0": typed}).text
    assert "has changed" in send(world, "what_if", ask="", conditions="made up").text
    assert not world.facility.limits.exists()


def test_the_request_is_certified_shown_to_the_engineer_and_granted_on_a_new_draft(world, on_oil):
    signed = world.sign(on_oil)
    assert "verdict_if_granted" not in world.certify().content["frame"]
    send(world, "what_if", ask="")
    assert summary(world).certification_status == "draft"
    certified = world.certify()
    assert summary(world).certification_status == "signed"
    assert (certified.content["verdict"], certified.content["verdict_if_granted"]) == ("major", "minor")

    worded = "shall burn no fuel with more than 0.28% sulfur"
    on_record = agency_view.agency_summary(world.facility)
    assert (on_record.verdict, on_record.if_granted.totals) == ("major", summary(world).if_granted.totals)
    page = client_of(world.engineer).get(reverse("facility_review", args=[world.facility.pk])).text
    assert worded in page
    assert "SO2 68.42" in page.replace("SO₂", "SO2")  # 155.49 × (0.5 − 0.28) ÷ 0.5
    workbook = zipfile.ZipFile(io.BytesIO(facility_workbook(summary(world), "Plant")))
    assert any(worded.encode() in workbook.read(name) for name in workbook.namelist())

    assert "enter this condition&#x27;s number" in send(world, "permit_granted", permit="PTI 1").text
    page = send(world, "permit_granted", permit="PTI 1", **{"number-0": "2", "amount-0": "0.25"})
    assert "on 1 draft worksheet" in page.text
    assert summary(world).totals["SO2"] == close(155.49 / 2)
    signed.refresh_from_db()
    assert signed.state == "submitted"


def test_the_engineer_is_told_that_approving_grants_no_condition_and_that_claims_still_matter(world, on_oil):
    world.sign(on_oil)
    controlled = world.unit(heat_input=5_000_000, control="low-nox")
    world.sign(world.draft(controlled, control_required_by_permit="yes", permit_number="PTI 1"))
    send(world, "what_if", ask="")
    certified, client = world.certify(), client_of(world.engineer)
    facility_page = client.get(reverse("facility_review", args=[world.facility.pk])).text
    for page in (facility_page, client.get(reverse("review", args=[certified.pk])).text):
        assert page.count("Approving the summary does not grant it.") == 1
    assert "Tons a year that it would save" in facility_page
    assert "takes off" not in facility_page
    assert "It could still decide whether the proposed conditions are enough." in facility_page


def test_a_limit_or_cap_is_proposed_on_its_form_and_comes_back_in_a_plant_file(world, on_oil):
    client, address = client_of(world.preparer), reverse("limits", args=[world.facility.pk])
    send(world, "what_if", ask="")
    client.post(address, {"every_unit": "on", "hours_per_year": "4000", "proposed": "on"})
    cap = {"pollutant": "NOx", "tons_per_year": "15", "covers": "whole"}
    assert "Name the permit condition" in client.post(f"{address}cap/", cap).text
    client.post(f"{address}cap/", {**cap, "proposed": "on"})
    page = client.get(address).text
    assert ("In force" in page, "shall emit no more than 15 tons of NOx" in page) == (False, True)
    assert (summary(world).shared_limits, summary(world).if_granted.totals["NOx"]) == ([], 15)

    copy = world.add_facility("michigan", name="Copy")
    upload = importing.store_upload(world.preparer, copy, "plant.json", plant_file_of(world.facility).encode())
    importing.import_upload(world.preparer, upload)
    assert summaries.facility_summary(copy).if_granted.totals == summary(world).if_granted.totals

    client.post(reverse("proposal_remove", args=[world.facility.pk, summary(world).proposals[-1].pk]))
    assert (len(proposals.proposals_of(world.facility)), len(proposals.proposals_of(copy))) == (2, 3)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("plant.json", plant_file(piece("B", boiler(70.5, "distillate")), piece("C", boiler(90)))),
        ("list.csv", b"ID,Type,Fuel,Size\nB,Boiler,No. 2 oil,70 MMBtu/hr\nC,Boiler,natural gas,90 MMBtu/hr\n"),
    ],
    ids=["plant file", "list"],
)
def test_the_command_writes_a_plan_that_it_reads_back(site, tmp_path, name, content):
    def run(*arguments):
        call_command(
            "facility", *arguments, "--agency", "michigan", stdout=(out := io.StringIO()), stderr=io.StringIO()
        )
        return json.loads(out.getvalue())

    (tmp_path / name).write_bytes(content)
    first = run(tmp_path / name, "--area", "severe", "--plan", tmp_path / "out.json")
    again = run(tmp_path / "out.json")
    assert (first["verdict"], first["verdict_if_granted"]) == ("major", None)
    assert (again["verdict"], again["verdict_if_granted"], again["totals"]) == ("major", "minor", first["totals"])
    assert 22 < Decimal(again["totals_if_granted"]["NOx"]) <= Decimal("22.5")
