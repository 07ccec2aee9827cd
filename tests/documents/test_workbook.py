import io
import re
import zipfile
from dataclasses import replace
from decimal import Decimal

from python_calamine import CalamineWorkbook

from tests.catalog.test_facility import facility, unit
from tests.filling import close
from tests.lists import converted
from worksheets.documents.workbook import facility_workbook


def cells(content, sheet):
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(sheet).to_python()


def without_our_values(content, change=lambda xml: xml):
    """Drop every formula's stored value, so that only a real recalculation can give it back."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, change(re.sub(rb"</f><v>[^<]*</v>", b"</f>", source.read(name))))
    return file.getvalue()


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


def test_changing_an_input_changes_the_total_and_the_verdict(tmp_path):
    content = facility_workbook(facility(unit(51), area="severe"), "Plant")
    edited = without_our_values(content, lambda xml: xml.replace(b"<v>51000000</v>", b"<v>102000000</v>"))
    before, after = cells(content, "Summary"), cells(converted(edited, "ods", tmp_path), "Summary")
    assert (before[2][1], Decimal(before[5][1])) == ("minor", close(21.9))
    assert (after[2][1], Decimal(after[5][1])) == ("major", close(43.8))


def test_text_stays_text():
    filing = unit()
    summary = facility(replace(filing, unit=replace(filing.unit, name="=HYPERLINK(1)")))
    summary.entries[0].id = "=1+1"
    content = facility_workbook(summary, "=2+2")
    assert cells(content, "Units")[1][:2] == ["=1+1", "=HYPERLINK(1)"]
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        formulas = re.findall(rb"<f>([^<]*)", b"".join(map(archive.read, archive.namelist())))
    assert formulas
    assert not any(b"HYPERLINK" in formula or formula == b"1+1" for formula in formulas)
