import pytest

from tests.catalog.test_chattanooga import inputs as e110_inputs
from tests.support.filling import sheet_of
from tests.support.tools import pdf_data, pdf_pages, pdf_reader, pdf_text
from worksheets.documents.content import content_of
from worksheets.documents.csv_files import csv_lines
from worksheets.documents.pdf import rendering, system_libraries
from worksheets.errors import Refusal, Unavailable

pytestmark = pytest.mark.real_pdf

BOILER = {"heat_input": "70,000,000", "control": "none"}
NAME = 'Café "Żółć" & <b>Nguyễn</b> {{ 7 }} <img src=x>'


def pdf(form_id, inputs, **heading):
    return rendering.render_form(content_of(sheet_of(form_id, **inputs), **{"company": "Sample", **heading})).pdf


def test_the_boiler_prints_three_tables_and_fills_one():
    made = pdf(
        "mi-small-boiler", {**BOILER, "control": "low-nox", "control_required_by_permit": True, "permit_number": "9"}
    )
    pages, text = pdf_pages(made), pdf_text(made)
    assert len(pages) == 2
    assert all("DRAFT" in page for page in pages)
    assert pdf_reader(made).pages[0].mediabox.upper_right == (612, 792)
    for factor in (100, 50, 32):
        assert f"(B) x ({factor} lbs NOx/1,000,000 ft³) x (8,760 hrs/yr) x (1 ton/2,000 lbs) =" in text
    assert text.index("Table 2: Potential") < text.index("15.03") < text.index("Table 3: Potential")
    assert text.count("25.25") == 1
    assert pdf_data(made)["factors"]["mi-small-boiler-table-2"]["rows"]["NOx"]["value"] == "50"


def test_names_are_printed_as_typed():
    text = pdf_text(pdf("mi-small-boiler", BOILER, company=NAME))
    assert NAME.replace(" ", "") in text.replace(" ", "")


def test_a_character_that_no_font_has_is_refused_rather_than_printed_as_a_box():
    with pytest.raises(Refusal, match="no font"):
        pdf("mi-small-boiler", BOILER, company="Plant \U000f0bad")


@pytest.mark.parametrize(("form_id", "inputs"), [("mi-small-boiler", BOILER), ("chattanooga-e110", e110_inputs())])
def test_two_pages_at_most_even_with_the_longest_text(form_id, inputs):
    long = "Wide Words " * 11
    heading = {
        "company": long,
        "preparer": long,
        "certification": "word " * 200,
        "facility": {"name": long, "address": long * 2},
        "equipment": {"unit_id": "B-1", "name": long},
        "attachments": [{"name": long}] * 20,
    }
    assert len(pdf_pages(pdf(form_id, inputs, **heading))) == 2


def test_heaters_past_nine_go_on_a_continuation_page():
    assert "Continuation" not in pdf_text(pdf("mi-space-heaters", {"heaters": ["9 at 20,000"]}))
    first, *rest = pdf_pages(pdf("mi-space-heaters", {"heaters": ["499 at 20,000", "77,000"]}))
    assert "Generator Information" in first
    assert first.count("20,000") == 9
    assert " ".join(rest).count("20,000") == 490
    assert "77,000" in rest[-1]


def test_san_diego_is_landscape_with_its_header_on_each_page_of_the_table():
    made = pdf("sd-b01-residual-boiler", {"heat_input": "150 MMBtu/hr"})
    assert pdf_reader(made).pages[1].mediabox.upper_right == (792, 612)
    first, second, *_ = pdf_pages(made)
    assert "POLLUTANT" in first
    assert "POLLUTANT" in second
    assert "HYDROGEN CHLORIDE HYDROGEN SULFIDE LEAD" in f"{first} {second}"  # blank rows, printed blank


def test_rendering_fetches_nothing_but_our_own_assets(tmp_path):
    (tmp_path / "other.css").write_text("p { color: red }")
    with pytest.raises(Unavailable):
        rendering.render(f'<link rel="stylesheet" href="{(tmp_path / "other.css").as_uri()}"><p>Text</p>')


@pytest.mark.parametrize(
    ("system", "release", "command"),
    [
        ("Linux", {"ID": "ubuntu", "ID_LIKE": "debian"}, "apt-get install"),
        ("Linux", {"ID": "fedora"}, "dnf install"),
        ("Darwin", {"ID": ""}, "brew install"),
    ],
)
def test_missing_pango_is_explained_for_this_system(monkeypatch, system, release, command):
    def no_pango(name, *_):
        raise OSError(f"cannot load library for {name}")

    monkeypatch.setattr("platform.system", lambda: system)
    monkeypatch.setattr("platform.freedesktop_os_release", lambda: release)
    monkeypatch.setitem(system_libraries.weasyprint.__builtins__, "__import__", no_pango)
    try:
        system_libraries.weasyprint()
    except Unavailable as error:
        message = str(error)
    finally:
        monkeypatch.undo()
    assert command in message


def test_csv_keeps_text_as_text():
    assert "".join(csv_lines([["=1+1", " @x", "-2+3", "plain", -4]])) == "\ufeff'=1+1,' @x,'-2+3,plain,-4\r\n"
