"""What records and worksheets tell the rules, and what is left to ask."""

import pytest

from tests.support.plants import boiler, engine, limit, piece, shared, worksheet
from tests.support.rules import MAJOR_FOR_HAPS, applies, booth, findings, requirements, result
from worksheets.errors import Refusal

OIL = {"sulfur_percent": "0.0015"}


def test_size_is_for_each_unit_and_on_its_largest_fuel():
    assert applies("60-Dc", piece("B", boiler(6), count=3, made="1998")) == "no"
    assert applies("60-Dc", piece("B", boiler(9, "distillate", **OIL), boiler(10), made="1998")) == "yes"


def test_a_heat_input_that_rests_on_our_efficiency_may_be_on_either_side():
    def by_output(mmbtu):
        record = {"kind": "boiler", "heat_input": f"{mmbtu} MMBtu/hr", "efficiency_is_assumed": True}
        return findings(piece("B", boiler(mmbtu), **record, made="2000"))["60-Dc"]

    assert [by_output(size).applies for size in ("8.7", "9", "12.5")] == ["no", "depends", "yes"]
    assert by_output("9").questions == ("size",)


def test_moving_an_old_unit_does_not_make_it_new():
    assert applies("60-Dc", piece("B", boiler(40), installed="2005")) == "depends"
    assert applies("60-Dc", piece("B", boiler(40), installed=1988)) == "no"
    moved = findings(piece("B", boiler(40), made="1975", installed="2005"))["60-Dc"]
    assert moved.applies == "no"
    assert "modified or rebuilt" in moved.reason
    assert "modified" not in findings(piece("B", boiler(4)))["60-Dc"].reason


def test_a_boiler_that_is_free_to_burn_oil_is_an_oil_boiler():
    gas, oil, limited = boiler(8), boiler(8, "distillate", **OIL), boiler(8, "distillate", **OIL, **limit(48))
    assert applies("63-JJJJJJ", piece("B", gas)) == "no"
    assert applies("63-JJJJJJ", piece("B", gas, oil)) == "yes"
    assert applies("63-JJJJJJ", piece("B", limited)) == "yes"
    assert findings(piece("B", gas, limited))["63-JJJJJJ"].questions == ("oil_only_as_backup",)
    assert applies("63-JJJJJJ", piece("B", gas, limited, rule_answers={"oil_only_as_backup": True})) == "no"
    on_oil = shared(["B"], "5000 gal", fuel="distillate-oil")
    assert applies("63-JJJJJJ", piece("B", gas, oil), shared_limits=[on_oil]) == "depends"


@pytest.mark.parametrize(
    ("record", "dc", "ddddd"),
    [
        ({"kind": "boiler"}, "yes", "yes"),
        ({"kind": "boiler", "description": "Rental boiler"}, "depends", "depends"),
        ({"kind": "space-heater"}, "no", "no"),
        ({"kind": "process-heater", "description": "Cure oven"}, "no", "depends"),
        ({"kind": "process-heater", "description": "Hot oil heater for the dryer"}, "depends", "depends"),
        ({"kind": "process-heater", "description": "Hot-oil process heater"}, "depends", "depends"),
        ({"kind": "process-heater", "description": "Dowtherm furnace"}, "depends", "depends"),
        ({"kind": "process-heater", "description": "Asphalt tank heater"}, "depends", "depends"),
        ({"kind": "process-heater", "rule_answers": {"burner_use": "hot-fluid"}}, "yes", "yes"),
        ({"kind": "process-heater", "rule_answers": {"burner_use": "indirect"}}, "no", "yes"),
        ({"kind": "process-heater", "rule_answers": {"burner_use": "direct"}}, "no", "no"),
    ],
)
def test_what_a_burner_is_for(record, dc, ddddd):
    found = findings(piece("B", boiler(20), made="2015", **record), MAJOR_FOR_HAPS)
    assert (found["60-Dc"].applies, found["63-DDDDD"].applies) == (dc, ddddd)


