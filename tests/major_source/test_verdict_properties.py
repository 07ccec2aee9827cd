"""What must hold of any plant."""

from copy import deepcopy
from decimal import Decimal
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.catalog.test_coating import booth
from tests.catalog.test_coating import product as paint
from tests.support.filling import result_of
from tests.support.plants import boiler, engine, limit, piece, shared, summed, worksheet

FEW = settings(max_examples=40)
FUELS = ["gas", "distillate", "residual", "propane"]
_LIMITS = st.one_of(
    st.just({}),
    st.builds(limit, st.sampled_from([2190, 4380, 6570]), st.sampled_from("12")),
    st.builds(lambda heat: limit(fuel_per_year=f"{heat} MMBtu"), st.integers(10_000, 400_000)),
)


@st.composite
def burners(draw):
    size, fuels = draw(st.integers(1, 50)), draw(st.lists(st.sampled_from(FUELS), min_size=1, max_size=2, unique=True))
    return [boiler(size, fuel, **draw(_LIMITS)) for fuel in fuels]


_USE_LIMITS = st.one_of(
    st.just({}),
    st.just(limit(2190)),
    st.builds(lambda gal: limit(amount_per_year=f"{gal} gal"), st.integers(100, 40_000)),
)
_WHOSE, _LIQUIDS = st.sampled_from(["each", "all"]), st.sampled_from(["diesel", "gasoline", "toluene"])
_ENGINES = st.builds(lambda kw: [engine(f"{kw} kW")], st.integers(50, 3000))


@st.composite
def processes(draw):
    """A booth, a parts washer, a crusher, a tank or a source of dust, perhaps beside a burner."""
    size, limits = draw(st.integers(1, 9)), draw(_USE_LIMITS)
    paints = [
        paint(f"P{n}", f"{size} gal/hr", f"{voc} lb/gal", ("1330-20-7", f"{voc / 3:.2f} lb/gal"), step=step)
        for n, (voc, step) in enumerate(
            draw(st.lists(st.tuples(st.integers(1, 7), st.sampled_from("ab")), min_size=1, max_size=3))
        )
    ]
    washer = worksheet("degreaser", type="cold", area=f"{size} ft2", voc="100", density="7 lb/gal", **limits)
    crusher = worksheet("general-process", process="stone-crushing", rate=f"{size}00 tph", fugitive=draw(st.booleans()))
    by_the_year = {"hours_worked_per_year": 2000, "rate": f"{size}0,000 lb/yr for {draw(_WHOSE)}"}
    others = [
        booth(paint("Primer", f"{size}00 gal/yr", "3 lb/gal"), hours_worked_per_year=2000, **limits),
        worksheet("general-process", process="welding-smaw-e308", **by_the_year),
        worksheet("storage-tank", liquid=draw(_LIQUIDS), capacity=f"{size},000 gal"),
        worksheet("road", surface="unpaved", trips_per_day=size * 20, round_trip="1 mile", vehicle_weight=27),
        worksheet("material-handling", rate=f"{size}0 tph", drops=2, enclosed=draw(st.booleans())),
        worksheet("dust-collector", type="baghouse", air_flow=f"{size},000 cfm", collected=f"{size} lb/hr"),
    ]
    return [
        draw(st.sampled_from([booth(*paints, **limits), washer, crusher]) | st.sampled_from(others)),
        *draw(st.one_of(st.just([]), burners())),
    ]


@st.composite
def plants(draw, kinds=None):
    sheets = draw(
        st.lists(st.one_of(burners(), _ENGINES, processes()) if kinds is None else kinds, min_size=1, max_size=3)
    )
    units = [piece(f"U{n}", *each, count=draw(st.integers(1, 2))) for n, each in enumerate(sheets)]
    some = st.lists(st.sampled_from([unit["id"] for unit in units]), min_size=1, unique=True)
    caps = draw(st.lists(st.tuples(some, st.integers(10_000, 500_000)), max_size=2))
    return {"units": units, "shared_limits": [shared(ids, f"{heat} MMBtu") for ids, heat in caps]}


def summary_of(plant, **options):
    return summed(*plant["units"], shared_limits=plant["shared_limits"], **options)


def assert_no_lower(before, after):
    before, after = summary_of(before).totals, summary_of(after).totals
    assert {key for key in before if after[key] < before[key] * Decimal("0.999999999999")} == set()


@FEW
@given(plants(burners()), st.integers(1, 50))
def test_a_larger_unit_never_lowers_a_total(plant, more):
    """Within a size class: EPA's own factors for some pollutants are lower in the next."""
    larger = deepcopy(plant)
    for sheet in larger["units"][0]["worksheets"]:
        sheet["inputs"]["heat_input"] = f"{int(sheet['inputs']['heat_input'].split()[0]) + more} MMBtu/hr"
    assert_no_lower(plant, larger)


@FEW
@given(plants(), st.one_of(burners(), processes()))
def test_one_more_unit_never_lowers_a_total(plant, sheets):
    more = deepcopy(plant)
    more["units"].append(piece("new", *sheets))
    for cap in more["shared_limits"]:
        cap["units"].append("new")
    assert_no_lower(plant, more)


