"""Equipment lists for tests. PLANT comes to NOx 39.46 and CO 31.18 tons a year."""

import io
import subprocess

import xlsxwriter

from tests.support.tools import need

PLANT = [
    ["Tag", "Equipment", "Fuel burned", "Nameplate rating", "How many"],
    ["B-1", "North boiler", "Natural gas", "70 MMBtu/hr", 1],
    ["B-2", "South boiler (1994)", "NG", "14,600 MBH", ""],
    ["SH-1", "Dock unit heaters", "nat gas", "150 MBH input / 120 output", 12],
    ["SH-2", "Café space heaters", "gas", "4 x 20,000 BTUH", ""],
    ["EG-1", "Emergency generator", "ULSD", "300 bhp", 1],
]
PLANT_NOX = (70 + 14.6 + 1.88) / 1020 * 100 * 4.38 + 300 * 0.031 / 4
PLANT_CO = (84.6 * 84 + 1.88 * 20) / 1020 * 4.38 + 300 * 6.68e-3 / 4
DOUBTFUL = [
    ["ID", "Description", "Fuel", "Capacity"],
    ["K-1", "Boiler", "gas", "45"],
    ["K-2", "Boiler", "gas", "500 hp"],
    ["K-3", "Portable boiler", "gas", "20-60 MMBtu/hr"],
    ["K-4", "Boiler", "", "8 MMBtu/hr"],
    ["K-5", "Boiler", "gas", "8 MMBtu/hr"],
    ["K-5", "Boiler", "gas", "9 MMBtu/hr"],
]


def as_text(rows, delimiter=",", encoding="utf-8"):
    lines = (delimiter.join(f'"{cell}"' if delimiter in str(cell) else str(cell) for cell in row) for row in rows)
    return "\r\n".join(lines).encode(encoding)


def as_xlsx(prepare=None, **sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if prepare:
            prepare(book, sheet)
    return file.getvalue()


def converted(content, kind, folder):
    """Opened, recalculated and saved by LibreOffice."""
    (folder / "in.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        need("libreoffice"),
        profile,
        "--headless",
        "--convert-to",
        kind,
        "--outdir",
        folder / "out",
        folder / "in.xlsx",
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=200)
    return (folder / "out" / f"in.{kind}").read_bytes()
