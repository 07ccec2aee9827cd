"""The rules for coating, solvent cleaning, metal work, tanks and stone."""

from decimal import Decimal

from worksheets.catalog.operations import Content, MetalWork, Painting, SolventCleaning, StoneProcessing, Tank
from worksheets.catalog.pollutants import UNSPECIFIED_HAP
from worksheets.requirements.facts import Facts, sized
from worksheets.requirements.logic import Condition, all_of, any_of, first_that_fits, stated
from worksheets.requirements.questions import INDUSTRY_CODE, SECTOR, WORKSHEET
from worksheets.requirements.rule_data import Edges, Rule, federal_data

_METAL = ("metal", "metal-and-plastic", "vehicles", "furniture-and-parts")
_PLASTIC = ("plastic", "metal-and-plastic", "vehicles", "furniture-and-parts")
_PRODUCTS_UNKNOWN = stated(None, unknown="We do not know what is in its products.", ask=WORKSHEET)


def hhhhhh(rule: Rule, painting: Painting, facts: Facts) -> Condition:
    """40 CFR 63.11170(a)."""
    return facts.at_area_source & any_of(_strips_paint(painting, facts), _sprays_by_hand(painting, facts))


def hhhhhh_duties(rule: Rule, painting: Painting, facts: Facts) -> dict[str, Condition]:
    return {"spraying": _sprays_by_hand(painting, facts), "stripping": _strips_paint(painting, facts)}


def xxxxxx(rule: Rule, work: Painting | MetalWork, facts: Facts) -> Condition:
    """40 CFR 63.11514(a) and (b). We have not read its table of industry codes, so we never say that it applies."""
    if isinstance(work, Painting):
        uses_metal_hap = _has_metal_hap(work, facts) & _is_sprayed(work)
    else:
        uses_metal_hap = facts.says("metal_hap", work.has_metal_hap)
    return all_of(
        facts.at_area_source,
        uses_metal_hap,
        facts.answer_is(SECTOR, ["industrial", "commercial"]),
        facts.says("metal_industry"),
        stated(None, unknown="It turns on industry codes that we have not read.", ask=INDUSTRY_CODE),
    )


def xxxxxx_duties(rule: Rule, work: Painting | MetalWork, facts: Facts) -> dict[str, Condition]:
    return {"welding": stated(isinstance(work, MetalWork) and work.is_welding)}


def t(rule: Rule, cleaning: SolventCleaning, facts: Facts) -> Condition:
    """40 CFR 63.460(a)."""
    share = "The halogenated share of its solvent"
    is_halogenated = sized(share, cleaning.halogenated_percent, "%", rule.edges["percent"], ask=WORKSHEET)
    return is_halogenated & facts.says("cleaning_machine", cleaning.is_a_machine)


def t_duties(rule: Rule, cleaning: SolventCleaning, facts: Facts) -> dict[str, Condition]:
    return {"cold": stated(cleaning.is_cold), "other": ~stated(cleaning.is_cold)}


def mmmm(rule: Rule, painting: Painting, facts: Facts) -> Condition:
    """40 CFR 63.3881(b). The gallons are those of the whole site."""
    return all_of(facts.at_major_source, facts.answer_is("substrate", _METAL), facts.says("coats_much_metal"))


def pppp(rule: Rule, painting: Painting, facts: Facts) -> Condition:
    """40 CFR 63.4481(b). The gallons are those of the whole site."""
    return all_of(facts.at_major_source, facts.answer_is("substrate", _PLASTIC), facts.says("coats_much_plastic"))


def jj(rule: Rule, painting: Painting, facts: Facts) -> Condition:
    """40 CFR 63.800(a)."""
    return facts.at_major_source & facts.answer_is("substrate", ["wood-furniture", "furniture-and-parts"])


def cccccc(rule: Rule, tank: Tank, facts: Facts) -> Condition:
    """40 CFR 63.11111(a)."""
    holds_gasoline = stated(
        tank.holds_gasoline,
        yes="It holds gasoline.",
        no="It does not hold gasoline.",
        unknown="We do not know what it holds.",
        ask=WORKSHEET,
    )
    is_dispensed = facts.says("dispenses_gasoline") if tank.holds_gasoline else holds_gasoline
    return all_of(holds_gasoline, facts.at_area_source, is_dispensed)


