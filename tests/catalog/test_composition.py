"""A data sheet's composition table, as different viewers copy it."""

from dataclasses import astuple

import pytest

from worksheets.catalog.common.composition import read_table

TWO = [("Xylene", "1330-20-7", "10 - 20"), ("2-Butoxyethanol", "111-76-2", "<5%")]


@pytest.mark.parametrize(
    "pasted",
    [
        "Xylene\t1330-20-7\t10 - 20\n2-Butoxyethanol\t111-76-2\t<5%",
        "SECTION 3\nIngredient name % by weight CAS number\nXylene 10 - 20 1330-20-7\n\n2-Butoxyethanol <5% 111-76-2",
        "1330-20-7 Xylene 10 – 20 *\n111-76-2 2-Butoxyethanol <5%",
        "Xylene | CAS: 1330-20-7 | 215-535-7 | 10 - 20 | Flam. Liq. 3\n2-Butoxyethanol | 111-76-2 | 603-014-00-0 | <5%",
        "Xylene\n1330-20-7\n10 - 20\n2-Butoxyethanol\n111-76-2\n<5%",
        "Chemical name\nXylene\n2-Butoxyethanol\nCAS No.\n1330-20-7\n111-76-2\nWeight %\n10 - 20\n<5%",
    ],
)
def test_the_same_table_in_any_layout(pasted):
    rows, unread = read_table(pasted)
    assert ([astuple(row) for row, _ in rows], unread) == (TWO, [])


@pytest.mark.parametrize(
    ("line", "row"),
    [
        ("Pigment Yellow 34 1344-37-2 12", ("Pigment Yellow 34", "1344-37-2", "12")),
        ("Pigment Red 104 12656-85-8", ("Pigment Red 104", "12656-85-8", "")),
        ("1,2,4-Trimethylbenzene 95-63-6 ≥1 - ≤3", ("1,2,4-Trimethylbenzene", "95-63-6", "≥1 - ≤3")),
        ("1\tTrichloroethylene\t79-01-6\t99 wt%", ("Trichloroethylene", "79-01-6", "99 wt%")),
        ("2\tToluene\t108-88-3\tBalance", ("Toluene", "108-88-3", "")),
        ("Toluene 108-88-3 1 - 3 lb/gal", ("Toluene", "108-88-3", "1 - 3 lb/gal")),
        ("Alkyd resin Proprietary 30-40%", ("Alkyd resin", "", "30-40%")),
    ],
)
def test_numbers_in_names_are_not_contents(line, row):
    assert [astuple(each) for each, _ in read_table(line)[0]] == [row]


def test_what_is_not_certain_is_handed_back():
    doubtful = ["Solvent naphtha (petroleum),", "Toluene 108-88-3 5% 10%", "Blend 67-64-1 67-56-1 50%"]
    doubtful += ["Toluene\t108-88-3\t45\t20-50 ppm", "Toluene\t108-88-3\t45\t<0.1%"]
    assert read_table("\n".join([*doubtful, "Xylene 1330-20-7 1%"]))[1] == doubtful
