"""Reading a factor sheet's definition, and filling the form that it defines."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.filling import close, codes, displays, emitted, result_of, tables
from tests.support.plants import PERMIT
from tests.support.sheets import Catalog, gas_sheet, oil_sheet, process_sheet, sheet_file, table
from worksheets.catalog import get_form
from worksheets.catalog.factor_sheets import copies
from worksheets.catalog.factor_sheets.cells import pollutant_named
from worksheets.catalog.factor_sheets.checks import Trial
from worksheets.catalog.factor_sheets.definition import SheetDefinition
from worksheets.catalog.factor_sheets.reader import faults_in, read_definition
from worksheets.documents.content import content_of
from worksheets.documents.pdf.rendering import form_html
from worksheets.errors import Faults

LAYOUTS = pytest.mark.parametrize("layout", ["method-sheet", "lettered"])
HOSTILE = "<script>x</script> {{ 7|add:7 }} {% debug %} {0} =1+1"


@LAYOUTS
def test_a_sheet_is_a_rate_times_its_factors_and_a_blank_is_no_factor(layout):
    result = Catalog(oil_sheet(layout=layout)).result(heat_input="14 MMBtu/hr")
    assert (emitted(result, "NOx"), emitted(result, "formaldehyde")) == (close(8.76), close(0.026718))
    assert result["emissions"]["ammonia"] is None


@pytest.mark.parametrize("size", ["10", "100", "140"])
def test_a_size_outside_the_sheets_is_refused(size):
    errors = Catalog(oil_sheet()).fill(heat_input=f"{size} MMBtu/hr").errors
    assert "above 10 MMBtu/hr and below 100 MMBtu/hr" in errors["heat_input"]


@LAYOUTS
def test_a_table_that_needs_a_permit_counts_only_with_one(layout):
    catalog = Catalog(gas_sheet(layout=layout))
    permitted, without = (catalog.result(heat_input="51 MMBtu/hr", table="2", **each) for each in (PERMIT, {}))
    assert (emitted(permitted, "NOx"), codes(permitted, "claims")) == (close(10.95), ["control-credit"])
    assert (emitted(without, "NOx"), codes(without)) == (close(21.9), ["control-not-credited"])
    assert emitted(permitted, "CO") == close(0.05 * 84 * 4.38)  # Table 2 has no row for it


def test_the_paper_keeps_a_fixed_so2_factor_and_the_reviewer_hears_of_more_sulfur():
    result = Catalog(oil_sheet(table(SOX="0.21"))).result(heat_input="14 MMBtu/hr", sulfur_percent="0.5")
    assert (emitted(result, "SO2"), codes(result, "review")) == (close(0.021 * 4.38), ["sulfur-above-sheet"])


def test_a_lower_table_that_needs_no_permit_is_a_claim_and_a_higher_one_must_be_asked_about():
    lower, higher = (table("Other", "lb/MMscf", NOx=factor) for factor in ("50", "170"))
    first = table("Wall-fired", "lb/MMscf", NOx="100")
    assert codes(Catalog(gas_sheet(first, lower)).result(heat_input="9 MMBtu/hr", table=2), "claims") == [
        "table-choice"
    ]
    assert list(Catalog(gas_sheet(first, higher)).fill(heat_input="9 MMBtu/hr").errors) == ["table"]


@LAYOUTS
@pytest.mark.parametrize("rate", ["3 tons/hr", "6,000 lb/hr", "72 tons/day"])
def test_a_process_is_its_throughput_times_its_factors(layout, rate):
    assert emitted(Catalog(process_sheet(layout=layout)).result(rate=rate), "VOC") == close(11.3004)


def test_a_process_asks_for_the_material_that_its_factors_are_for():
    beans = table(unit="lbs per ton of green beans", VOC="1")
    assert Catalog(process_sheet(beans)).fill().questions["rate"].label == "Greatest rate of green beans"
    (fault,) = faults_in(process_sheet(beans, table(unit="lb/ton of product", VOC="1")))
    assert fault.message.endswith("which is per ton of green beans.")


def test_a_process_takes_only_its_own_kind_of_throughput():
    batches = Catalog(process_sheet(table(unit="kg per 100 batches", VOC="45.359237")))
    assert emitted(batches.result(rate="2 batches/hr"), "VOC") == close(2 * 4.38)
    assert "per 100 batches" in batches.fill(rate="2 tons/hr").errors["rate"]


@LAYOUTS
@pytest.mark.parametrize(
    ("rate", "limits", "tons"),
    [
        ("3 tons/hr", {"hours_per_year": "2000"}, 2.58),
        ("3 tons/hr", {"amount_per_year": "2,000,000 lb"}, 0.43),
        ("72 tons/day", {"hours_per_year": "2000"}, 11.3004),
    ],
)
def test_a_permit_can_limit_a_process(layout, rate, limits, tons):
    result = Catalog(process_sheet(layout=layout)).result(rate=rate, limits={**limits, "permit_condition": "4"})
    assert emitted(result, "VOC") == close(tons)


@LAYOUTS
@pytest.mark.parametrize("first", [0, 1, 2])
def test_rows_may_be_in_any_unit_that_fits_the_fuel(layout, first):
    rows = [
        {"pollutant": "NOx", "factor": "0.1", "unit": "lb/MMBtu"},
        {"pollutant": "CO", "factor": "0.005", "unit": "lbs per gallon"},
        {"pollutant": "SO2", "factor": "142 S", "unit": "lb/10³ gal fuel burned"},
    ]
    catalog = Catalog(oil_sheet({"label": "All", "rows": rows[first:] + rows[:first]}, layout=layout))
    result = catalog.result(heat_input="14 MMBtu/hr", sulfur_percent="0.05")
    assert [emitted(result, key) for key in ("NOx", "CO", "SO2")] == [close(6.132), close(2.19), close(3.1098)]


@pytest.mark.parametrize(
    ("form_id", "inputs", "as_a_sheet"),
    [
        ("sd-b21-residential-boiler", {"heat_input": "255 MBH", "annual_fuel": "1.2", "max_hourly_fuel": "4"}, {}),
        ("sd-b01-residual-boiler", {"heat_input": "150 MMBtu/hr"}, {}),
        ("mi-small-boiler", {"heat_input": "70 MMBtu/hr", "control": "none"}, {"table": "1"}),
        ("mi-small-boiler", {"heat_input": "70 MMBtu/hr", "control": "low-nox-fgr", **PERMIT}, {"table": "3"}),
    ],
)
def test_a_copy_of_a_built_in_form_gives_its_figures(form_id, inputs, as_a_sheet):
    built_in = result_of(form_id, **inputs)
    copy = Catalog(sheet_file() | copies.as_a_sheet(get_form(form_id), tables()))
    result = copy.result(**{key: answer for key, answer in inputs.items() if key != "control"}, **as_a_sheet)
    assert result["emissions"] == built_in["emissions"]
    assert displays(result, built_in["lines"]) == displays(built_in, built_in["lines"])


@pytest.mark.parametrize(
    ("printed", "key"),
    [
        *(("NOX", "NOx"), ("ROG", "VOC"), ("TSP", "PM"), ("PM-10", "PM10"), ("PM 2.5", "PM2.5"), ("SO₂", "SO2")),
        *(("Carbon Monoxide (CO)", "CO"), ("Ethylbenzene", "ethyl benzene"), ("n-Hexane", "hexane")),
        *(("Chromium (hexavalent)", "chromium hexavalent"), ("PM (condensable)", "condensable PM")),
        *(("PM (filterable)", ""), ("Co", ""), ("Butane", "")),
    ],
)
def test_pollutants_are_matched_as_agencies_spell_them(printed, key):
    assert pollutant_named(printed) == key


def with_row(**cells):
    data = oil_sheet()
    data["tables"][0]["rows"][1] |= cells
    return data


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (with_row(factor="5,0"), "table 1, row 2, factor: “5,0” is not a figure"),
        (with_row(factor="-5"), "table 1, row 2, factor: “-5” is negative"),
        (with_row(unit="lb/MMscf"), "table 1, row 2, unit: “lb/MMscf” does not fit No. 2 fuel oil"),
        (with_row(unit="lb/Mgal"), "table 1, row 2, unit: “Mgal” can mean a thousand or a million"),
        (with_row(pollutant="Benzen"), "row 2, counts_as: We do not know the pollutant “Benzen”. Is it “benzene”"),
        (with_row(pollutant="NOx"), "table 1, row 2, pollutant: Row 1 is for NOx too"),
        (with_row(counts_as="none"), "“CO” is CO, and cannot count as anything else"),
        (with_row(formula="1+1"), "table 1, row 2: There is no “formula” here"),
        (with_row(comment="a\0b"), "table 1, row 2, comment: It holds a control character"),
        (oil_sheet(title="x" * 101), "title: Shorten this to 100 characters"),
        (oil_sheet(id="Oil boiler"), "id: Use only small letters"),
        (oil_sheet(effective="1/2/2026"), "effective: “1/2/2026” is not a date"),
        (oil_sheet(heating_value="1,020 Btu/scf"), "heating_value: “Btu/scf” is a heating value of gas"),
        (oil_sheet(heat_input={"above": "9 MMBtu/hr", "below": "2 MMBtu/hr"}), "No unit is both above"),
        (oil_sheet(equipment="process"), "fuel: A sheet for a process has none"),
        (oil_sheet(*[table(NOx="1")] * 9), "tables: There are 9, and the most is 8"),
        (oil_sheet({"label": "A", "rows": [{}] * 151}), "table 1, rows: There are 151, and the most is 150"),
        (oil_sheet(table(NOx="")), "The first table needs at least one row with a factor"),
        (oil_sheet(table(needs_permit=True, NOx="1")), "table 1, needs_permit: The first table"),
        (gas_sheet(table(unit="lb/MMscf", SO2="3 S")), "Only a factor for oil or coal"),
        (oil_sheet(table(unit="lb/ton", NOx="1"), fuel="bituminous-coal", heating_value=""), "vary too much"),
        (process_sheet(table(unit="lb/ton", VOC="1"), table(unit="lb/gal", VOC="1")), "table 2, row 1, unit:"),
        ([], "The file must be a JSON object"),
    ],
)
def test_a_fault_names_its_place(data, said):
    with pytest.raises(Faults) as refusal:
        read_definition(data)
    assert said in str(refusal.value)


_ANYTHING = st.sampled_from([None, True, 7, Decimal("1e99"), "", "x", "1e-99", [], [[]], {}, {"a": {}}, [{"b": 1}]])


@settings(max_examples=120)
@given(data=st.data())
def test_any_value_in_any_place_is_a_fault_or_gives_a_form_that_works(data):
    file = gas_sheet(examples=[{"inputs": {"heat_input": "51 MMBtu/hr"}, "tons_per_yr": {"NOx": "21.9"}}], notes=["N"])
    first, example = file["tables"][0], file["examples"][0]
    holder = data.draw(st.sampled_from([file, first, first["rows"][0], example, example["tons_per_yr"]]))
    holder[data.draw(st.sampled_from(sorted(holder)))] = data.draw(_ANYTHING)
    if not faults_in(file):
        assert all(fault.field.startswith("examples") for fault in Trial(read_definition(file), tables()).faults())


def test_a_file_comes_back_as_it_was_read_and_figures_stay_as_printed():
    data = oil_sheet(
        notes=["One"], examples=[{"inputs": {"heat_input": "14 MMBtu/hr"}, "tons_per_yr": {"NOx": "8.76"}}]
    )
    del data["tables"][0]["needs_permit"]
    data["tables"][0]["rows"] += [
        {"pollutant": "Butane", "counts_as": "none", "factor": "2.10", "unit": "lb/1000 gal", "reference": "A test"},
        {"pollutant": "PM (filterable)", "counts_as": "PM", "factor": "2", "unit": "lb/1000 gal"},
    ]
    definition = read_definition(data)
    assert definition.to_json() == data
    assert SheetDefinition.from_json(definition.to_json(to_store=True)) == definition


def example_faults(**example):
    inputs = {"heat_input": "70,000,000", **example.pop("inputs", {})}
    trial = Trial(read_definition(gas_sheet(examples=[{"inputs": inputs, **example}])), tables())
    return [fault.message for fault in trial.faults()]


def test_an_example_must_come_out_to_its_printed_places_or_be_a_misprint():
    assert example_faults(tons_per_yr={"NOX": "30.06", "CO": "25"}) == []
    assert "CO comes to 25.25 tons a year, not 24.25" in example_faults(tons_per_yr={"CO": "24.25"})[0]
    assert example_faults(tons_per_yr={"CO": "24.25"}, misprint=True) == []
    assert example_faults(tons_per_yr={"VOC": "1"}, misprint=True) == ["The table has no factor for “VOC”."]
    assert "no such input" in example_faults(tons_per_yr={"CO": "25"}, inputs={"size": "1"})[0]


def test_a_factor_far_from_epas_is_pointed_out_and_a_far_heating_value_is_refused():
    trial = Trial(read_definition(oil_sheet(table(NOX="2.00", CO="5.00"), heating_value="1,400,000 Btu/gal")), tables())
    assert [(remark.field, "10% of EPA's" in remark.message) for remark in trial.far_from_epa()] == [
        ("tables.1.rows.1", True)
    ]
    assert [fault.field for fault in trial.faults()] == ["heating_value"]


@LAYOUTS
@pytest.mark.parametrize(
    ("make", "inputs"), [(oil_sheet, {"heat_input": "14 MMBtu/hr"}), (process_sheet, {"rate": "3 gal/hr"})]
)
def test_a_sheets_text_is_only_ever_text_on_its_paper(layout, make, inputs):
    row = {"pollutant": HOSTILE, "counts_as": "none", "factor": "1", "unit": "lb/1000 gal"}
    row |= dict.fromkeys(("reference", "comment", "epa_value", "epa_unit", "note"), HOSTILE)
    labelled = {"label": HOSTILE, "rows": [row]}
    data = make(labelled, labelled, layout=layout, title=HOSTILE, source=HOSTILE, notes=[HOSTILE])
    html = form_html(content_of(Catalog(data).fill(**inputs, table="2")))
    assert "<script" not in html
    assert html.count("&lt;script&gt;x&lt;/script&gt; {{ 7|add:7 }} {% debug %} {0}") >= 7
