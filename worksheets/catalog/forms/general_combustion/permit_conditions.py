"""What a permit could require of fuel-burning equipment."""

from collections.abc import Iterator
from decimal import Decimal

from worksheets.catalog import epa
from worksheets.catalog.common.claims import SULFUR
from worksheets.catalog.form import Sheet
from worksheets.catalog.forms.general_combustion.calculation import FUEL_LIMIT
from worksheets.catalog.forms.general_combustion.carried_factors import is_carried
from worksheets.catalog.forms.general_combustion.steps import nox_controls
from worksheets.catalog.permit_conditions import (
    SULFUR_LIMIT,
    PermitCondition,
    Wording,
    control_wording,
    controls_condition,
    hours_condition,
)
from worksheets.catalog.regulations import most_sulfur, worst_cases

_MONITORING = "each tune-up and test, and the settings or readings that show that the controls work"
_SULFUR_WORDING = Wording(
    "{unit} shall burn no fuel with more than {amount}% sulfur by weight.",
    "Keep the supplier's certificate of sulfur content for each delivery.",
)


def offered_conditions(sheet: Sheet, source: epa.Source) -> Iterator[PermitCondition]:
    result = sheet.result
    usual = sheet.tables[epa.SULFUR].figure(result.fuel)
    if SULFUR in sheet.questions and (sulfur := sheet.given(SULFUR) or usual):
        least = Decimal(worst_cases()["least_sulfur_percent"])
        most = sulfur.value if SULFUR in sheet.known else most_sulfur(result.fuel, sulfur.value)
        # Heavy oil and coal, which are the fuels that have a worst case, are not sold nearly free of sulfur.
        is_heavy = usual is not None and most_sulfur(result.fuel, usual.value) > usual.value
        yield PermitCondition(
            SULFUR_LIMIT,
            title="Fuel with at most {}% sulfur",
            rank=10,
            answers_for=lambda percent, condition: {SULFUR: f"{percent:f}%", "sulfur_condition": condition},
            label="Percent of sulfur that the permit allows",
            least=least,
            most=most,
            step=Decimal("0.0001"),
            digits=2,
            is_for_each=False,
            wording=_SULFUR_WORDING,
            measure="% sulfur",
            actual=sulfur.value if SULFUR in sheet.known else None,
            least_to_ask=usual.value if usual and is_heavy else None,
        )
    if sheet.known.get("control_required_by_permit") is False:
        yield _its_controls(sheet, source)
    yield hours_condition(sheet.answers, result.hours.value, FUEL_LIMIT)
    if result.heat_input and "control" in sheet.questions:
        large = source.is_large(result.heat_input.value, None)
        for rank, (control, name) in enumerate(nox_controls(source).items(), 50):
            if source.variant(large, control):
                yield _burner_condition(sheet, control, name, rank)


def _its_controls(sheet: Sheet, source: epa.Source) -> PermitCondition:
    control = sheet.known.get("control", "none")
    if control == "none":
        return controls_condition("controls", _MONITORING, sheet.answers)
    names = _in_a_sentence(nox_controls(source)[control])
    if any(key.startswith("control_efficiency/") for key in sheet.known):
        names += " and other controls"
    return controls_condition(names, _MONITORING, sheet.answers, _without_carried_nox(sheet))


def _in_a_sentence(name: str) -> str:
    return name[:1].lower() + name[1:]


def _without_carried_nox(sheet: Sheet) -> dict[str, str]:
    """A factor that was brought over from an agency's form would hide the burners' own."""
    is_from_a_form = is_carried(sheet.known.get("site_factors/NOx/basis", ""))
    return {"site_factors/NOx/value": "", "site_factors/NOx/basis": ""} if is_from_a_form else {}


def _burner_condition(sheet: Sheet, control: str, name: str, rank: int) -> PermitCondition:
    def answers_for(_: Decimal, condition: str) -> dict[str, str]:
        changes = {"control": control, "control_required_by_permit": "yes", "permit_number": condition[:40]}
        if sheet.known.get("control_required_by_permit"):
            changes.pop("permit_number")  # its other controls keep their permit
        else:  # one answer covers every control, and these have no permit
            changes |= {key: "" for key in sheet.known if key.startswith("control_efficiency/")}
        return changes | _without_carried_nox(sheet)

    wording = control_wording(_in_a_sentence(name), _MONITORING)
    return PermitCondition(control, name, rank, answers_for, is_for_each=False, wording=wording)