def kb(rule: Rule, tank: Tank, facts: Facts) -> Condition:
    """40 CFR 60.110b(a), less the liquids that its paragraph (b) leaves out."""
    edges = rule.edges
    is_volatile_enough = first_that_fits(
        (_capacity_is(tank, edges["large"]), _pressure_is(tank, facts, edges["large_pressure"], "medium", "high")),
        otherwise=_pressure_is(tank, facts, edges["pressure"], "high"),
    )
    return all_of(_capacity_is(tank, edges["gallons"]), is_volatile_enough, facts.made(edges["built"]))


def kc(rule: Rule, tank: Tank, facts: Facts) -> Condition:
    """40 CFR 60.110c(a), less the liquids that its paragraph (b)(8) leaves out."""
    is_volatile_enough = _pressure_is(tank, facts, rule.edges["pressure"], "low", "medium", "high")
    return all_of(_capacity_is(tank, rule.edges["gallons"]), is_volatile_enough, facts.made(rule.edges["built"]))


def ooo(rule: Rule, stone: StoneProcessing, facts: Facts) -> Condition:
    """40 CFR 60.670(a), (c) and (e). The capacity is that of the whole plant, and not of this unit."""
    is_large_if_fixed = _plant_crushes(facts, rule.edges["fixed"], "medium", "large")
    is_large_if_portable = _plant_crushes(facts, rule.edges["portable"], "large")
    return all_of(
        facts.says("handles_stone", stone.handles_stone),
        is_large_if_fixed,
        is_large_if_portable | ~facts.says("portable_plant"),
        facts.made(rule.edges["built"]),
    )


def _strips_paint(painting: Painting, facts: Facts) -> Condition:
    if painting.contents is None:
        return _PRODUCTS_UNKNOWN
    if any(content.hap == "methylene chloride" and content.percent.most for content in painting.contents):
        return facts.says("strips_paint")
    return stated(False, no="It uses no methylene chloride.")


def _sprays_by_hand(painting: Painting, facts: Facts) -> Condition:
    """Whether it sprays anything on vehicles, or a metal HAP on metal or plastic."""
    on_vehicles = facts.answer_is("substrate", ["vehicles"])
    on_parts = facts.answer_is("substrate", [*_METAL, *_PLASTIC]) & _has_metal_hap(painting, facts)
    return all_of(_is_sprayed(painting), on_vehicles | on_parts, facts.says("hand_sprayed"))


def _is_sprayed(painting: Painting) -> Condition:
    return stated(painting.has_overspray, no="All of its coating lands on the work, so none is sprayed.")


def _has_metal_hap(painting: Painting, facts: Facts) -> Condition:
    if painting.contents is None:
        return _PRODUCTS_UNKNOWN
    known = any_of(*(stated(_is_enough_metal(content)) for content in painting.contents))
    return facts.says("metal_hap", known.holds)


def _is_enough_metal(content: Content) -> bool | None:
    """The rules go by the weight of the metal, which is only a part of its compound's."""
    definition = federal_data()["definitions"]["metal_hap"]
    if content.hap == UNSPECIFIED_HAP:
        return False if content.percent.most < min(map(Decimal, definition["percent_from"].values())) else None
    enough = definition["percent_from"].get(content.hap)
    if enough is None or content.percent.most < Decimal(enough):
        return False
    least_share = Decimal(definition["our_least_share_of_a_compound"]) if content.is_compound else 1
    return True if content.percent.least * least_share >= Decimal(enough) else None


def _capacity_is(tank: Tank, edges: Edges) -> Condition:
    return sized("Its capacity", tank.gallons, " gallons", edges, ask=WORKSHEET)


def _pressure_is(tank: Tank, facts: Facts, edges: Edges, *answers: str) -> Condition:
    """We ask only if it matters how warm the liquid gets, or if we do not hold its figures."""
    if not tank.holds_voc:
        return stated(False, no="Its liquid is not a VOC.")
    by_its_liquid = sized("Its liquid's vapor pressure", tank.vapor_pressure, " kPa", edges, ask=WORKSHEET)
    is_to_be_asked = by_its_liquid.holds is None and tank.holds_gasoline is not None
    return facts.answer_is("vapor_pressure", answers) if is_to_be_asked else by_its_liquid


def _plant_crushes(facts: Facts, edges: Edges, *answers: str) -> Condition:
    """We ask only if the crushers' worksheets do not settle it."""
    by_worksheets = sized("The plant's crushing capacity", facts.crushing_capacity, " tons an hour", edges)
    return facts.answer_is("crushing_capacity", answers) if by_worksheets.holds is None else by_worksheets
