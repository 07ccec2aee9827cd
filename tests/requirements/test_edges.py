"""Each date and size in the federal rules, on both sides of its edge. The figures are the regulations' own."""

from dataclasses import replace
from decimal import Decimal

import pytest

from worksheets.calc.spans import ANY_AMOUNT, exactly
from worksheets.catalog.operations import (
    Burner,
    Content,
    Engine,
    Painting,
    SolventCleaning,
    StoneProcessing,
    Tank,
    Turbine,
)
from worksheets.requirements.facts import Facts
from worksheets.requirements.federal import findings_for


def amount(figure):
    return exactly(Decimal(str(figure)))


def boiler(mmbtu, oil=False):
    return Burner(amount(mmbtu), ("steam", "hot-water"), burns_gas=not oil, burns_oil=oil, burns_solid_fuel=False)


def engine(hp, diesel=False, emergency=False, lean=False):
    return Engine(amount(hp), emergency, lean, diesel)


def tank(gallons, kpa=50):
    return Tank(amount(gallons), False, amount(kpa))


def paint(hap, percent):
    return Painting((Content(hap, amount(percent)),))


def finding(rule, operation, major=False, crushes=None, **answers):
    facts = Facts({"sector": "industrial", **answers}, major, amount(crushes) if crushes else ANY_AMOUNT)
    return next(each for each in findings_for([operation], facts) if each.rule.id == rule)


ORDERED = {"ordered": "2006-06-13"}
STONE = StoneProcessing(amount(10))
SPRAYED = {"substrate": "metal", "hand_sprayed": "yes"}


@pytest.mark.parametrize(
    ("rule", "operation", "key", "outside", "inside", "others"),
    [
        ("60-Dc", boiler(40), "made", "1989-06-09", "1989-06-10", {}),
        ("60-Db", boiler(140), "made", "1984-06-19", "1984-06-20", {}),
        ("60-IIII", engine(300, diesel=True), "made", "2006-04-01", "2006-04-02", {"ordered": "2006"}),
        ("60-IIII", engine(300, diesel=True), "ordered", "2005-07-11", "2005-07-12", {"made": "2006-12"}),
        ("60-IIII", engine(300, True, True), "made", "2006-07-01", "2006-07-02", {"fire_pump": "yes", **ORDERED}),
        ("60-JJJJ", engine(26, emergency=True), "made", "2008-12-31", "2009-01-01", {}),
        ("60-JJJJ", engine(25, emergency=True), "made", "2008-06-30", "2008-07-01", {}),
        ("60-JJJJ", engine(499, lean=True), "made", "2008-06-30", "2008-07-01", {}),
        ("60-JJJJ", engine(500, lean=True), "made", "2007-12-31", "2008-01-01", {}),
        ("60-JJJJ", engine(1349, lean=True), "made", "2007-12-31", "2008-01-01", {}),
        ("60-JJJJ", engine(1350, lean=True), "made", "2007-06-30", "2007-07-01", {}),
        ("60-JJJJ", engine(500), "made", "2007-06-30", "2007-07-01", {}),
        ("63-ZZZZ", engine(300, emergency=True), "installed", "2006-06-11", "2006-06-12", {"sector": "commercial"}),
        ("60-GG", Turbine(amount(50)), "made", "1977-10-03", "1977-10-04", {}),
        ("60-GG", Turbine(amount(50)), "made", "2005-02-19", "2005-02-18", {}),
        ("60-KKKK", Turbine(amount(50)), "made", "2005-02-18", "2005-02-19", {}),
        ("60-KKKK", Turbine(amount(50)), "made", "2024-12-14", "2024-12-13", {}),
        ("60-KKKKa", Turbine(amount(50)), "made", "2024-12-13", "2024-12-14", {}),
        ("60-Kb", tank(30_000), "made", "1984-07-23", "1984-07-24", {}),
        ("60-Kb", tank(30_000), "made", "2023-10-05", "2023-10-04", {}),
        ("60-Kc", tank(30_000), "made", "2023-10-04", "2023-10-05", {}),
        ("60-OOO", STONE, "made", "1983-08-31", "1983-09-01", {"crushes": 200}),
    ],
)
def test_a_date_on_each_side_and_the_year_that_holds_both(rule, operation, key, outside, inside, others):
    assert finding(rule, operation, **{key: outside}, **others).applies == "no"
    assert finding(rule, operation, **{key: inside}, **others).applies == "yes"
    if outside[:4] == inside[:4]:
        straddling = finding(rule, operation, **{key: inside[:4]}, **others)
        assert (straddling.applies, straddling.questions) == ("depends", (key,))