@pytest.mark.parametrize(
    ("answers", "dc"), [({}, "depends"), ({"leaves_soon": False}, "yes"), ({"leaves_soon": True}, "no")]
)
def test_a_boiler_that_stays_under_a_year_may_still_stay_too_long_for_dc(answers, dc):
    said = {"description": "Rental boiler", "made": "2015", "rule_answers": {"temporary": True, **answers}}
    found = findings(piece("B", boiler(50, "distillate", **OIL), kind="boiler", **said))
    assert (found["60-Dc"].applies, found["63-JJJJJJ"].applies) == (dc, "no")


def test_a_coal_boiler_is_neither_temporary_nor_a_water_heater():
    coal = worksheet("general-combustion", equipment="coal-spreader-stoker", heat_input="1 MMBtu/hr")
    said = {"temporary": True, "burner_use": "water-heater"}
    assert applies("63-JJJJJJ", piece("B", coal, kind="boiler", description="Rental", rule_answers=said)) != "no"


@pytest.mark.parametrize(
    ("fuel", "is_excused"),
    [("digester gas", True), ("gas-oil", False), ("gas condensate", False), ("used oil / gas", False)],
)
def test_a_fuel_is_a_gas_only_if_its_name_has_no_liquid_in_it(fuel, is_excused):
    own = {"fuel_name": fuel, "site_factors": {"NOx": {"value": "0.1 lb/MMBtu", "basis": "A test"}}}
    burner = worksheet("general-combustion", equipment="other-fuel-boiler", heat_input="20 MMBtu/hr", **own)
    assert (applies("63-JJJJJJ", piece("B", burner, kind="boiler", fuel_name=fuel)) == "no") == is_excused


def test_an_old_emergency_engine_is_left_out_only_at_some_sites():
    old = piece("E", engine("300 hp"), made="1999", installed="1999")
    assert [applies("63-ZZZZ", old, sector=each) for each in ("industrial", "commercial")] == ["yes", "no"]
    assert applies("63-ZZZZ", old, MAJOR_FOR_HAPS, sector="institutional") == "yes"
    assert findings(old, sector=None)["63-ZZZZ"].questions == ("sector",)
    assert applies("63-ZZZZ", piece("E", engine("300 hp", emergency=False)), sector=None) == "yes"


def test_an_engine_of_unknown_age_is_first_asked_only_its_year():
    found = findings(piece("E", engine("300 hp")))
    assert (found["60-IIII"].questions, found["60-JJJJ"].applies) == (("made",), "no")


def test_a_generators_kilowatts_give_a_range_of_power():
    def gas_engine(power):
        return piece("E", engine(power, "rich-burn-gas-engine", emergency=False), made="2008-03")

    assert [applies("60-JJJJ", gas_engine(each)) for each in ("200 kW", "300 kW", "400 kW")] == ["no", "depends", "yes"]


def test_a_turbine_comes_under_one_standard():
    turbine = worksheet("general-combustion", equipment="gas-turbine", heat_input="50 MMBtu/hr")
    found = findings(piece("T", turbine, made="2010"))
    assert [rule for rule, finding in found.items() if finding.applies != "no"] == ["60-KKKK"]


@pytest.mark.parametrize(("content", "answer"), [("0.09%", "no"), ("0.5%", "depends"), ("5%", "yes")])
def test_a_metal_is_only_a_part_of_its_compound(content, answer):
    primer = booth({"name": "Strontium chromate", "content": content})
    assert applies("63-HHHHHH", piece("P", primer, rule_answers={"substrate": "metal", "hand_sprayed": True})) == answer


def test_an_ingredient_that_nobody_has_identified_could_be_a_metal_hap():
    secret = booth({"name": "Additive", "content": "10%", "cas": "144538-83-0"})
    found = findings(piece("P", secret, rule_answers={"substrate": "metal", "hand_sprayed": True}))
    assert (found["63-HHHHHH"].questions, "63-T" in found) == (("metal_hap",), False)


