"""What a permit could require of fuel-burning equipment."""

from collections.abc import Iterator
from decimal import Decimal

from worksheets.catalog import epa
from worksheets.catalog.common.claims import SULFUR
from worksheets.catalog.form import Sheet
from worksheets.catalog.forms.general_combustion.calculation import FUEL_LIMIT
from worksheets.catalog.forms.general_combustion.carried_factors import is_carried
from worksheets.catalog.forms.general_combustion.steps import nox_controls
from worksheets.catalog.permit_conditions import PermitCondition, hours_condition
from worksheets.catalog.regulations import most_sulfur, worst_cases


def offered_conditions(sheet: Sheet, source: epa.Source) -> Iterator[PermitCondition]:
    result = sheet.result
    usual = sheet.tables[epa.SULFUR].figure(result.fuel)
    if SULFUR in sheet.questions and (sulfur := sheet.given(SULFUR) or usual):
        least = Decimal(worst_cases()["least_sulfur_percent"])
        most = sulfur.value if SULFUR in sheet.known else most_sulfur(result.fuel, sulfur.value)
        yield PermitCondition(
            "sulfur",
            title="Fuel with at most {}% sulfur",
            rank=10,
            answers_for=lambda percent, condition: {SULFUR: f"{percent:f}%", "sulfur_condition": condition},
            label="Percent of sulfur that the permit allows",
            least=least,
            most=most,
            step=Decimal("0.0001"),
            digits=2,
            is_for_each=False,
        )
    yield hours_condition(sheet.answers, result.hours.value, FUEL_LIMIT)
    if result.heat_input and "control" in sheet.questions:
        large = source.is_large(result.heat_input.value, None)
        for rank, (control, name) in enumerate(nox_controls(source).items(), 50):
            if source.variant(large, control):
                yield _burner_condition(sheet, control, name, rank)


def _burner_condition(sheet: Sheet, control: str, name: str, rank: int) -> PermitCondition:
    def answers_for(_: Decimal, condition: str) -> dict[str, str]:
        changes = {"control": control, "control_required_by_permit": "yes", "permit_number": condition[:40]}
        if sheet.known.get("control_required_by_permit"):
            changes.pop("permit_number")  # its other controls keep their permit
        else:  # one answer covers every control, and these have no permit
            changes |= {key: "" for key in sheet.known if key.startswith("control_efficiency/")}
        if is_carried(sheet.known.get("site_factors/NOx/basis", "")):
            changes |= {"site_factors/NOx/value": "", "site_factors/NOx/basis": ""}
        return changes

    return PermitCondition(control, name, rank, answers_for, is_for_each=False)