@pytest.mark.parametrize(
    ("rule", "outside", "inside", "others"),
    [
        ("60-Dc", boiler("9.999"), boiler(10), {}),
        ("60-Dc", boiler("100.001"), boiler(100), {}),
        ("60-Db", boiler(100), boiler("100.001"), {}),
        ("63-JJJJJJ", boiler("1.599", oil=True), boiler("1.6", oil=True), {"burner_use": "hot-water"}),
        ("63-DDDDD", boiler("1.599"), boiler("1.6"), {"burner_use": "hot-water", "major": True}),
        ("60-GG", Turbine(amount("9.99")), Turbine(amount(10)), {}),
        ("60-KKKK", Turbine(amount("9.99")), Turbine(amount(10)), {"made": "2010"}),
        ("60-KKKKa", Turbine(amount("9.99")), Turbine(amount(10)), {"made": "2025"}),
        ("63-T", SolventCleaning(amount(5)), SolventCleaning(amount("5.01")), {}),
        *(
            ("63-HHHHHH", paint(metal, "0.099"), paint(metal, "0.1"), SPRAYED)
            for metal in ("cadmium", "chromium", "lead", "nickel")
        ),
        ("63-HHHHHH", paint("manganese", "0.99"), paint("manganese", 1), SPRAYED),
        ("60-Kb", tank(19_812), tank(19_813), {}),
        ("60-Kb", tank(30_000, "14.9"), tank(30_000, 15), {}),
        ("60-Kb", tank(39_889, 4), tank(39_890, 4), {}),
        ("60-Kb", tank(50_000, "3.49"), tank(50_000, "3.5"), {}),
        ("60-Kc", tank(19_999), tank(20_000), {"made": "2025"}),
        ("60-Kc", tank(20_000, "1.69"), tank(20_000, "1.7"), {"made": "2025"}),
    ],
)
def test_a_size_on_each_side(rule, outside, inside, others):
    assert [finding(rule, each, **{"made": "2000", **others}).applies for each in (outside, inside)] == ["no", "yes"]


@pytest.mark.parametrize(("portable", "edge"), [("no", 25), ("yes", 150)])
def test_a_stone_plants_capacity_on_each_side(portable, edge):
    answers = [
        finding("60-OOO", STONE, crushes=tons, made="2000", portable_plant=portable) for tons in (edge, edge + 1)
    ]
    assert [each.applies for each in answers] == ["no", "yes"]


OLD, NEW = {"installed": "2000"}, {"installed": "2015"}
AT_MAJOR = {"major": True, **OLD}


@pytest.mark.parametrize(
    ("rule", "words", "without", "with_it"),
    [
        ("60-Dc", "opacity", (boiler("29.9", oil=True), {}), (boiler(30, oil=True), {})),
        ("60-Dc", "sulfur", (boiler(40), {}), (boiler(40, oil=True), {})),
        ("60-Db", "SO2", (boiler(140), {}), (boiler(140, oil=True), {})),
        ("63-JJJJJJ", "every 5 years", (boiler("5.01", oil=True), {}), (boiler(5, oil=True), {})),
        ("63-JJJJJJ", "every 2 years", (boiler(5, oil=True), {}), (boiler("5.01", oil=True), {})),
        ("63-JJJJJJ", "assessment", (boiler("9.99", oil=True), OLD), (boiler(10, oil=True), OLD)),
        (
            "63-JJJJJJ",
            "assessment",
            (boiler(10, oil=True), {"installed": "2010-06-05"}),
            (boiler(10, oil=True), {"installed": "2010-06-04"}),
        ),
        ("63-JJJJJJ", "particulate", (boiler(10, oil=True), OLD), (boiler(10, oil=True), NEW)),
        ("63-DDDDD", "every year", (boiler("9.99"), AT_MAJOR), (boiler(10), AT_MAJOR)),
        ("63-DDDDD", "emission limits", (boiler(10), AT_MAJOR), (boiler(10, oil=True), AT_MAJOR)),
        ("63-ZZZZ", "limit on CO", (engine(300, diesel=True), OLD), (engine(301, diesel=True), OLD)),
        ("63-ZZZZ", "catalyst", (engine(500), OLD), (engine(501), OLD)),
        ("63-ZZZZ", "by meeting subpart", (engine(90), OLD), (engine(90), NEW)),
        ("63-ZZZZ", "change the oil", (engine(501, True, True), AT_MAJOR), (engine(500, True, True), AT_MAJOR)),
        (
            "63-ZZZZ",
            "need not meet",
            (engine(501, True, True), {"major": True, "installed": "2002-12-19"}),
            (engine(501, True, True), {"major": True, "installed": "2002-12-18"}),
        ),
        ("60-IIII", "hour meter", (engine(90, diesel=True), NEW), (engine(90, True, True), NEW)),
    ],
)
def test_a_duty_on_each_side(rule, words, without, with_it):
    duties = [" ".join(finding(rule, operation, **others).duties) for operation, others in (without, with_it)]
    assert all(duties)
    assert [words in each for each in duties] == [False, True]


def test_an_engine_made_in_2007_is_taken_to_have_been_ordered_in_time():
    diesel = engine(300, diesel=True)
    assert finding("60-IIII", diesel, made="2006-12-31").questions == ("ordered",)
    assert finding("60-IIII", diesel, made="2007-01-01").applies == "yes"


def test_a_power_that_is_not_known_matters_only_between_the_dates():
    unknown = replace(engine(1), power=ANY_AMOUNT, burns_lean=None)
    answers = [finding("60-JJJJ", unknown, made=year).applies for year in ("2006", "2008-03", "2009")]
    assert answers == ["no", "depends", "yes"]