def test_a_booth_with_no_metal_hap_is_reached_only_if_it_sprays_vehicles():
    assert findings(piece("P", booth()))["63-HHHHHH"].questions == ("substrate",)
    assert applies("63-HHHHHH", piece("P", booth(), rule_answers={"substrate": "metal"})) == "no"
    assert (
        applies("63-HHHHHH", piece("P", booth(), rule_answers={"substrate": "vehicles", "hand_sprayed": True})) == "yes"
    )
    assert applies("63-HHHHHH", piece("P", booth(transfer="100"))) == "no"
    assert "63-T" not in findings(piece("P", booth()))


def test_coating_at_a_major_source_goes_by_what_is_coated():
    metal = {**MAJOR_FOR_HAPS, "rule_answers": {"substrate": "metal"}}
    found = findings(metal, rule_answers={"coats_much_metal": "yes"})
    assert [found[rule].applies for rule in ("63-MMMM", "63-PPPP", "63-JJ", "63-HHHHHH")] == ["yes", "no", "no", "no"]


@pytest.mark.parametrize(("second", "answer"), [("2%", "no"), ("1 - 5%", "depends"), ("2.1%", "yes")])
def test_halogenated_solvents_add_up(second, answer):
    solvents = [{"name": "Trichloroethylene", "content": "3%"}, {"name": "Methylene chloride", "content": second}]
    washer = worksheet("degreaser", type="cold", area="4 ft2", voc="90%", ingredients=solvents)
    assert applies("63-T", piece("D", washer)) == answer


def test_a_parts_washer_on_a_mass_balance_is_still_a_cleaning_machine():
    balance = booth({"name": "Trichloroethylene", "content": "50%"})
    assert {rule: each.applies for rule, each in findings(piece("D", balance, kind="parts-washer")).items()} == {
        "63-T": "yes"
    }
    assert findings(piece("D", balance))["63-T"].questions == ("cleaning_machine",)


def test_the_rule_for_metal_shops_never_more_than_depends():
    welding = piece("W", worksheet("general-process", process="welding-gmaw-e308l", rate="2 lb/hr"))
    assert findings(welding, rule_answers={"metal_industry": True})["63-XXXXXX"].questions == ("industry-code",)
    assert applies("63-XXXXXX", welding, rule_answers={"metal_industry": False}) == "no"


def test_a_screen_goes_by_its_plants_crushers():
    def stone(process, rate, **facts):
        return piece(process, worksheet("general-process", process=f"stone-{process}", rate=rate), made="2000", **facts)

    screen = stone("screening", "20 tons/hr")
    assert applies("60-OOO", screen, stone("crushing", "151 tons/hr")) == "yes"
    assert applies("60-OOO", screen, stone("crushing", "50,000 lb/hr")) == "no"
    assert findings(screen, stone("crushing", "100 tons/hr"))["60-OOO"].questions == ("portable_plant",)
    assert findings(screen, stone("crushing", "20 tons/hr", count=2))["60-OOO"].questions == ("crushing_capacity",)


def test_a_drop_of_loose_material_is_asked_about_only_beside_a_stone_plant():
    drop = piece("C", worksheet("material-handling", rate="50 tons/hr", drops="2"), made="2000")
    crusher = piece("CR", worksheet("general-process", process="stone-crushing", rate="200 tons/hr"))
    assert findings(drop) == {}
    assert findings(drop, crusher)["60-OOO"].questions == ("handles_stone",)


@pytest.mark.parametrize(
    ("liquid", "gallons", "answers", "kb"),
    [
        ("gasoline", 25_000, {}, "yes"),
        ("gasoline", 500, {}, "no"),
        ("diesel", 90_000, {}, "no"),
        ("acetone", 90_000, {}, "no"),
        ("toluene", 25_000, {}, "no"),  # 3.8 kPa at 77 °F
        ("toluene", 50_000, {}, "depends"),
        ("toluene", 50_000, {"vapor_pressure": "medium"}, "yes"),
    ],
)
def test_a_tank_goes_by_its_size_and_its_liquid(liquid, gallons, answers, kb):
    tank = worksheet("storage-tank", liquid=liquid, capacity=f"{gallons} gal")
    assert applies("60-Kb", piece("T", tank, made="2000", rule_answers=answers)) == kb


