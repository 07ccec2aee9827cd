"""The plain facts that a row's notes and size give."""

import pytest

from tests.readers.test_equipment_list import one_row


def facts_of(description, notes="", size="", **cells):
    facts = one_row(**{"Description": description, "Fuel": "", "Capacity": size, "Notes": notes, **cells}).list_notes
    assert facts.pop("text", "") == notes
    return facts


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (
            ("Spray booth (top coat)", "three air-assisted airless guns; 75 gallons a month"),
            {"product": "topcoat", "guns": "3", "spray": "air-assisted", "amount_per_year": "900 gal"},
        ),
        (
            ("Stick welders", "E7018 rod, ~1200 lbs/yr"),
            {"welding": "stick", "electrode": "E7018", "amount_per_year": "1,200 lb"},
        ),
        (
            ("Parts washer", 'Stoddard solvent, 30" x 20"', "20 gal"),
            {"liquid": "mineral spirits", "opening": "30 x 20 in", "volume": "20 gal"},
        ),
        (
            ("Baghouse", "exhausts back into the shop", "4,500 ACFM"),
            {"air_flow": "4,500 cfm", "vents_indoors": "yes"},
        ),
        (("Dirt road", "25 trips per day"), {"surface": "unpaved", "trips_per_day": "25"}),
        (("Baghouse", "does not vent inside"), {}),
        (("Baghouse", "vents inside in winter, outside in summer"), {}),
        (("Paint booth", "HVLP and airless"), {}),
        (("Paint booth", "", "10 x 12 x 30 ft"), {}),
        (("Concrete batch plant", "model 2000"), {}),
    ],
)
def test_facts_are_read_from_the_words_and_the_size(row, expected):
    assert facts_of(*row) == expected


def test_an_amount_for_each_unit_is_kept_as_the_amount_for_all():
    assert facts_of("Welders", "500 lb/yr each", Qty="4") == {"amount_per_year": "2,000 lb"}


def test_a_column_can_give_the_year_or_the_yearly_use():
    cells = {"Date installed": "2004-06-01", "Annual usage (gallons)": "650"}
    assert facts_of("Paint booth", **cells) == {"year": "2004", "amount_per_year": "650 gal"}


@pytest.mark.parametrize(
    ("notes", "year"), [("built in 1987", "1987"), ("2011, runs weekly", "2011"), ("tuned 2020", None)]
)
def test_a_boilers_year_is_the_year_that_it_was_made(notes, year):
    assert one_row(Notes=notes).list_notes.get("year") == year


def test_a_date_that_a_spreadsheet_gives_as_a_number():
    assert one_row(Installed="36526").list_notes == {"year": "2000"}
