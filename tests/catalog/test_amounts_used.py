"""Amounts as a manager gives them: by the year, and for each unit or for all."""

from decimal import Decimal

import pytest

from tests.support.filling import close, codes, emitted, result_of, sheet_of, tables
from tests.support.plants import limit, piece, questions_asked, summed, worksheet
from worksheets.catalog import get_form
from worksheets.catalog.equipment import Unit
from worksheets.documents.content import content_of
from worksheets.documents.pdf.rendering import form_html
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.worksheet_emissions import worksheet_emissions

MIG = {"process": "welding-gmaw-e70s", "fugitive": "no"}
WIRE = {**MIG, "rate": "8,000 lb/yr", "hours_worked_per_year": "2,000"}
SIX = Unit("Welders", "process", "", count=6)
AMOUNTS = [
    ("general-process", MIG, "rate", "60 lb/hr"),
    ("general-process", WIRE, "rate", "8,000 lb/yr"),
    ("material-handling", {"drops": "1"}, "rate", "60 tph"),
    ("road", {"surface": "paved", "round_trip": "1 mile", "vehicle_weight": "9"}, "trips_per_day", "12"),
    ("dust-collector", {"type": "cyclone", "air_flow": "100 cfm"}, "collected", "6 lb/hr"),
    ("storage-tank", {"liquid": "toluene", "capacity": "500"}, "throughput", "6,000 gal/yr"),
]


def test_a_years_wire_over_the_hours_worked_is_the_greatest_rate():
    result = result_of("general-process", **WIRE)
    assert (emitted(result, "PM10"), codes(result, "claims")) == (close(4 * 0.0052 * 4.38), ["hours-worked"])
    assert result["actual"]["use_per_year"] == {"lb": "8000"}
    assert Decimal(result["actual"]["tons_per_yr"]["HAP"]) == close(8 * 0.32 / 2000)
    assert emitted(result_of("general-process", **WIRE, **limit(3000)), "PM10") == close(4 * 0.0052 * 1.5)


def test_hours_may_be_given_by_the_week():
    result = result_of("general-process", **{**WIRE, "hours_worked_per_year": "40 hours a week"})
    assert result["actual"]["hours_worked_per_year"] == "2080"
    assert sheet_of("general-process", **{**WIRE, "hours_worked_per_year": "200 hr/week"}).errors


def test_the_paper_shows_actual_tons_and_says_why_they_differ():
    html = form_html(content_of(sheet_of("general-process", **WIRE)))
    assert all(words in html for words in ("Actual<br>(tons/yr)", "0.0208", "the 2,000 hours a year that it is worked"))


@pytest.mark.parametrize(("pounds", "asked"), [(800, []), (8000, [("even-use", "W")])])
def test_without_the_hours_a_years_wire_could_at_worst_go_in_one_hour(pounds, asked):
    summary = summed(piece("W", worksheet("general-process", **MIG, rate=f"{pounds} lb/yr")))
    assert summary.totals["PM10"] == close(pounds * 0.0052 / 2000)
    assert (summary.worst_totals["PM10"], questions_asked(summary)) == (close(pounds * 0.0052 * 4.38), asked)


@pytest.mark.parametrize(("form_id", "others", "key", "amount"), AMOUNTS)
def test_an_amount_is_for_each_unless_it_is_said_to_be_for_all(form_id, others, key, amount):
    def totals(**answers):
        unit = piece("U", worksheet(form_id, **{**others, **answers}), count=6)
        return summed(unit, listed_category=True).totals

    figure, _, unit = amount.partition(" ")
    a_sixth = totals(**{key: f"{Decimal(figure.replace(',', '')) / 6} {unit} each"})
    for for_all in (totals(**{key: f"{amount} for all"}), totals(**{key: amount, f"{key}_for": "all"})):
        assert for_all == {pollutant: close(tons) for pollutant, tons in a_sixth.items()}
    assert totals(**{key: amount}) == totals(**{key: f"{amount}, each"}) != a_sixth


@pytest.mark.parametrize(("form_id", "others", "key", "amount"), AMOUNTS)
def test_it_is_asked_only_of_several_units_and_only_if_the_amount_does_not_say(form_id, others, key, amount):
    def is_asked(typed, count):
        return f"{key}_for" in get_form(form_id).fill({**others, key: typed}, tables(), count=count).errors

    assert [is_asked(amount, 6), is_asked(amount, 1), is_asked(f"{amount} in total", 6)] == [True, False, False]


def test_the_words_and_the_answer_must_agree():
    answers = {**WIRE, "rate": "8,000 lb/yr each", "rate_for": "all"}
    sheet = get_form("general-process").fill(answers, tables(), count=6)
    assert (list(sheet.errors), sheet.understood("rate")) == (["rate_for"], "8,000 lb/yr, for each of the 6 units")


def test_a_signed_worksheet_that_does_not_say_is_complete_and_for_each():
    signed = CountedWorksheet(SIX, get_form("general-process"), {**MIG, "rate": "1 lb/hr"}, is_draft=False)
    emissions = worksheet_emissions(signed, tables())
    assert (emissions.is_complete, emissions.tons["PM10"]) == (True, close(6 * 0.0052 * 4.38))


def test_a_signed_amount_is_shared_among_the_units_that_were_signed_for():
    answers = {**WIRE, "rate_for": "all"}
    signed = CountedWorksheet(SIX, get_form("general-process"), answers, is_draft=False, signed_count=2)
    assert worksheet_emissions(signed, tables()).tons["PM10"] == close(4 * 0.0052 * 4.38)
