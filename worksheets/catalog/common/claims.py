"""Claims that more than one form can carry, and the assumption about sulfur that several make."""

from collections.abc import Mapping
from decimal import Decimal

from worksheets.calc.claims import Assumption, Changes, Claim, Limit, Scale
from worksheets.calc.numbers import grouped
from worksheets.calc.terms import Figure
from worksheets.catalog.common.mistaken_caps import MistakenCap, mistaken_cap
from worksheets.catalog.equipment import fuel_in_a_sentence
from worksheets.catalog.form import CONTROL_CREDIT, Sheet
from worksheets.catalog.permit_conditions import condition_for
from worksheets.catalog.pollutants import pollutant_named_in
from worksheets.catalog.regulations import most_sulfur, worst_cases

HOURS_LIMIT, CONDITION, APPLIES_TO = "limits/hours_per_year", "limits/permit_condition", "limits/applies_to"
SULFUR = "sulfur_percent"
_AMOUNT_LIMITS = ("limits/amount_per_year", "limits/fuel_per_year")
_ALIKE = ({"low-factor", "site-factor", "low-fuel-rate"}, {"low-sulfur", "sulfur-limit"})


def restatements(code: str) -> set[str]:
    """The codes under which the same thing can be claimed, on this form or another."""
    return next((codes for codes in _ALIKE if code in codes), {code})


def claim_control(sheet: Sheet, message: str, to_do_without: Changes | None = None) -> None:
    """`to_do_without` are any other answers that the worksheet would need if it had no permit."""
    permit = sheet.known.get("permit_number")
    basis = f"Permit {permit}" if permit else ""
    without = {"control_required_by_permit": "no", **(to_do_without or {})}
    sheet.claim(Claim("control-credit", CONTROL_CREDIT, message, basis, without, restricts=True))


def claim_limits(sheet: Sheet, amount_key: str) -> None:
    """A limit counts only with its permit condition, and a condition needs a limit."""
    if (typed := sheet.answers.get(amount_key)) and (cap := mistaken_cap(typed)):
        sheet.refuse(amount_key, cap.message)
    if not (condition := sheet.known.get(CONDITION)):
        return
    if stated := {key: sheet.known[key] for key in (HOURS_LIMIT, amount_key) if key in sheet.known}:
        _claim_stated_limits(sheet, stated, condition, amount_key)
    elif not any(key.startswith("limits/") for key in sheet.errors):
        sheet.errors[CONDITION] = "Enter the limit above, or clear the permit condition."


def _claim_stated_limits(sheet: Sheet, stated: dict[str, object], condition: str, amount_key: str) -> None:
    together = sheet.known[APPLIES_TO] == "together" if amount_key in stated and APPLIES_TO in sheet.known else None
    for key in stated:
        if amount := sheet.given(key):
            cited = condition_for(condition, key)
            sheet.result.limits.append(Limit(amount, amount.unit, cited, together if key == amount_key else False))
    message = f"Permit condition “{condition}” limits each year's use to {' and to '.join(map(str, stated.values()))}"
    message += ", for all the identical units together." if together else "."
    without = dict.fromkeys((HOURS_LIMIT, amount_key, CONDITION, APPLIES_TO), "")
    sheet.claim(Claim("limit-credit", "Permit limit claimed", message, condition, without, restricts=True))
    sheet.result.facts["permit"] = message
    if (amount := sheet.given(amount_key)) and amount.unit.startswith(("lb", "ton")) and pollutant_named_in(condition):
        warning = "Its permit condition names a pollutant. The limit is counted as one on what is used, not emitted."
        sheet.warn("limit-may-be-a-cap", warning, "Limit that may be a cap on emissions")


def stated_sulfur(sheet: Sheet) -> Figure | None:
    """The answer on sulfur, or else the equipment record's figure. It is for forms whose own figures ignore sulfur."""
    recorded = sheet.unit.sulfur_percent if sheet.unit and SULFUR in sheet.questions else None
    return sheet.given(SULFUR) or (Figure(recorded, "%", "Sulfur in the fuel", "input") if recorded else None)


def assumed_sulfur(fuel: str, used: Decimal, default: Figure | None = None) -> Assumption:
    least, most = Decimal(worst_cases()["least_sulfur_percent"]), most_sulfur(fuel, used)
    message = f"The fuel is assumed to hold {grouped(used)}% sulfur."
    return Assumption(
        "sulfur",
        message + (f" Our own worst case is {grouped(most)}%." if most > used else ""),
        f"How much sulfur is in the {fuel_in_a_sentence(fuel)}?",
        worst=({SULFUR: f"{most}%"},) if most > used else (),
        best={SULFUR: f"{least}%"} if least < used else {},
        fact=SULFUR,
        scale=Scale(SULFUR, "sulfur", "%", least, most),
        is_worst=most <= used,
        is_best=least >= used,
        default=default,
    )


def lowers_fuel_burned(stated: Decimal, usual: Decimal) -> bool:
    """Whether a heating value is high enough to be a claim: as far above the usual as 1,100 is above 1,020 for gas."""
    return stated * 1_020 > usual * Decimal(worst_cases()["usual_gas_btu_per_scf_at_most"])


def cap_among(answers: Mapping[str, str]) -> MistakenCap | None:
    """A cap in tons that was typed as one of a worksheet's limits."""
    return next(filter(None, (mistaken_cap(answers.get(key, "")) for key in _AMOUNT_LIMITS)), None)


def without_its_amount_limit(answers: Mapping[str, str]) -> dict[str, str]:
    """The changes that clear a worksheet's limit on what it uses. Its condition stays if it limits the hours too."""
    keys = (*_AMOUNT_LIMITS, APPLIES_TO, *(() if answers.get(HOURS_LIMIT) else (CONDITION,)))
    return {key: "" for key in keys if answers.get(key)}
