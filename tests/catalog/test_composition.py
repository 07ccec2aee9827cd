"""A data sheet's composition table, as different viewers copy it."""

import random
from dataclasses import astuple

import pytest

from tests.support.filling import sheet_of
from worksheets.catalog.common.composition import read_table
from worksheets.catalog.common.ingredient_questions import with_rows_added

TWO = [("Xylene", "1330-20-7", "10 - 20"), ("2-Butoxyethanol", "111-76-2", "<5%")]

LAYOUTS = [
    "Xylene 10 - 20\nCAS number: 1330-20-7\nClassification\nFlam. Liq. 3 - H226\n2-Butoxyethanol <5%\nCAS 111-76-2",
    "Name: Xylene\nCAS No.: 1330-20-7\nContent: 10 - 20\nName: 2-Butoxyethanol\nCAS No.: 111-76-2\nContent: <5%",
    "1330-20-7\nXylene\n10 - 20\n111-76-2\n2-Butoxyethanol\n<5%",
    "1330-20-7\n10 - 20\nXylene\n111-76-2\n<5%\n2-Butoxyethanol",
    "┌──┬──┐\n│Xylene│1330-20-7│10 - 20│\n├──┼──┤\n│2-Butoxyethanol│111-76-2│<5%│\n└──┴──┘",
    "|Name|CAS|%|\n|---|:-:|---|\n|Xylene|1330-20-7|10 - 20|\n+====+\n|2-Butoxyethanol|111-76-2|<5%|",
    "Xylene,1330-20-7,10 - 20\n2-Butoxyethanol;111-76-2;<5%",
    "Xylene 1330-20-7 10 - 20 GHS02-GHS07 H226-312\nPage 2 of 9\n2-Butoxyethanol 111-76-2 <5% Acute Tox. 4 (Oral)",
    "Xylene 1330-20-7 10 - 20 100 ppm TWA\n2-Butoxyethanol 111-76-2 TWA: 240 mg/m³ <5%",
    "Xylene 1330-20-7 10 - 20\n2-Butoxyethanol 111-76-2 <5%\nThe exact amount has been withheld as a trade secret.",
    "Xylene\t1330-20-7\t10 - 20\n2-Butoxyethanol\t111-76-2\t<5%",
    "SECTION 3\nIngredient name % by weight CAS number\nXylene 10 - 20 1330-20-7\n\n2-Butoxyethanol <5% 111-76-2",
    "1330-20-7 Xylene 10 – 20 *\n111-76-2 2-Butoxyethanol <5%",
    "Xylene | CAS: 1330-20-7 | 215-535-7 | 10 - 20 | Flam. Liq. 3\n2-Butoxyethanol | 111-76-2 | 603-014-00-0 | <5%",
    "Xylene\n1330-20-7\n10 - 20\n2-Butoxyethanol\n111-76-2\n<5%",
    "Chemical name\nXylene\n2-Butoxyethanol\nCAS No.\n1330-20-7\n111-76-2\nWeight %\n10 - 20\n<5%",
]


def reading(pasted):
    rows, unread = read_table(pasted)
    assert read_table("\n".join(unread))[0] == []  # What is handed back is read again when the person goes on.
    return [astuple(row) for row, _ in rows], unread


@pytest.mark.parametrize("pasted", LAYOUTS)
def test_the_same_table_in_any_layout(pasted):
    assert reading(pasted) == (TWO, [])


@pytest.mark.parametrize(
    ("line", "row"),
    [
        ("Pigment Yellow 34 1344-37-2 12", ("Pigment Yellow 34", "1344-37-2", "12")),
        ("Pigment Red 104 12656-85-8", ("Pigment Red 104", "12656-85-8", "")),
        ("1,2,4-Trimethylbenzene 95-63-6 ≥1 - ≤3", ("1,2,4-Trimethylbenzene", "95-63-6", "≥1 - ≤3")),
        ("1\tTrichloroethylene\t79-01-6\t99 wt%", ("Trichloroethylene", "79-01-6", "99 wt%")),
        ("2\tToluene\t108-88-3\tBalance", ("Toluene", "108-88-3", "")),
        ("Toluene 108-88-3 1 - 3 lb/gal", ("Toluene", "108-88-3", "1 - 3 lb/gal")),
        ("Toluene 108-88-3 35 20 ppm", ("Toluene", "108-88-3", "35")),
        ("Toluene 108-88-3 35 TWA 20 ppm", ("Toluene", "108-88-3", "35")),
        ("Toluene 108-88-3 10 - 20 ppm", ("Toluene", "108-88-3", "")),
        ('12.5,"Naphtha, light",64742-95-6,', ("Naphtha, light", "64742-95-6", "12.5")),
        ("Alkyd resin;Trade secret;30,5", ("Alkyd resin", "", "30.5")),
        ("Toluene 35 108-88-3", ("Toluene", "108-88-3", "35")),
        ("Toluene (108-88-3) 2,5 ≤ x < 10", ("Toluene", "108-88-3", "2.5 - < 10")),
        ("Acetone 67-64-1 99+%", ("Acetone", "67-64-1", ">99%")),
        ("Alkanes, C9-11, <2% aromatics 64742-48-9 5", ("Alkanes, C9-11, <2% aromatics", "64742-48-9", "5")),
        ("Yellow 1344-37-2 5 contains lead chromate", ("Yellow (contains lead chromate)", "1344-37-2", "5")),
        ("Manganese   ferrite   75864-23-2   5", ("Manganese (ferrite)", "75864-23-2", "5")),
        ("Alkyd resin Proprietary 30-40%", ("Alkyd resin", "", "30-40%")),
    ],
)
def test_numbers_in_names_are_not_contents(line, row):
    assert [astuple(each) for each, _ in read_table(line)[0]] == [row]


