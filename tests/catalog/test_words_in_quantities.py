"""Every word in a rate, a factor or a limit is understood or asked about."""

import pytest

from tests.catalog.test_coating import WIPE, coating
from tests.support.filling import close, codes, emitted, result_of, sheet_of
from tests.support.plants import limit
from worksheets.catalog.common.mistaken_caps import mistaken_cap

AMOUNT = "limits/amount_per_year"


def process(rate="20 tons/hr", factor="3 lb/ton", amount=None, condition="4"):
    limits = limit(amount_per_year=amount, condition=condition) if amount else {}
    own = {"VOC": {"value": factor, "basis": "Test"}}
    return {"process": "other", "rate": rate, "site_factors": own, "emits_nothing_else": True, **limits}


@pytest.mark.parametrize(
    ("typed", "pollutant"),
    [
        ("95 tons of VOC", "VOC"),
        ("95 tons VOCs/yr", "VOC"),
        ("95 tons/yr of nitrogen oxides", "NOx"),
        ("95 tons of total HAPs", "HAP"),
        ("95 tons of methanol", "methanol"),
        ("95 tpy PM2.5", "PM2.5"),
        ("95 TPY", ""),
        ("95 tons of emissions", ""),
    ],
)
def test_a_cap_in_tons_is_never_taken_for_a_limit_on_use(typed, pollutant):
    assert (mistaken_cap(typed).pollutant, mistaken_cap(typed).tons) == (pollutant, "95")
    coal = {"equipment": "coal-spreader-stoker", "heat_input": "9 MMBtu/hr", **limit(fuel_per_year=typed)}
    washer = {"type": "cold", "area": "6 ft2", "voc": "100%", **limit(amount_per_year=typed)}
    for form_id, inputs in {
        "general-process": process(amount=typed),
        "coating": coating(WIPE, **limit(amount_per_year=typed)),
        "degreaser": washer,
        "general-combustion": coal,
    }.items():
        (message,) = sheet_of(form_id, **inputs).errors.values()
        assert "Enter it as a cap in tons" in message


@pytest.mark.parametrize(
    ("inputs", "key"),
    [
        (process(amount="95 tons of solvent lost"), AMOUNT),
        (process(amount="95 tons of feed in any month"), AMOUNT),
        (process(amount="95 tons of feed monthly"), AMOUNT),
        (process("20 tons of feed/hr", amount="95 tons of product"), AMOUNT),
        (process("20 tons of feed/hr", "3 lb/ton of product"), "site_factors/VOC/value"),
        (process(factor="3 lb of NOx/ton"), "site_factors/VOC/value"),
        (process(factor="3 lb of carbon/ton"), "site_factors/VOC/value"),
        (process("20 tons/hr of feed on average"), "rate"),
        (process("20 tons/hr of 3 lines"), "rate"),
        (process("20 tons/hr of one kiln"), "rate"),
        (process("20 tons/hr of feed x2"), "rate"),
        (process("20 tons/hr of feed last year"), "rate"),
        (process(factor="3 lb/ton of feed controlled"), "site_factors/VOC/value"),
        (process(factor="3 lb of VOC as carbon/ton"), "site_factors/VOC/value"),
        (process(amount="95 MG"), AMOUNT),
    ],
)
def test_words_that_could_change_a_figure_are_asked_about(inputs, key):
    assert key in sheet_of("general-process", **inputs).errors


@pytest.mark.parametrize(
    "inputs",
    [
        process(amount="1,000 tons of feed"),
        process("20 tons of clay/hr", "3 lb of VOC/ton of clay", "1,000 tons of clay a year"),
        process("20 tons/hr of clay", amount="1,000 tons"),
        process(factor="3 lb of total VOC/ton of clay", amount="1,000 tons"),
    ],
)
def test_words_that_agree_are_understood(inputs):
    assert emitted(result_of("general-process", **inputs), "VOC") == close(1.5)


def test_a_factor_for_another_material_than_the_rate_is_asked_about():
    def factors(**values):
        return {"site_factors": {key: {"value": value, "basis": "Test"} for key, value in values.items()}}

    welding = {"process": "welding-gmaw-e70s", "rate": "20 lb/hr", **factors(PM10="1 lb/ton of steel")}
    assert "electrode or wire" in sheet_of("general-process", **welding).errors["site_factors/PM10/value"]
    kiln = process() | factors(NOx="3 lb/ton of clinker", CO="3 lb/ton of coal")
    assert list(sheet_of("general-process", **kiln).errors) == ["site_factors/CO/value"]


@pytest.mark.parametrize(
    ("equipment", "typed", "clearly", "hours"),
    [
        ("gas-boiler", "2 Mm3", "2 million m3", 2e6 / 0.3048**3 * 1020 / 50e6),
        ("distillate-boiler", "2 ML/yr", "2 million L/yr", 2e6 / 3.785411784 * 140_000 / 50e6),
    ],
)
def test_a_metric_m_is_not_taken_for_its_smaller_meaning(equipment, typed, clearly, hours):
    boiler = {"equipment": equipment, "heat_input": "50 MMBtu/hr"}
    boiler["heating_value"] = "1020" if equipment == "gas-boiler" else "140000"
    (message,) = sheet_of("general-combustion", **boiler, **limit(fuel_per_year=typed)).errors.values()
    assert "can mean" in message
    assert sheet_of("general-combustion", **boiler, **limit(fuel_per_year=clearly)).result.hours.value == close(hours)


def test_the_material_is_shown_back():
    assert str(sheet_of("general-process", **process("20 tons/hr of clay")).known["rate"]) == "20 tons of clay/hr"


def test_a_permit_condition_that_names_a_pollutant_is_flagged_and_changes_no_figure():
    result = result_of("general-process", **process(amount="1,000 tons", condition="VOC shall not exceed it"))
    assert ("limit-may-be-a-cap" in codes(result, "review"), emitted(result, "VOC")) == (True, close(1.5))


@pytest.mark.parametrize("typed", ["10%-2 lb/gal", "5% by weight" + " by weight" * 7 + " of the solids"])
def test_no_part_of_a_content_is_dropped(typed):
    assert list(sheet_of("coating", **coating({**WIPE, "voc": typed})).errors) == ["materials/1/voc"]
