"""What must hold of every assumption's bounds, of free text, and of caps."""

from copy import deepcopy
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.catalog.test_coating import booth
from tests.catalog.test_ingredients import UNKNOWN, paint
from tests.major_source.test_verdict_properties import plants, summary_of
from tests.support.plants import boiler, cap, engine, limit, piece, shared, summed, worksheet
from worksheets.major_source.open_questions import best_totals

FEW = settings(max_examples=25)
SLACK = Decimal("1.000000001")


def between(least, most):
    return st.integers(0, 20).map(lambda step: least + (most - least) * step / 20)


@st.composite
def assumed_and_answered(draw):
    """A unit that leaves things to us, and the same unit with an answer to each that is within our bounds."""
    size, limits = draw(st.integers(1, 30)), draw(st.sampled_from([{}, limit(3000), limit(fuel_per_year="9000 MMBtu")]))
    gas_engine = draw(st.sampled_from(["lean-burn-gas-engine", "rich-burn-gas-engine", "gasoline-engine"]))
    hp = f"{size * 20 * draw(between(1.4, 2.3)):.4f} hp"
    tower = {"circulation": f"{size}000 gpm", "dissolved_solids": "3000 ppm"}
    coal = {
        "sulfur_percent": f"{draw(between(0.01, 5)):.3f}",
        "heating_value": f"{draw(between(21, 28)):.2f} MMBtu/ton",
    }
    category = draw(st.sampled_from(["none", "glycol ethers", "chromium"]))
    unknown = {"cas": UNKNOWN, "content": "20%"}
    pairs = [
        (engine(f"{size * 20} kW", emergency=False, **limits), engine(hp, emergency=False, **limits)),
        (
            engine(f"{size * 20} kW", gas_engine, False, **limits),
            engine(hp, gas_engine, False, fuel_use=f"{draw(between(7000, 10000)):.0f}", **limits),
        ),
        (boiler(size, "coal", **limits), boiler(size, "coal", **coal, **limits)),
        (boiler(size, "residual"), boiler(size, "residual", sulfur_percent=f"{draw(between(0.01, 3)):.3f}")),
        (
            worksheet("cooling-tower", **tower),
            worksheet("cooling-tower", **tower, drift_percent=f"{draw(between(0.0005, 0.02)):.6f}"),
        ),
        (
            booth(paint(unknown, step="Top"), paint(name="Blue", step="Top")),
            booth(
                paint({**unknown, "category": category}, step="Top"),
                paint(name="Blue", step="Top", mixed_in=draw(st.booleans())),
            ),
        ),
    ]
    return draw(st.sampled_from(pairs))


@settings(max_examples=40)
@given(st.lists(assumed_and_answered(), min_size=1, max_size=2), st.booleans())
def test_any_answer_within_the_bounds_gives_a_total_between_the_best_and_worst_cases(pairs, is_limited):
    limits = [shared([f"U{n}" for n in range(len(pairs))], "20000 MMBtu")] if is_limited else []
    assumed, answered = (
        summed(*(piece(f"U{n}", sheet) for n, sheet in enumerate(sheets)), shared_limits=limits)
        for sheets in zip(*pairs, strict=True)
    )
    best, worst = best_totals(assumed), assumed.worst_totals
    for key, tons in answered.totals.items():
        at_worst = max(worst.get(key, 0), worst.get("unspecified HAP", 0) if key not in assumed.totals else 0)
        assert best.get(key, 0) / SLACK <= tons <= at_worst * SLACK, key


WORDS = st.sampled_from(
    ["AP-42", "0.05% sulfur", "VOC shall not exceed 9 tpy", "emergency only", "assumed", "HC as VOC"]
)
E110 = {
    "equipment_name": "Boiler",
    "excess_air_percent": "15",
    "fuel": "fuel-oil",
    "max_fuel_rate": "133.4 gal/hr",
    "heat_input": "20 MMBtu/hr",
    "factors": {"PM": "9.315", "SO2": "78.5", "HC": "1.13", "NOx": "55"},
    "factor_source": "EPA WebFIRE; HC as VOC; 0.5% sulfur assumed",
}
FREE_TEXT = {"permit_condition", "basis", "factor_source", "equipment_name", "permit_number", "fuel_name"}


def reworded(data, words):
    """Words are added, so that two texts that were the same stay the same, and two that differed still differ."""
    if isinstance(data, list):
        return [reworded(item, words) for item in data]
    if not isinstance(data, dict):
        return data
    changed = {key: f"{words} {value}"[-40:] for key, value in data.items() if key in FREE_TEXT}
    return {key: reworded(value, words) for key, value in data.items()} | changed


@FEW
@given(plants(), WORDS, st.booleans())
def test_a_change_to_free_text_alone_never_changes_a_verdict(plant, words, has_e110):
    if has_e110:
        plant["units"].append(piece("E", worksheet("chattanooga-e110", **deepcopy(E110))))
    before, after = (summary_of(each, agency="chattanooga") for each in (plant, reworded(plant, words)))
    assert (before.verdict, before.worst_totals) == (after.verdict, after.worst_totals)


@FEW
@given(plants(), st.data())
def test_a_cap_never_raises_a_total_and_leaves_other_pollutants_alone(plant, data):
    some = st.none() | st.lists(st.sampled_from([unit["id"] for unit in plant["units"]]), min_size=1, unique=True)
    pollutants = st.sampled_from(["NOx", "VOC", "SO2", "HAP", "single HAP", "xylenes"])
    caps = data.draw(st.lists(st.builds(cap, pollutants, st.integers(1, 30), some), min_size=1, max_size=3))
    before, after = summary_of(plant, emission_caps=caps[1:]), summary_of(plant, emission_caps=caps)
    for uncapped, capped in ((before.totals, after.totals), (before.worst_totals, after.worst_totals)):
        assert [key for key in capped if capped[key] > uncapped[key] * SLACK] == []
        assert capped.get("CO") == uncapped.get("CO")
