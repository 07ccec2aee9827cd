"""What a permit could require of fuel-burning equipment, and bringing an agency's form over to ours to claim it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from worksheets.calc.factors import Tables
from worksheets.calc.numbers import as_published, rounded_down, significant
from worksheets.calc.terms import POUNDS_PER_TON
from worksheets.catalog import epa
from worksheets.catalog.common.claims import SULFUR
from worksheets.catalog.common.combustion_questions import CONTROL_ANSWERS, in_full
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Form, Sheet
from worksheets.catalog.forms.general_combustion.calculation import CARRIED, FUEL_LIMIT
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
            "Fuel with at most {}% sulfur",
            10,
            lambda percent, condition: {SULFUR: f"{percent:f}%", "sulfur_condition": condition},
            "Percent of sulfur that the permit allows",
            least,
            most,
            Decimal("0.0001"),
            digits=2,
            is_for_each=False,
        )
    yield hours_condition(sheet.answers, result.hours.value, FUEL_LIMIT)
    if result.heat_input and "control" in sheet.questions:
        large = source.is_large(result.heat_input.value, None)
        for rank, (control, name) in enumerate(nox_controls(source).items(), 50):
            if source.variant(large, control):
                yield _burners(sheet, control, name, rank)


def _burners(sheet: Sheet, control: str, name: str, rank: int) -> PermitCondition:
    def pull(_: Decimal, condition: str) -> dict[str, str]:
        changes = {"control": control, "control_required_by_permit": "yes", "permit_number": condition[:40]}
        if sheet.known.get("control_required_by_permit"):
            changes.pop("permit_number")  # its other controls keep their permit
        else:  # one answer covers every control, and these have no permit
            changes |= {key: "" for key in sheet.known if key.startswith("control_efficiency/")}
        if sheet.known.get("site_factors/NOx/basis", "").startswith(CARRIED):
            changes |= {"site_factors/NOx/value": "", "site_factors/NOx/basis": ""}
        return changes

    return PermitCondition(control, name, rank, pull, is_for_each=False)


def carry_over(form: Form, sheet: Sheet, unit: Unit, tons: Mapping[str, Decimal], tables: Tables) -> dict[str, str]:
    """`tons` are one unit's. Where they are not EPA's, they come over as site factors."""
    assert sheet.result.heat_input
    heat_input = as_published(sheet.result.heat_input.value / (unit.count if sheet.form.covers_count else 1))
    sulfur = sheet.known[SULFUR].value if SULFUR in sheet.known else unit.sulfur_percent
    unit = replace(unit, heat_input=heat_input, control="none", count=1, sulfur_percent=sulfur)
    answers = form.estimate(unit, tables) | {key: sheet.answers[key] for key in CONTROL_ANSWERS if key in sheet.answers}
    ours = form.fill(answers, tables)
    asked = ours.question_keys()
    for key, figure in tons.items():
        stem, epas = f"site_factors/{key}/", ours.result.emissions.get(key)
        by_epa = epas.potential_tons.value if epas else Decimal(0)
        follows = key == "PM2.5" and figure == tons.get("PM10")
        if f"{stem}value" not in asked or not figure or follows or significant(by_epa, 8) == significant(figure, 8):
            continue
        own = sheet.answers.get(f"{stem}basis") or (sheet.answers.get("factor_source") if _claims(sheet, key) else "")
        if not own and epas and epas.factor and epas.factor.per_sulfur and figure < by_epa:
            continue  # a fixed figure would hide the fuel's sulfur
        per_mmbtu = figure * POUNDS_PER_TON.value / sheet.result.hours.value / heat_input.scaleb(-6)
        answers[f"{stem}value"] = f"{in_full(rounded_down(per_mmbtu, 10))} lb/MMBtu"
        answers[f"{stem}basis"] = (f"{CARRIED}{sheet.form.title}" + (f": {own}" if own else ""))[:120]
    return answers


def _claims(sheet: Sheet, key: str) -> bool:
    """Whether the applicant claimed a low factor for it on a form that takes all of its factors from them."""
    row = {"VOC": "HC", "PM10": "PM"}.get(key, key)
    return any(claim.code == "low-factor" and f"factors/{row}" in claim.without for claim in sheet.result.claims)
