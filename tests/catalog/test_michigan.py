import pytest

from tests.support.filling import close, codes, displays, emitted, result_of, sheet_of, values

BOILER, HEATERS = "mi-small-boiler", "mi-space-heaters"
PERMIT = {"control_required_by_permit": True, "permit_number": "123-26"}


def test_the_agencys_boiler_example_with_its_two_slips_corrected():
    result = result_of(BOILER, heat_input="70,000,000", control="none")
    assert displays(result, "BDEFGH") == ["68,627.45", "30.06", "25.25", "2.28", "0.18", "1.65"]
    expected = ["68627.45098", "30.05882353", "25.24941176", "2.284470588", "0.1803529412", "1.653235294"]
    assert values(result, "BDEFGH") == [close(value) for value in expected]
    assert emitted(result, "NOx", "lb_per_hr") == close(70 / 1020 * 100)
    assert emitted(result, "NOx", "lb_per_yr") == close(70 / 1020 * 100 * 8760)
    assert result["lines"]["B"]["formula"] == "70,000,000 Btu/hr ÷ 1,020 Btu/ft³"
    assert "Table 1" in result["lines"]["D"]["citation"]
    assert result["warnings"] == result["review"] == []


@pytest.mark.parametrize(
    ("control", "permit", "table", "nox", "warnings"),
    [
        ("low-nox", PERMIT, 2, "15.02941176", []),
        ("low-nox-fgr", PERMIT, 3, "9.618823529", ["confirm-recirculation"]),
        ("low-nox", {}, 1, "30.05882353", ["control-not-credited"]),
        ("low-nox-fgr", {"control_required_by_permit": False}, 1, "30.05882353", ["control-not-credited"]),
        ("none", PERMIT, 1, "30.05882353", []),
    ],
)
def test_the_footnote_picks_the_table(control, permit, table, nox, warnings):
    result = result_of(BOILER, heat_input="70 MMBtu/hr", control=control, **permit)
    assert result["factor_tables"] == [{"id": f"mi-small-boiler-table-{table}", "version": 1}]
    assert values(result, "DE") == [close(nox), close("25.24941176")]
    assert codes(result) == warnings
    assert ("control-credit" in codes(result, "review")) == (table > 1)


@pytest.mark.parametrize(
    ("inputs", "field", "cause"),
    [
        ({"heat_input": "70"}, "heat_input", "Did you mean 70 MMBtu/hr"),
        ({"heat_input": "100 MMBtu/hr"}, "heat_input", "general combustion"),
        ({"heat_input": "NaN"}, "heat_input", "not a number"),
        ({"heat_input": None}, "heat_input", "Enter the heat input"),
        ({"control": "scr"}, "control", "none, low-nox or low-nox-fgr"),
        ({"control": "low-nox", "control_required_by_permit": True}, "permit_number", "Enter the number"),
        ({"heat_imput": "1"}, "heat_imput", "no such input"),
    ],
)
def test_boiler_refusals(inputs, field, cause):
    errors = sheet_of(BOILER, **{"heat_input": "70 MMBtu/hr", "control": "none", **inputs}).errors
    assert list(errors) == [field]
    assert cause in errors[field]


def test_just_below_the_limit_is_inside_the_form():
    assert displays(result_of(BOILER, heat_input="99,999,999", control="none"), "B") == ["98,039.21"]


def test_the_agencys_space_heater_example():
    result = result_of(HEATERS, heaters=["20,000"] * 4)
    assert displays(result, "ACDEFGHI") == ["4", "80,000", "78.43", "0.03", "0.007", "0.003", "0.0002", "0.002"]
    expected = ["0.03435294118", "0.006870588235", "0.002988705882", "0.0002061176471", "0.001820705882"]
    assert values(result, "EFGHI") == [close(value) for value in expected]
    assert "SCC 10500106" in result["warnings"][0]["message"]


@pytest.mark.parametrize("ten", [["150 MBH"] * 10, ["10 at 150,000"], ["4 x 150 MBH each", "6 @ 150k"]])
def test_more_heaters_than_boxes(ten):
    sheet = sheet_of(HEATERS, heaters=[*ten, "0.4 MMBtu/hr", "75000 BTUH"])
    assert values(sheet.result.to_json(), "ACDE") == [12, 1_975_000, close("1936.274510"), close("0.8480882353")]
    assert [number for number, _ in sheet.result.facts["boxes"][0]] == [1, 4, 7]
    assert sheet.result.facts["continued"] == [[[10, "150,000"], [11, "400,000"], [12, "75,000"]]]


@pytest.mark.parametrize(
    ("heaters", "cause"),
    [
        (["500 at 20,000", "20,000"], "That makes 501"),
        (["999999999999 at 20,000"], "holds 500"),
        (["20,000", "150"], "Line 2: 150 Btu/hr is far too small"),
        (["0 at 20,000"], "whole number"),
        (["1.5 at 20,000"], "whole number"),
        ([], "at least one"),
        ([";"], "at least one"),
    ],
)
def test_heater_refusals(heaters, cause):
    assert cause in sheet_of(HEATERS, heaters=heaters).errors["heaters"]