def test_only_a_gasoline_tank_is_asked_whether_it_fills_vehicles():
    def tank(liquid, **facts):
        return piece("T", worksheet("storage-tank", liquid=liquid, capacity="500 gal"), **facts)

    assert findings(tank("gasoline"))["63-CCCCCC"].questions == ("dispenses_gasoline",)
    assert applies("63-CCCCCC", tank("gasoline", rule_answers={"dispenses_gasoline": True})) == "yes"
    assert applies("63-CCCCCC", tank("diesel")) == "no"
    assert "worksheet" in findings(piece("T", kind="tank"))["60-Kb"].questions


def test_while_it_is_open_whether_the_site_is_major_so_is_every_rule_that_turns_on_it():
    oil, unknown = piece("B", boiler(20, "distillate", **OIL), made="2000"), piece("X", kind="process")
    found = findings(oil, unknown)
    assert [each.applies for each in found.values()] == ["yes", "no", "depends", "depends"]
    assert found["63-DDDDD"].questions == ("hap-status",)
    assert applies("63-DDDDD", oil, unknown, MAJOR_FOR_HAPS) == "yes"
    assert [applies("63-JJJJJJ", oil, complete=each) for each in (True, False)] == ["yes", "depends"]


def test_the_site_is_major_for_haps_only_if_it_is_at_its_best_case():
    def status(power):
        lean = engine(power, "lean-burn-gas-engine", emergency=False, fuel_use="8000 Btu/hp-hr")
        return requirements(piece("E", lean)).is_major_for_haps

    # 10 tons of formaldehyde takes 5,405 hp at EPA's 0.0528 lb/MMBtu, and 2,071 hp at our worst 0.5 g/hp-hr.
    assert [status(power) for power in ("2000 hp", "2100 hp", "5500 hp")] == [False, None, True]
    assert [status(power) for power in ("3600 kW", "3900 kW")] == [None, True]  # at 1.4 to 1.6 hp a kW


def test_being_major_for_another_pollutant_is_not_being_major_for_haps():
    screened = result(piece("B", boiler(99), count=3))
    assert (screened["verdict"], screened["major_for_haps"]) == ("major", False)


def test_alike_units_share_one_evaluation():
    units = [piece(f"B-{number}", boiler(40), made="2000" if number < 3 else None) for number in range(5)]
    assert [(len(group.units), group.questions) for group in requirements(*units).groups] == [(3, []), (2, ["made"])]


@pytest.mark.parametrize(
    ("unit", "site", "fault"),
    [
        ({"made": "last spring"}, {}, "Unit B, made: “last spring” is not a year or a date"),
        ({"installed": "2001-02-30"}, {}, "Unit B, installed: “2001-02-30” is not on the calendar"),
        ({"made": "0198"}, {}, "The year must be from 1850 to 2100"),
        ({"made": "2005", "installed": "2004"}, {}, "cannot have been installed in 2004 if it was made in 2005"),
        ({"rule_answers": {"fire_pump": "maybe"}}, {}, "Unit B, rule_answers.fire_pump: “maybe” is not a choice"),
        ({"rule_answers": {"made": "1999"}}, {}, "rule_answers.made: There is no such field"),
        ({"rule_answers": []}, {}, "rule_answers: It must be a JSON object"),
        ({}, {"sector": "farm"}, "sector: “farm” is not a choice"),
    ],
)
def test_a_wrong_answer_in_a_plant_file_is_named(unit, site, fault):
    with pytest.raises(Refusal, match=fault):
        requirements(piece("B", boiler(1), **unit), **site)
