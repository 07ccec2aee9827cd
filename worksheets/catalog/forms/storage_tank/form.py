"""ptecalc's own worksheet for storage tanks: an upper bound from the liquid and the size, or the result of TANKS."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from worksheets.calc.claims import Assumption, Claim
from worksheets.calc.numbers import grouped
from worksheets.calc.spans import ANY_AMOUNT, Span, exactly
from worksheets.calc.terms import HOURS_PER_YEAR, Term, lesser
from worksheets.catalog import substances
from worksheets.catalog.common import identical_units, own_forms, process_form
from worksheets.catalog.form import Sheet
from worksheets.catalog.forms.storage_tank import gas_law, steps
from worksheets.catalog.forms.storage_tank.liquids import Liquid, liquid_named, liquids
from worksheets.catalog.forms.storage_tank.steps import HAP_LOSS, HEATED, LIKE, LIQUID, LOSS, NAME, OTHER, THROUGHPUT
from worksheets.catalog.kinds import mentions
from worksheets.catalog.operations import Operation, Tank
from worksheets.catalog.pollutants import UNSPECIFIED_HAP
from worksheets.catalog.questions import Step
from worksheets.catalog.substances import Substance
from worksheets.errors import Refusal

FILLS = "default-tank-fills"
_HEAVY_OIL, _HOTTEST = "residual-oil", 212  # It is usually kept warm, but at no more than this many °F. That is ours.
_WARMEST_MONTH = (60, 90)  # °F; our own bounds on the liquid in a tank that is not heated


class StorageTank(process_form.ProcessForm):
    id = "storage-tank"
    title = "Storage tank worksheet"
    scope = "For tanks of fuel or solvent, from the liquid and the tank's size."
    table_ids = (FILLS,)
    goes_by_hours = False
    amount_noun = " of throughput"
    method = (
        "Unless a loss is stated, it is ptecalc's own upper bound from the gas law, and not AP-42 section 7.1: the "
        "liquid is at 90 °F and the tank is full of saturated vapor. F = volume pumped in × D. B = 365 × the tank's "
        "volume × D × E. L = F + B. PTE = L × (1 − control) ÷ 2,000 lb/ton. Eh is the year's mean."
    )

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        return steps.steps(sheet)

    def as_answered(self, inputs: dict[str, Any]) -> dict[str, Any]:
        name = inputs.get(LIQUID)
        if not isinstance(name, str) or name.strip().lower() in ("", OTHER):
            return inputs
        return {**_answers_for_liquid(name), **{key: value for key, value in inputs.items() if key != LIQUID}}

    def likely_answers(self, notes: Mapping[str, str]) -> dict[str, str]:
        likely = _answers_for_liquid(notes["liquid"]) if "liquid" in notes else {}
        return likely | ({"capacity": notes["volume"]} if "volume" in notes else {})

    def work_out(self, sheet: Sheet) -> None:
        throughput = identical_units.of_one_unit(sheet, THROUGHPUT)
        if LIQUID not in sheet.known or not _is_liquid_named(sheet):
            return
        is_stated = LOSS in sheet.known or LOSS in sheet.errors
        if HAP_LOSS in sheet.known and not is_stated:
            sheet.refuse(HAP_LOSS, "Enter the whole loss above too, or clear this.")
        if (loss := _stated_loss(sheet) if is_stated else _upper_bound(sheet, throughput)) is None:
            return
        basis = "As stated" if is_stated else "Our upper bound"
        _emit_vapor(sheet, sheet.line("L", "Vapor lost", loss, "lb/yr"), basis)
        own_forms.credit_controls(sheet)
        if not is_stated:
            _assume_upper_bound(sheet)
            if sheet.known[LIQUID] == _HEAVY_OIL and HEATED not in sheet.known:
                _assume_not_heated(sheet)

    def advice_to_attach(self, sheet: Sheet) -> str:
        is_needed = LOSS in sheet.known and sheet.known[LOSS].value
        return "Attach the TANKS report. The engineer cannot check the loss without it." if is_needed else ""

    def operations_in(self, sheet: Sheet) -> list[Operation]:
        if LIQUID not in sheet.known or "capacity" not in sheet.known:
            return []
        substance = _substance(sheet)
        return [
            Tank(
                exactly(sheet.known["capacity"].value),
                holds_gasoline=_holds_gasoline(sheet),
                vapor_pressure=_vapor_pressure(sheet),
                holds_voc=not substance or (_is_organic(substance) and not substance.is_exempt),
            )
        ]

    def use_a_year(self, sheet: Sheet) -> tuple[Decimal, str] | None:
        throughput = sheet.result.lines.get("T")
        return (throughput.value, "gal") if throughput else None


def _answers_for_liquid(name: str) -> dict[str, str]:
    liquid = liquid_named(name)
    return {LIQUID: liquid.id} if liquid else {LIQUID: OTHER, NAME: name}


def _is_liquid_named(sheet: Sheet) -> bool:
    """Check the answers that are only for a liquid that is not in our list."""
    if sheet.known[LIQUID] != OTHER:
        for key in sheet.known.keys() & {NAME, LIKE}:
            sheet.refuse(key, "This is only for another liquid. Clear it, or choose “Another liquid” above.")
        return True
    if NAME not in sheet.known:
        sheet.errors.setdefault(NAME, "Name the liquid.")
    return NAME in sheet.known


def _stated_loss(sheet: Sheet) -> Term | None:
    if (loss := sheet.given(LOSS)) is None:
        return None
    has_a_bound = (sheet.known[LIQUID] != OTHER or LIKE in sheet.known) and not sheet.known.get(HEATED)
    message = f"Its loss is {grouped(loss.value)} lb a year, by the applicant's own calculation."
    without = {LOSS: "", HAP_LOSS: ""} if has_a_bound else {}
    sheet.claim(Claim("stated-loss", "Tank's loss stated", message, without=without))
    return loss


def _upper_bound(sheet: Sheet, stated_throughput: Term | None) -> Term | None:
    if sheet.known.get(HEATED):
        sheet.errors[LOSS] = "Our bound does not hold for a heated tank. Enter its loss from EPA's free TANKS program."
        return None
    liquid, capacity = _liquid_to_count_as(sheet), sheet.given("capacity")
    if not (liquid and capacity and (throughput := _throughput(sheet, capacity, stated_throughput))):
        return None
    weight = liquid.molecular_weight
    if sheet.known[LIQUID] == OTHER:  # Its own vapor may be heavier than that of the liquid that stands in for it.
        weight = max((each.molecular_weight for each in liquids().values()), key=lambda figure: figure.value)
    return gas_law.pounds_a_year(sheet, liquid, weight, capacity, throughput)


def _liquid_to_count_as(sheet: Sheet) -> Liquid | None:
    if sheet.known[LIQUID] != OTHER:
        return liquids()[sheet.known[LIQUID]]
    name = sheet.known[NAME]
    if ours := liquid_named(name):
        sheet.refuse(NAME, f"We hold figures for that. Choose “{ours.label}” as the liquid, and clear this.")
        return None
    if LIKE not in sheet.known:
        message = (
            f"We hold no figures for {name}. Choose a liquid that evaporates at least as readily, or enter its loss "
            "in a year from EPA's free TANKS program. A sealed pressure tank's loss is 0 lb."
        )
        sheet.errors.setdefault(LIKE, message)
        return None
    liquid = liquids()[sheet.known[LIKE]]
    message = f"Its liquid, {name}, is said to evaporate no more readily than this one: {liquid.label}."
    most_volatile = max(liquids().values(), key=lambda each: each.millimeters_at(90))
    sheet.claim(Claim("evaporates-like", "Vapor pressure claimed", message, without={LIKE: most_volatile.id}))
    return liquid


def _throughput(sheet: Sheet, capacity: Term, stated: Term | None) -> Term | None:
    fills = sheet.tables[FILLS].figure("fills")
    if stated and fills and stated.value < (capacity * fills).value:
        message = f"No more than {sheet.understood(THROUGHPUT)} can be pumped in, where we would assume a daily fill."
        sheet.claim(Claim("low-throughput", "Low throughput claimed", message, without={THROUGHPUT: ""}))
    elif fills and not stated:
        sheet.use(FILLS)
        message = f"It is assumed to be filled {fills.printed} times a year."
        question, best = "How much is pumped into it in a year?", {THROUGHPUT: f"{capacity.value:f} gal for each"}
        best[identical_units.key_for(THROUGHPUT)] = ""
        sheet.assume(
            Assumption("tank-fills", message, question, best=best, step=steps.SLUG, is_worst=True, default=fills)
        )
    if (gallons := stated or (fills and capacity * fills)) is None:
        return None
    limit = process_form.stated_amount(sheet)
    return sheet.line("T", "Throughput", lesser(gallons, limit) if limit else gallons, "gal/yr")


def _substance(sheet: Sheet) -> Substance | None:
    """What the vapor is. None for a fuel, or for anything else whose hazardous part we cannot tell."""
    if liquid := liquids().get(sheet.known[LIQUID]):
        return (substances.by_cas(liquid.cas) or Substance(liquid.label)) if liquid.cas else None
    substance = _substance_named(sheet.known[NAME])
    return None if substance and substance.is_distillate else substance


def _substance_named(name: str) -> Substance | None:
    with suppress(Refusal):
        return substances.by_cas(substances.read_cas(name))
    return None if "(" in name else substances.by_name(name)  # Brackets may name a second substance.


def _is_organic(substance: Substance) -> bool:
    return all(substances.is_volatile_organic(hap) for hap in substance.haps)


def _holds_gasoline(sheet: Sheet) -> bool:
    if sheet.known[LIQUID] == OTHER:
        return mentions("is gasoline", sheet.known.get(NAME, ""))
    return bool(sheet.known[LIQUID] == "gasoline")


def _vapor_pressure(sheet: Sheet) -> Span[Decimal]:
    """In kPa, in its warmest month. A liquid that stands in for another gives only the most that it could be."""
    own = liquids().get(sheet.known[LIQUID])
    liquid = own or liquids().get(sheet.known.get(LIKE, ""))
    coolest, warmest = _WARMEST_MONTH
    return Span(
        own.kilopascals_at(coolest) if own else ANY_AMOUNT.least,
        liquid.kilopascals_at(warmest) if liquid and not sheet.known.get(HEATED) else ANY_AMOUNT.most,
    )


def _emit_vapor(sheet: Sheet, loss: Term, basis: str) -> None:
    substance = _substance(sheet)
    is_organic = not substance or _is_organic(substance)
    is_voc = is_organic and not (substance and substance.is_exempt)
    takes_control = is_organic or bool(substance and substance.is_exempt)  # A VOC control does not remove an acid.

    def emit(key: str, pounds: Term, its_basis: str) -> None:
        control = process_form.control_in_words(sheet, "VOC") if takes_control else ""
        emitted = process_form.controlled(sheet, pounds, "VOC") if takes_control else pounds
        process_form.emit(sheet, key, emitted / HOURS_PER_YEAR, its_basis, control, annual=emitted)

    emit("VOC", loss if is_voc else loss - loss, basis if is_voc else "It is not a VOC")
    sheet.result.is_lead_free = sheet.known[LIQUID] != OTHER  # no liquid on our list has lead in its vapor
    hazardous = sheet.given(HAP_LOSS)
    if hazardous and (substance or hazardous.value > loss.value):
        why = "We know what this liquid is, so clear this." if substance else "It cannot be more than the whole loss."
        sheet.refuse(HAP_LOSS, why)
    elif substance:
        for hap in substance.haps:
            emit(hap, loss, basis)
    elif hazardous:
        emit(UNSPECIFIED_HAP, hazardous, basis)
        message = f"Only {grouped(hazardous.value)} lb a year of its loss is hazardous."
        sheet.claim(Claim("stated-hap-loss", "Tank's hazardous loss stated", message, without={HAP_LOSS: ""}))
    elif loss.value:
        _assume_no_hap(sheet)


def _tons(sheet: Sheet) -> dict[str, Decimal]:
    return {key: emission.potential_tons.value for key, emission in sheet.result.emissions.items() if emission}


def _assume_no_hap(sheet: Sheet) -> None:
    sheet.result.is_unknown_vapor = True
    sheet.result.facts["haps_are_unknown"] = True
    sheet.assume(
        Assumption(
            "tank-hap",
            "We do not know how much of its vapor is hazardous, and count none. At worst, all of it is one HAP.",
            "What does EPA's TANKS program give for its loss, and for the hazardous air pollutants in it?",
            at_most={UNSPECIFIED_HAP: _tons(sheet)["VOC"]},
            step=steps.SLUG,
        )
    )


def _assume_not_heated(sheet: Sheet) -> None:
    oil = liquids()[_HEAVY_OIL]
    if_heated = _tons(sheet)["VOC"] * oil.millimeters_at(_HOTTEST) / oil.millimeters_at(90)
    sheet.assume(
        Assumption(
            "tank-heated",
            f"We take it not to be heated, though heavy oil often is. Our own worst case is {_HOTTEST} °F.",
            "Is the tank heated?",
            at_most=dict.fromkeys(("VOC", UNSPECIFIED_HAP), if_heated),
            step=steps.SLUG,
        )
    )


def _assume_upper_bound(sheet: Sheet) -> None:
    sheet.assume(
        Assumption(
            "tank-loss",
            "Its loss is our own upper bound for a tank that is not heated. The true figure is often far lower.",
            "What does EPA's TANKS program give for its loss in a year?",
            at_least=dict.fromkeys(_tons(sheet), Decimal(0)),
            step=steps.SLUG,
            is_worst=True,
        )
    )


FORM = StorageTank()
