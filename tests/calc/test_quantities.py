from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.filling import close
from worksheets.calc.quantities import read_quantity
from worksheets.calc.units import Dimension as D
from worksheets.errors import Refusal


def heat(text):
    return read_quantity(text, [D.HEAT_RATE], "Btu/hr")


@pytest.mark.parametrize(
    "text",
    [
        *("70,000,000", "70 000 000 Btu/hr", "7e7 BTUH", "70 MMBtu/hr", "70 mmbtu", "70MM Btu/h", "70,000 MBH"),
        *("70 million Btu's per hour", "70,000 kBtu/hr", "70 million", "70MM", "7 x 10^7", "7×10⁷ Btu/hr", "70 MMBH"),
        *("70\u00a0000\u202f000", " 70 MMBtu / hr. ", "700 therms/hr", "７０ MMBtu/hr", "70 million Btu’s an hour"),
    ],
)
def test_seventy_million(text):
    assert heat(text).value == 70_000_000


@pytest.mark.parametrize("text", ["400,000 BTU", "400 MBH", "400k Btu/hr", ".4 MMBTU/HR", "400 MBH input", "400k"])
def test_four_hundred_thousand(text):
    assert heat(text).value == 400_000


@pytest.mark.parametrize(
    ("texts", "dimension", "expected"),
    [
        (["120 scfh", "120 cfh", "120 ft3/hr", "120 ft³/hr", "2 scfm", "0.12 Mcf/hr"], D.GAS_RATE, 120),
        (["3,000 Mcf", "3 MMcf", "3 MMscf", "3 million ft3/yr", "30,000 ccf"], D.GAS, 3_000_000),
        (["90 gph", "90 gal/hr", "1.5 gpm", "90 gallons per hour"], D.LIQUID_RATE, 90),
        (["2 kgal", "2 1000 gal", "2,000 gal", "2 000 gallons", "2 thousand gallons"], D.LIQUID, 2_000),
        (["2 tons/hr", "4,000 lb/hr", "2 tph"], D.SOLID_RATE, 2),
        (["84 lb/MMscf", "84 lbs/million ft3", "84 lb/10^6 scf", "84 lb/10⁶ ft³", "0.084 lb/Mcf"], D.PER_GAS, 84),
        (["20 lb/1000 gal", "20 lb/10³ gal", "20 lb/1,000 gal", "20 lbs/kgal", "0.02 lb/gal"], D.PER_LIQUID, 20),
        (["11 lb/ton"], D.PER_SOLID, 11),
        (["0.036 lb/MMBtu", "3.6E-02 lbs/mmbtu", "3.6 x 10^-2 lb/MMBtu"], D.PER_HEAT, "0.036"),
        (["453.59237 g/bhp-hr", "1 lb/hp-hr", "1 lb/hp/hr"], D.PER_WORK, 1),
        (["800 hp", "800 BHP"], D.POWER, 800),
        (["24.93 MMBtu/ton", "12,465 Btu/lb"], D.SOLID_HEATING_VALUE, 24_930_000),
    ],
)
def test_trade_units(texts, dimension, expected):
    assert [read_quantity(text, [dimension]).value for text in texts] == [close(expected)] * len(texts)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("70 MBtu/hr", "thousand or a million"),
        ("70 M", "thousand or a million"),
        ("800 hp", "output, not heat input"),
        ("800 BHP", "efficiency"),
        ("800 hp at 8%", "50 to 100"),
        ("120 MBH output", "input rating"),
        ("20 MW", "output"),
        ("20,000 lb/hr steam", "Steam is the boiler's output"),
        ("20000 pph", "Steam is the boiler's output"),
        ("10-100 MMBtu/hr", "range"),
        ("10 to 100 MMBtu/hr", "range"),
        ("10–100 MMBtu/hr", "range"),
        ("???", "not a number"),
        ("NaN", "not a number"),
        ("Infinity", "not a number"),
        ("-5", "negative"),
        ("−5 MMBtu/hr", "negative"),
        ("0", "greater than zero"),
        ("1e999999", "too large"),
        ("1e-999999", "too small"),
        ("14,6 MMBtu/hr", "two ways"),
        ("0,150 MMBtu/hr", "two ways"),
        ("70.000.000", "two ways"),
        ("7,00,000", "two ways"),
        ("7² MMBtu/hr", "do not know the unit"),
        ("1 1/2 MMBtu/hr", "do not know the unit"),
        ("70 furlongs", "do not know the unit"),
        ("70 gal/hr", "does not fit"),
        ("70 MMBtu/yr", "does not fit"),
        ("9" * 200, "too long"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(Refusal, match=cause):
        heat(text)


def test_boiler_horsepower_with_an_efficiency():
    assert heat("800 hp at 80%").value == heat("800 BHP @ 80").value == 33_475_000  # 800 × 33,475 / 0.8


def test_a_scale_word_in_a_box_of_millions_is_ambiguous():
    with pytest.raises(Refusal, match="Add the unit"):
        read_quantity("2 million", [D.GAS], "million ft3")


def test_shows_back_what_it_understood():
    assert str(heat("70000 mbh")) == "70,000,000 Btu/hr, or 70 MMBtu/hr"


@given(
    st.decimals("0.001", "999999", places=3),
    st.sampled_from([("Btu/hr", 1), ("MBH", 1000), ("kBtu/h", 1000), ("MMBtu/hr", 10**6), ("million BTUH", 10**6)]),
    st.sampled_from(["{:f}", "{:,f}", "{:e}"]),
    st.sampled_from(["", " ", "  "]),
    st.sampled_from([str, str.upper, str.lower]),
)
def test_every_spelling_of_a_number_reads_exactly(number, unit, style, gap, case):
    assert heat(case(style.format(number) + gap + unit[0])).value == number * unit[1]


@given(st.text(max_size=30) | st.text("0123456789 ,.eE+-^x/%MkBtuhr@a⁶³", max_size=20), st.sampled_from(list(D)))
def test_any_text_is_read_as_a_positive_figure_or_refused_with_a_message(text, dimension):
    try:
        outcome = read_quantity(text, [dimension], dimension.unit).value
    except Refusal as refusal:
        outcome = str(refusal)
    assert outcome.endswith((".", "”")) if isinstance(outcome, str) else Decimal(0) < outcome < Decimal("1e40")
