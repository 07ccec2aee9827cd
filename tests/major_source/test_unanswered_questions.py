"""A major verdict is only probable while it rests on a question that we counted at its highest answer."""

import pytest

from tests.support.filling import close
from tests.support.plants import booth, collector, limit, piece, questions_asked, summed


def dust(vents_indoors, collected="40 lb/hr", **inputs):
    return collector(collected, vents_indoors=vents_indoors, outlet_loading="0.01 gr/ft3", **inputs)


@pytest.mark.parametrize("is_a_draft", [True, False])
def test_a_collector_that_may_vent_indoors_is_probably_major(is_a_draft):
    summary = summed(piece("D", dust(None) | {"unfinished": is_a_draft}))
    assert (summary.headline, questions_asked(summary)) == ("Probably a major source", [("may-vent-indoors", "D")])
    assert summary.open_questions[0].outcome.endswith("would be 2.25 tons a year.")  # 0.01 × 6,000 × 60 ÷ 7,000 × 4.38


def test_an_amount_that_may_be_for_all_the_units_is_probably_major():
    summary = summed(piece("P", booth(1_000), count=3))
    assert (summary.totals["xylenes"], summary.is_major_for_haps) == (close(3 * 4.38), None)
    assert (summary.headline, questions_asked(summary)) == ("Probably a major source", [("amount-for-each", "P")])
    assert summary.open_questions[0].outcome == "At best, xylenes would be 4.38 tons a year."


def test_a_process_limit_that_may_be_for_all_the_units_is_probably_major():
    limited = booth(9_000, **limit(amount_per_year="4,000 gal"))
    limited["inputs"]["materials"][0]["rate_for"] = "each"
    summary = summed(piece("P", limited, count=3))
    assert (summary.headline, questions_asked(summary)) == ("Probably a major source", [("limit-for-each", "P")])
    assert (summary.totals["xylenes"], summary.open_questions[0].tons_at_stake["xylenes"]) == (close(12), close(8))


def test_two_questions_that_overturn_it_only_together_are_both_asked():
    summary = summed(piece("P", booth(1_000), count=3), piece("D", dust(None)))
    assert sorted(questions_asked(summary)) == [("amount-for-each", "P"), ("may-vent-indoors", "D")]


@pytest.mark.parametrize(
    "unit",
    [
        piece("D", dust(False)),
        piece("D", dust(False, "10 lb/hr each"), count=3),
        piece("D", dust(False, "10 lb/hr", collected_for="each"), count=3),
        piece("P", booth(3_000), count=3),  # 13.14 tons of xylenes even if it is for all
    ],
)
def test_it_is_plainly_major_once_answered_or_if_no_answer_would_help(unit):
    assert summed(unit).headline == "A major source"


def test_neither_question_holds_up_a_minor_verdict():
    assert summed(piece("P", booth(100), count=3), piece("D", dust(None, "1 lb/hr"))).verdict == "minor"