def test_what_is_not_certain_is_handed_back():
    doubtful = ["Solvent naphtha (petroleum),", "Toluene 108-88-3 5% 10%", "Blend 67-64-1 67-56-1 50%"]
    doubtful += ["Naphtha (contains 5% toluene) 64742-48-9 20%", "Toluene\t108-88-3\t45\t<0.1%"]
    assert read_table("\n".join([*doubtful, "Xylene 1330-20-7 1%"]))[1] == doubtful


@pytest.mark.parametrize(
    ("pasted", "names"),
    [
        ("Manganese ferrite\nblack 75864-23-2 5", ["Manganese ferrite black"]),
        ("Black ferrite of\nmanganese 75864-23-2 5", ["Black ferrite of manganese"]),
        ("Xylene 1330-20-7 9\nMANGANESE FERRITE\nBLACK 75864-23-2 5", ["Xylene", "MANGANESE FERRITE BLACK"]),
        ("Naphtha, 64742-95-6 9\nlight aromatic\nXylene 1330-20-7 5", ["Naphtha, light aromatic", "Xylene"]),
        ("Naphtha,\n64742-95-6 9\nlight aromatic\nxylene 1330-20-7 5", ["Naphtha, light aromatic", "xylene"]),
        ("Naphtha, 9%\nlight aromatic CAS: 64742-95-6", ["Naphtha, light aromatic"]),
        ("Silica, respirable 14808-60-7 9\nfraction\nXylene 1330-20-7 5", ["Silica, respirable fraction", "Xylene"]),
        ("Our best enamel\nName CAS %\nAlkyd resin 63148-69-6 9", ["Alkyd resin"]),
    ],
)
def test_a_name_that_wraps_keeps_its_words(pasted, names):
    assert [name for name, _, _ in reading(pasted)[0]] == names


@pytest.mark.parametrize(
    "pasted",
    [
        "Alkyd resin 63148-69-6 10\nMANGANESE FERRITE\nBLACK 75864-23-2 5",
        "Toluene\nXylene\nResin\n108-88-3\n1330-20-7\n10\n20\n30",
        "Name CAS TLV (ppm)\nToluene 108-88-3 20",
        "Name CAS Wt% PEL TLV\nToluene 108-88-3 20",
        "Name CAS Vol% Wt%\nToluene 108-88-3 20",
        "a polymer containing 55 %\nor more but not more than 75 %",
        "This product also contains traces of benzene.",
    ],
)
def test_a_table_that_could_be_read_two_ways_is_handed_back_whole(pasted):
    assert reading(pasted) == ([], pasted.splitlines())


@pytest.mark.parametrize(
    ("heading", "figures", "content"),
    [
        ("% (by volume)", "40", "40% by volume"),
        ("Content\n(% v/v)", "10 - 20%", "10 - 20% by volume"),
        ("Vol % in the can", "40", "40% by volume"),
        ("Mole %", "40", "40 mol %"),
        ("lb/gal", "1.5", "1.5 lb/gal"),
        ("Weight % (max)", "45", "<45%"),
        ("Wt.% Less Than", "45.0", "<45.0%"),
        ("Min % Max %", "10 20", "10 - 20"),
        ("Vol% Wt%", "10 12", "12"),
        ("Wt% OSHA PEL ACGIH TLV", "35 200 N.E.", "35"),
        ("TLV Wt%", "20 35", "35"),
    ],
)
def test_a_heading_says_what_the_figures_are(heading, figures, content):
    assert reading(f"Name CAS No. {heading}\nToluene 108-88-3 {figures}")[0] == [("Toluene", "108-88-3", content)]


def test_a_note_can_say_that_the_figures_are_by_volume_but_the_one_about_gases_does_not():
    row = "Toluene 108-88-3 40\n"
    assert reading(row + "All figures are percent by volume.")[0][0][2] == "40% by volume"
    assert reading(row + "Gas concentrations are in percent by volume.") == ([("Toluene", "108-88-3", "40")], [])


@pytest.mark.parametrize("heading", ["% by volume", "% w/v", "Mole %", "Weight fraction"])
def test_a_content_that_is_not_percent_by_weight_is_asked_about(heading):
    ((name, cas, content),) = reading(f"Name CAS {heading}\nToluene 108-88-3 0.4")[0]
    product = {"name": "Wash", "ingredients": [{"name": name, "cas": cas, "content": content}]}
    assert "materials/1/ingredients/1/content" in sheet_of("coating", materials=[product]).errors


def test_a_row_that_has_no_room_keeps_what_its_heading_said():
    full = {f"ingredients/{number}/name": "Resin" for number in range(1, 41)}
    changes = with_rows_added("", full, *read_table("Name CAS % by volume\nToluene 108-88-3 40"))
    assert reading(changes["pasted"])[0] == [("Toluene", "108-88-3", "40% by volume")]


def test_another_percentage_or_cas_number_never_goes_unnoticed():
    chance = random.Random(21)
    tables = [*LAYOUTS, "Name CAS Wt% PEL TLV\nToluene 108-88-3 35 200 20", "Name CAS % (max)\nToluene 108-88-3 45"]
    for _ in range(400):
        table = chance.choice(tables)
        extra = chance.choice(["37%", "3.7 %", "<7%", "31 - 37", "≥7", "(37%)", "37 wt%", "71-43-2", "(CAS 50-00-0)"])
        gap = chance.choice([" ", "\t", " | ", "\n"])
        at = chance.choice([0, len(table), *(at for at, sign in enumerate(table) if sign in " \t\n|│")])
        changed = table[:at] + gap + extra + gap + table[at:]
        rows, unread = reading(changed)
        assert unread or rows != reading(table)[0], changed
