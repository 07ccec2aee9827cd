import io
import re
import zipfile
from dataclasses import replace
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from tests.documents import samples
from tests.major_source.test_totals import facility, unit
from tests.support.filling import close
from tests.support.lists import PLANT, as_text, converted
from tests.support.plants import boiler, cap, engine, limit, piece, read, shared, summed, worksheet
from worksheets.calc.terms import Figure, Greatest, Sum
from worksheets.catalog.equipment import FUELS
from worksheets.documents.excel.book import Book
from worksheets.documents.excel.formulas import CalculationRows
from worksheets.documents.excel.workbook import facility_workbook
from worksheets.readers.equipment_list.reader import read_list
from worksheets.readers.spreadsheets.files import read_sheets
from worksheets.services.uploads import list_changes


def cells(content, sheet):
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(sheet).to_python()


def without_our_values(content, change=lambda xml: xml):
    """Drop every formula's stored value, so that only a real recalculation can give it back."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, change(re.sub(rb"</f><v>[^<]*</v>", b"</f>", source.read(name))))
    return file.getvalue()


@pytest.mark.slow
def test_libreoffice_recalculates_to_our_totals(tmp_path):
    limits = {"limits/fuel_per_year": "90,000 gal", "limits/hours_per_year": "4000", "limits/permit_condition": "1"}
    filtered = {"control_efficiency/PM": "99", "control_required_by_permit": "yes", "permit_number": "1"}
    heaters = {"heaters": "\n".join(str(20_000 + n) for n in range(500))}
    summary = facility(
        [unit(14, count=2), unit(14, "distillate-oil", count=2, answers=limits)],
        unit(0.02, kind="space-heater", answers=heaters),
        unit(None, "diesel", "emergency-generator", power=Decimal(900)),
        unit(150, "residual-oil", agency="san-diego"),
        unit(0.25, agency="san-diego"),
        unit(50, "bituminous-coal", agency="chattanooga"),
        unit(20, "wet-wood", answers=filtered),
        unit(None, "", "other"),
    )
    rows = cells(converted(without_our_values(facility_workbook(summary, "Plant")), "ods", tmp_path), "Summary")
    start = [row[0] for row in rows].index("Pollutant") + 1
    assert [Decimal(row[1]) for row in rows[start:][: len(summary.totals)]] == [
        close(t) for t in summary.totals.values()
    ]
    assert rows[2][:2] == ["Verdict", "major"]


def crowded():
    """A unit on every fuel that a boiler can burn, and one with hundreds of processes."""
    fuels = {
        fuel: unit(
            20,
            fuel,
            agency="other",
            answers={"limits/hours_per_year": f"{900 + 50 * n}", "limits/permit_condition": f"{n}"},
        )
        for n, fuel in enumerate(FUELS)
    }
    (collector,) = read(piece("D", worksheet("dust-collector", **samples.INPUTS["dust-collector"]))).units[0].worksheets
    burned = [each for each in fuels.values() if each.form]
    assert len(burned) >= 11
    return facility(burned, [collector] * 700)


def assert_excel_accepts_every_formula(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        formulas = re.findall(rb"<f>([^<]*)", b"".join(map(archive.read, archive.namelist())))
    assert max(map(len, formulas)) <= 8_192
    assert max(formula.count(b",") for formula in formulas) < 255


@pytest.mark.slow
def test_many_fuels_and_processes_stay_within_excels_limits_and_recalculate(tmp_path):
    summary = crowded()
    content = facility_workbook(summary, "Plant")
    assert_excel_accepts_every_formula(content)
    recalculated = converted(without_our_values(content), "ods", tmp_path)
    rows = cells(recalculated, "Summary")
    start = [row[0] for row in rows].index("Pollutant") + 1
    assert [Decimal(row[1]) for row in rows[start:][: len(summary.totals)]] == list(map(close, summary.totals.values()))
    assert rows[2][:2] == ["Verdict", summary.verdict]
    stored, worked_out = ([row[3] for row in cells(book, "Working")[1:]] for book in (content, recalculated))
    assert stored == pytest.approx(worked_out)


@pytest.mark.slow
def test_a_term_of_any_size_is_written_within_excels_limits(tmp_path):
    figures = [Figure(Decimal(n), kind="input", label="Input") for n in range(1, 2_001)]
    with Book() as book:
        rows = CalculationRows(book.sheet("Working", []), book.sheet("Factors", []))
        rows.begin("U", "")
        rows.row("Result", Greatest(figures[:300]) * Sum(figures) + Greatest([Sum(figures), figures[0]]), "")
        content = book.finish()
    assert_excel_accepts_every_formula(content)
    assert cells(converted(without_our_values(content), "ods", tmp_path), "Working")[-1][3] == 301 * 2_001_000


def edited(summary, tmp_path, *changes):
    """The verdict and NOx once a spreadsheet has recalculated, with each of these figures changed."""

    def change(xml):
        for old, new in changes:
            xml = xml.replace(f"<v>{old}</v>".encode(), f"<v>{new}</v>".encode())
        return xml

    rows = cells(converted(without_our_values(facility_workbook(summary, "Plant"), change), "ods", tmp_path), "Summary")
    return rows[2][1], Decimal(rows[5][1])


@pytest.mark.slow
def test_changing_an_input_changes_the_total_and_the_verdict(tmp_path):
    summary = facility(unit(51), area="severe")
    before = cells(facility_workbook(summary, "Plant"), "Summary")
    assert (before[2][1], Decimal(before[5][1])) == ("minor", close(21.9))
    assert edited(summary, tmp_path, (51_000_000, 91_800_000)) == ("major", close(39.42))


@pytest.mark.slow
def test_two_fuels_with_limits_of_their_own_recalculate(tmp_path):
    gas, oil = boiler(51, **limit(hours=7000)), boiler(51, "distillate", sulfur_percent="0.05", **limit(1001, "2"))
    summary = summed(piece("B-1", gas, oil))
    on_oil = 51 / 140 * 20
    assert edited(summary, tmp_path, (1001, 3000)) == ("minor", close((on_oil * 3000 + 5 * 5760) / 2000))


@pytest.mark.slow
def test_caps_on_the_whole_facility_are_live_cells(tmp_path):
    caps = [cap("NOx", 95.5), cap("single HAP", 0.5)]
    summary = summed(piece("B-1", boiler(150)), piece("B-2", boiler(51)), emission_caps=[*caps, cap("CO", 9, ["B-2"])])
    rows = cells(converted(without_our_values(facility_workbook(summary, "Plant")), "ods", tmp_path), "Summary")
    start = [row[0] for row in rows].index("Pollutant") + 1
    assert [Decimal(row[1]) for row in rows[start:][: len(summary.totals)]] == list(map(close, summary.totals.values()))
    assert edited(summary, tmp_path, (95.5, 120)) == ("major", 120)


ON_HEAVY_OIL = summed(piece("B-1", boiler(4, "residual")))
SHARING = summed(
    piece("B-1", boiler(90)), piece("B-2", boiler(80)), shared_limits=[shared(["B-1", "B-2"], "600 MMscf")]
)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("summary", "change", "warning"),
    [
        (summed(piece("B-1", boiler(90))), (90_000_000, 120_000_000), "B-1: its size now calls for another factor"),
        (summed(piece("G-1", engine("700 hp"))), (700, 600), "G-1: its size now calls for another factor"),
        (facility(unit(90)), (90_000_000, 100_000_000), "too large for its form"),
        (facility(unit(51, agency="chattanooga")), (51_000_000, 99_000_000), "does not follow its heat input"),
        (ON_HEAVY_OIL, (4_000_000, 20_000_000), "the worst case of what we assumed does not follow"),
        (SHARING, (90_000_000, 95_000_000), "its part of a shared limit does not follow"),
    ],
    ids=["table", "engine", "form", "e110", "assumed", "shared"],
)
def test_an_edit_that_the_formulas_cannot_follow_voids_the_verdict(tmp_path, summary, change, warning):
    verdict, _ = edited(summary, tmp_path, change)
    assert verdict.startswith("No verdict.")
    assert warning in verdict


@pytest.mark.slow
def test_unedited_it_gives_our_verdict_and_lists_what_that_rests_on(tmp_path):
    assert edited(SHARING, tmp_path) == ("minor", close(30))
    unknown = summed(piece("B-1", boiler(40, "residual", **limit(8000))), {"id": "C-1", "no_emissions": "Electric"})
    assert edited(unknown, tmp_path)[0] == "incomplete"
    text = str(cells(facility_workbook(unknown, "Plant"), "Rests on"))
    assert all(part in text for part in ("How much sulfur", "8,000 hr", "No emissions: Electric"))


def test_text_stays_text():
    filing = unit()
    summary = facility(replace(filing, unit=replace(filing.unit, name="<r>=HYPERLINK(1)")))
    summary.units[0].id = "=1+1"
    summary.units[0].name += "</t></is><f>HYPERLINK(2)</f></r>"
    content = facility_workbook(summary, "=2+2")
    assert cells(content, "Units")[1][:2] == ["=1+1", "<r>=HYPERLINK(1)</t></is><f>HYPERLINK(2)</f></r>"]
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        formulas = re.findall(rb"<f>([^<]*)", b"".join(map(archive.read, archive.namelist())))
    assert formulas
    assert not any(b"HYPERLINK" in formula or formula == b"1+1" for formula in formulas)


@pytest.mark.parametrize("name", ["R&D <1> ", "a\x0bb", "_x0041_", "_x0041_x0042_", "two\nlines", "1e5", "😀"])
def test_any_text_comes_back_as_it_was(name):
    summary = facility(unit())
    summary.units[0].id = summary.units[0].name = name
    content = facility_workbook(summary, name)
    assert cells(content, "Units")[1][:2] == [name, name]
    assert {row[0] for row in cells(content, "Working")[1:]} == {name}


def test_it_tells_its_progress():
    heard = []
    facility_workbook(SHARING, "Plant", progress=lambda done, total: heard.append((done, total)))
    assert heard == [(1, 2), (2, 2)]


def test_arithmetic_that_was_kept_gives_the_same_workbook(site, monkeypatch):
    def sheets_of(summary):
        book = zipfile.ZipFile(io.BytesIO(facility_workbook(summary, "Plant")))
        return {name: book.read(name) for name in book.namelist() if "worksheets/" in name}

    monkeypatch.setattr(list_changes, "_MOST_FIGURES_KEPT", 1)  # which is room for the first unit alone
    reading = read_list(read_sheets(as_text(PLANT)), {})
    kept, not_kept = (
        list_changes.list_summary(reading, "michigan", "attainment", for_a_workbook=wanted) for wanted in (True, False)
    )
    assert [bool(unit.by_worksheet[0].calculation) for unit in kept.units] == [True, False, False, False, False]
    assert not any(unit.by_worksheet[0].calculation for unit in not_kept.units)
    assert sheets_of(kept) == sheets_of(not_kept)
