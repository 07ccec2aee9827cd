"""A HAP that nobody has named may be more of one that the facility already emits."""

from tests.support.filling import close
from tests.support.plants import cap, piece, questions_asked, summed, worksheet


def booth(name, pounds_an_hour, **others):
    held = {"name": name, "content": "100%", **others}
    solvent = {"name": "Solvent", "rate": f"{pounds_an_hour} lb/hr", "voc": "100%", "solids": "0%"}
    return piece("P", worksheet("coating", materials=[{**solvent, "ingredients": [held]}]))


def tank(liquid="gasoline", **inputs):
    return piece("T", worksheet("storage-tank", liquid=liquid, capacity="500 gal", **inputs))


STATED = tank(loss_per_year="20 tons", hap_loss_per_year="4 tons")


def test_a_fuels_vapor_may_be_the_hap_that_a_booth_emits():
    summary = summed(booth("Toluene", 2), tank())
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [("tank-hap", "T")])
    assert summed(booth("Toluene", 2), tank("diesel")).verdict == "minor"


def test_a_stated_hap_with_no_name_is_asked_about():
    summary = summed(booth("Toluene", 2), STATED)
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [("which-hap", "T")])
    assert summary.open_questions[0].outcome == "At worst, one HAP would be 12.76 tons a year."  # 2 × 4.38 + 4


def test_a_cap_on_the_named_hap_holds_for_both():
    summary = summed(booth("Toluene", 4), STATED, emission_caps=[cap("toluene", 9)])
    assert (summary.verdict, summary.worst_totals["unspecified HAP"]) == ("minor", close(9))


def test_a_small_tank_is_not_asked_about_while_a_named_hap_is_in_doubt():
    summary = summed(booth("MEK (contains toluene)", 3, cas="78-93-3"), tank("diesel"))
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [("named-hap", "P")])


def test_an_ingredient_that_is_called_an_unspecified_hap_may_be_any():
    secret = booth("Trade secret", 1, category="unspecified HAP") | {"id": "Q"}
    summary = summed(booth("Toluene", 2), secret)
    assert (summary.worst_totals["unspecified HAP"], questions_asked(summary)) == (
        close(3 * 4.38),
        [("which-hap", "Q")],
    )
    assert set(summary.worst_totals) == set(summary.totals)


def test_an_unknown_cas_number_is_not_toluene():
    assert summed(booth("Toluene", 2), booth("Additive", 1, cas="109-59-1") | {"id": "Q"}).verdict == "minor"
