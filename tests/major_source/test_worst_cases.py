"""Plants that could pass for minor, each with the arithmetic that says otherwise."""

import pytest

from tests.support.filling import close, sheet_of
from tests.support.plants import boiler, engine, limit, piece, questions_asked, read, shared, summed, worksheet
from worksheets.errors import Refusal


def own(**factors):
    return {"site_factors": {key: {"value": value, "basis": "Test"} for key, value in factors.items()}}


def claimed(summary):
    return [ground.claim.code for ground in summary.claims]


def e110(fuel, rate, heat_input, so2, nox, **others):
    factors = {"PM": "7.6", "SO2": so2, "HC": "5.5", "NOx": nox}
    said = {"equipment_name": "B", "excess_air_percent": "15", "factor_source": "Test", "factors": factors}
    sheet = worksheet("chattanooga-e110", fuel=fuel, max_fuel_rate=rate, heat_input=heat_input, **said, **others)
    return summed(piece("B", sheet), agency="chattanooga")


def test_pm10_keeps_epas_share_of_a_higher_site_pm():
    assert summed(piece("B", boiler(30, **own(PM="1.0 lb/MMBtu")))).totals["PM10"] == close(30 * 4.38)
    sheet = worksheet("sd-b21-residential-boiler", heat_input="0.2 MMBtu/hr", **own(PM="1.0 lb/MMBtu"))
    assert summed(piece("B", sheet), agency="san-diego").worst_totals["PM10"] == close(0.2 * 4.38)


def test_an_emergency_engine_has_the_hours_of_each_permit_condition():
    fuels = engine("4000 hp", **limit(1500, "1")), engine("4000 hp", "lean-burn-gas-engine", **limit(1400, "2"))
    assert summed(piece("G", *fuels)).totals["NOx"] == close((4000 * 0.024 * 1500 + 28 * 4.08 * 1400) / 2000)


def test_a_shared_limit_above_the_emergency_hours_is_pointed_out():
    def advice(hours):
        summary = summed(piece("G", engine("4000 hp")), shared_limits=[shared(["G"], hours_per_year=hours)])
        return [notice.code for notice in summary.notices["advice"]]

    assert (advice(3000), advice(400)) == (["more-hours-permitted"], [])


def test_a_low_heating_value_under_a_fuel_limit_is_a_claim():
    summary = summed(
        piece("B", boiler(100, "dry-wood", heating_value="11 MMBtu/ton", **limit(fuel_per_year="25000 tons")))
    )
    assert "low-heating-value" in claimed(summary)
    assert (summary.verdict, summary.worst_totals["CO"]) == ("incomplete", close(25_000 * 17.48 * 0.6 / 2000))
    slip = sheet_of(
        "general-combustion", equipment="wet-wood-boiler", heat_input="9 MMBtu/hr", heating_value="4500 Btu/ton"
    )
    assert "similar fuels" in slip.errors["heating_value"]


def test_supplements_allow_for_a_fuel_rate_above_the_heat_input():
    summary = e110("natural-gas", "300000", "250", "0.6", "50")
    assert (summary.verdict, summary.worst_totals["CO"]) == ("incomplete", close(0.3 * 84 * 4.38))


def test_low_sulfur_behind_an_applicants_own_factor_is_a_claim():
    assert "low-sulfur" in claimed(e110("fuel-oil", "500", "70", "7.85", "20", sulfur_percent="0.05"))


def test_a_site_factor_in_place_of_none_is_a_claim_of_unknown_effect():
    (ground,) = summed(piece("B", boiler(60, "propane", **own(SO2="0.0001 lb/MMBtu")))).claims
    assert (ground.claim.code, ground.effect) == ("site-factor", None)


@pytest.mark.parametrize(
    ("description", "verdict"),
    [
        ("Glass furnace with waste heat boiler", "incomplete"),
        ("Cure oven and air make-up heater", "incomplete"),
        ("Dryer steam boiler", "minor"),
    ],
)
def test_a_boiler_beside_a_furnace_does_not_answer_for_it(description, verdict):
    assert summed(piece("F", boiler(10), description=description)).verdict == verdict


@pytest.mark.parametrize("key", ["retired", "no_emissions", "fuel_only"])
@pytest.mark.parametrize("text", ["no", "False", "N/A", "-"])
def test_a_no_is_not_taken_for_a_reason(key, text):
    with pytest.raises(Refusal, match=f"{key}: .* is not a reason"):
        read({"id": "B", key: text})


def test_an_engine_too_small_for_its_fuel_or_its_generator_is_asked_about():
    thrifty = summed(piece("E", engine("1000 hp", "lean-burn-gas-engine", False, heat_input="4.1 MMBtu/hr")))
    assert (questions_asked(thrifty), thrifty.worst_totals["NOx"]) == ([("engine-size", "E")], close(10 * 4.08 * 4.38))
    small = summed(piece("E", engine("200 hp", emergency=False), kilowatts="2000 kW"))
    assert (questions_asked(small), small.worst_totals["NOx"]) == ([("engine-size", "E")], close(4600 * 0.024 * 4.38))


def test_hours_that_unlike_heaters_share_go_to_the_largest():
    heaters = worksheet("mi-space-heaters", heaters=["3 at 90 MMBtu/hr", "97 at 50,000"])
    summary = summed(piece("H", heaters), shared_limits=[shared(["H"], hours_per_year=26280)])
    assert summary.totals["NOx"] == close(270 / 10.2 * 4.38)


def test_a_plant_that_may_need_its_limit_is_not_called_a_true_minor():
    summary = summed(piece("B", boiler(30, "residual", **limit(1000))))
    assert (summary.headline, summary.is_synthetic) == ("A minor source", False)
    assert "SO2 could be 412.60" in summary.sentence


def test_a_fact_of_the_unit_fills_its_worksheets_blank():
    summary = summed(piece("B", boiler(60, "distillate"), sulfur_percent="0.0015%"))
    assert (summary.verdict, summary.totals["SO2"]) == ("minor", close(142 * 0.0015 * 60 / 140 * 4.38))


def test_coal_fired_another_way_needs_more_than_its_own_nox():
    def verdict(**factors):
        sheet = boiler(10, "coal", sulfur_percent="0.4", **own(**factors))
        return summed(piece("B", sheet, firing="other")).verdict

    assert verdict(NOx="12 lb/ton") == "incomplete"
    assert verdict(NOx="12 lb/ton", CO="1 lb/ton", PM="40 lb/ton") == "minor"
