"""Which permit, from whom, and what the result says to do."""

import pytest

from tests.support.plants import boiler, engine, limit, piece
from tests.support.rules import MAJOR_FOR_HAPS, booth, result
from worksheets.major_source.thresholds.counties import counties
from worksheets.major_source.thresholds.location import Location
from worksheets.requirements.agencies import directory, in_county, jurisdiction_of


def steps(*units, **rest):
    return {step["code"]: step["message"] for step in result(*units, **rest)["next_steps"]}


@pytest.mark.parametrize(
    ("unit", "code", "words"),
    [
        (piece("B", boiler(99), count=3), "title-v", "within 12 months"),
        (piece("B", boiler(99, **limit(1000)), count=3), "keep-conditions", "only as long as it keeps"),
        (piece("B", boiler(20)), "state-permit", "does not mean that it needs no permit"),
        (piece("X", kind="process"), "settle-verdict", "Even a minor source may need a permit"),
    ],
)
def test_the_first_step_says_what_the_verdict_means(unit, code, words):
    first, second, *_ = result(unit, county="39049")["next_steps"]
    assert (first["code"], second["code"]) == (code, "ask-agency")
    assert words in first["message"]
    assert "Title V" in first["message"]
    assert "Ohio EPA" in second["message"]


def test_a_plant_with_a_plan_is_told_to_ask_for_it_and_that_it_is_still_major():
    proposed = [{"units": ["B"], "fuel_per_year": "400 MMscf", "proposed": True}]
    message = steps(piece("B", boiler(99), count=3), county="39049", shared_limits=proposed)["title-v"]
    assert all(words in message for words in ("the conditions that you propose", "still major", "within 12 months"))


def test_every_county_of_a_state_has_an_agency_and_a_link():
    for county in counties().values():
        found = in_county(county)
        if county.state in directory()["states"]:
            assert found.name
            assert all(link["url"].startswith("http") for link in found.links), county
        else:
            assert (found.to_json(), "We hold no agency" in found.note) == (None, True)
    assert len(directory()["states"]) == 51
    for state, row in directory()["states"].items():
        codes = [
            code for local in row.get("local", ()) for key in ("counties", "parts_of") for code in local.get(key, ())
        ]
        assert all(counties()[code].state == state for code in codes)


@pytest.mark.parametrize(
    ("county", "names", "note"),
    [
        ("42003", ["Allegheny"], ""),
        ("42001", ["Pennsylvania"], ""),
        ("31055", ["Omaha", "Nebraska"], "covers only a part of Douglas County"),
        ("06037", ["Antelope", "South"], "Each covers a part"),
        ("06095", ["Bay", "California"], "names the district for the rest"),
        ("06083", ["California"], "We do not hold its name"),
        ("06073", ["San"], "We hold no link to its own page"),
    ],
)
def test_local_agencies_and_what_we_do_not_know_of_them(county, names, note):
    found = in_county(counties()[county])
    assert [agency.name.split()[0] for agency in found.agencies] == names
    assert note in found.note if note else not found.note


def test_with_no_county_the_chosen_agency_stands_in_only_if_it_is_the_only_one():
    assert jurisdiction_of(Location(), ["MI"]).exemptions == "michigan"
    assert jurisdiction_of(Location(), ["47065"]).exemptions == "chattanooga"
    assert jurisdiction_of(Location(), ["TN"]).to_json() is None
    assert result(piece("B", boiler(1)))["agency"] is None


def needs(county, *worksheets):
    units = [piece(str(number), each) for number, each in enumerate(worksheets)]
    by_unit = {need["unit"]: need["outcome"] for need in result(*units, county=county)["permit_needs"]}
    return [by_unit.get(unit["id"]) for unit in units]


def test_michigans_exemptions_on_each_side():
    burning = [engine("1400 hp", heat_input=f"{mmbtu} MMBtu/hr") for mmbtu in ("9.99", "10")]
    found = needs("26065", boiler(50), boiler("50.1"), *burning, booth(), boiler(1, "distillate"))
    assert found == ["may-be-exempt", "ask", "may-be-exempt", "ask", "may-be-exempt", "ask"]


def test_san_diegos_exemptions_on_each_side():
    on_gas = needs("06073", *map(boiler, ("2", "2.1", "4.9", "5")))
    assert on_gas == ["may-be-exempt", "needs-registration", "needs-registration", "needs-a-permit"]
    others = needs("06073", boiler("0.9", "distillate"), boiler(1, "distillate"), engine("49 hp"), engine("50 hp"))
    assert others == ["may-be-exempt", "needs-a-permit"] * 2


def test_we_offer_no_exemption_where_we_hold_none():
    assert needs("47065", boiler(1)) == ["ask"]
    assert needs("39049", boiler(1)) == [None]


def test_it_says_when_staying_minor_for_haps_spares_a_rule():
    gas = piece("B", boiler(20))
    assert "would spare it NESHAP subpart DDDDD" in steps(gas, MAJOR_FOR_HAPS)["minor-for-haps"]
    assert "still open" in steps(gas, piece("X", kind="process"))["minor-for-haps"]
    limited = booth(rate="3 gal/hr")
    limited["inputs"] |= limit(1000)
    assert "which spares it NESHAP subpart DDDDD" in steps(gas, piece("P", limited))["minor-for-haps"]
    assert "minor-for-haps" not in steps(gas)


def test_the_result_has_each_units_rules_and_the_released_warning():
    screened = result(piece("B-1", boiler(70)), piece("B-2", boiler(10)), piece("B-3", boiler(70), made="1970"))
    dc = [rule for rule in screened["rules"] if rule["rule"] == "60-Dc"]
    assert [(rule["unit"], rule["applies"], rule.get("question")) for rule in dc] == [
        ("B-1", "depends", "When was it made?"),
        ("B-2", "depends", "When was it made?"),
        ("B-3", "no", None),
    ]
    assert (dc[0]["citation"], len(dc[0]["duties"]), dc[2]["duties"]) == ("40 CFR 60.40c(a)", 2, [])
    (warning,) = (each["message"] for each in screened["warnings"] if each["code"] == "nsps")
    assert warning.startswith("B-1 and B-2: NSPS subpart Dc")