@FEW
@given(plants(processes()))
def test_a_faster_or_further_product_never_lowers_a_total(plant):
    more = deepcopy(plant)
    for materials in (sheet["inputs"].get("materials") for unit in more["units"] for sheet in unit["worksheets"]):
        if materials:
            materials[0]["rate"] = "10 gal/hr"
            materials.append(paint("Water", "50 gal/hr", "0 lb/gal", step="a"))
    assert_no_lower(plant, more)


@FEW
@given(plants(burners()), _LIMITS)
def test_one_more_fuel_never_lowers_a_total(plant, limits):
    more = deepcopy(plant)
    sheets = more["units"][0]["worksheets"]
    sheets.append(boiler(sheets[0]["inputs"]["heat_input"].split()[0], "dry-wood", **limits))
    assert_no_lower(plant, more)


@FEW
@given(plants())
def test_one_limit_fewer_never_lowers_a_total(plant):
    assert_no_lower(plant, {**plant, "shared_limits": plant["shared_limits"][1:]})
    fewer = deepcopy(plant)
    fewer["units"][0]["worksheets"][0]["inputs"].pop("limits", None)
    assert_no_lower(plant, fewer)


@FEW
@given(plants(), st.data())
def test_no_answer_within_its_bounds_goes_above_the_worst_case(plant, data):
    """So answering cannot turn "minor" into "major", whatever the thresholds."""
    answered = deepcopy(plant)
    for inputs in (sheet["inputs"] for unit in answered["units"] for sheet in unit["worksheets"]):
        for material in inputs.get("materials", ()):
            material["solids"] = f"{data.draw(st.integers(0, 23))} lb/gal"
        if inputs.get("equipment") == "residual-boiler":
            inputs["sulfur_percent"] = str(data.draw(st.integers(1, 300)) / 100)
        elif inputs.get("equipment") == "propane-boiler":
            inputs["sulfur_grains"] = str(data.draw(st.integers(1, 1000)))
        elif "surface" in inputs:
            inputs["silt"] = f"{data.draw(st.integers(18, 252)) / 10}%"
        elif "drops" in inputs:
            inputs |= {"wind": data.draw(st.integers(1, 15)), "moisture": data.draw(st.integers(1, 6))}
        elif "capacity" in inputs:
            inputs["throughput"] = f"{data.draw(st.integers(1, 365))},000 gal/yr"
        elif "power" in inputs:
            inputs["power"] = f"{int(inputs['power'].split()[0]) * data.draw(st.integers(140, 230)) / 100} hp"
    before, after = summary_of(plant), summary_of(answered)
    assert {
        key for key, tons in after.totals.items() if tons > before.worst_totals[key] * Decimal("1.000000001")
    } == set()
    assert (before.verdict, after.verdict) != ("minor", "major")


@FEW
@given(plants(), st.randoms(use_true_random=False))
def test_the_order_of_units_changes_nothing(plant, random):
    shuffled = deepcopy(plant)
    for items in (shuffled["units"], shuffled["shared_limits"], *(unit["worksheets"] for unit in shuffled["units"])):
        random.shuffle(items)

    def outcome(summary):
        totals = {key: f"{tons:.12e}" for key, tons in summary.totals.items()}
        return totals, summary.verdict, {(t.assumption.code, frozenset(t.unit_ids)) for t in summary.open_questions}

    assert outcome(summary_of(plant, area="severe")) == outcome(summary_of(shuffled, area="severe"))


@settings(max_examples=25)
@given(plants(burners()))
def test_no_year_of_hours_and_fuels_is_above_our_total(plant):
    """Every way of running each fuel for whole quarters of the year, from the hourly rates alone."""

    def years(unit):
        sheets = [sheet["inputs"] for sheet in unit["worksheets"]]
        size, limits = int(sheets[0]["heat_input"].split()[0]), [inputs.get("limits", {}) for inputs in sheets]
        rates = [result_of("general-combustion", **inputs)["emissions"] for inputs in sheets]
        is_joint = len(limits) == 2 and limits[0] == limits[1] and limits[0].get("hours_per_year")
        for hours in product(range(0, 8761, 2190), repeat=len(sheets)):
            most = [x.get("hours_per_year") or int(x.get("fuel_per_year", "9999999").split()[0]) / size for x in limits]
            if sum(hours) <= (most[0] if is_joint else 8760) and all(map(int.__le__, hours, map(int, most))):
                tons = [
                    sum(float(r[key]["lb_per_hr"]) * h for r, h in zip(rates, hours, strict=True)) / 2000
                    for key in ("NOx", "CO")
                ]
                yield [figure * unit["count"] for figure in (size * sum(hours), *tons)]

    totals, worst = summary_of(plant).totals, [0.0, 0.0]
    for year in product(*map(years, plant["units"])):
        heat = {unit["id"]: figures[0] for unit, figures in zip(plant["units"], year, strict=True)}
        if all(
            sum(heat[i] for i in cap["units"]) <= int(cap["fuel_per_year"].split()[0]) for cap in plant["shared_limits"]
        ):
            worst = [max(worst[at], sum(figures[at + 1] for figures in year)) for at in (0, 1)]
    assert worst[0] <= float(totals["NOx"]) + 1e-9
    assert worst[1] <= float(totals["CO"]) + 1e-9
