"""The base of worksheets that add to a unit's fuels. They share their controls, permit limits and paper."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from worksheets.calc.claims import Assumption, Claim
from worksheets.calc.numbers import add_up, grouped, places
from worksheets.calc.terms import HOURS_PER_YEAR, Figure, Term, constant, lesser
from worksheets.calc.tons import ALL_HAP
from worksheets.calc.units import Dimension
from worksheets.catalog import substances
from worksheets.catalog.common import claims, identical_units, own_forms
from worksheets.catalog.common.combustion_questions import in_full
from worksheets.catalog.common.ingredient_questions import MOST_INGREDIENTS, TOO_MANY
from worksheets.catalog.common.own_forms import ONE, PERCENT
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Answers, Form, Sheet
from worksheets.catalog.inputs import listed_objects
from worksheets.catalog.kinds import kind_for_worksheet
from worksheets.catalog.permit_conditions import (
    PERIOD,
    PermitCondition,
    Wording,
    controls_condition,
    hours_condition,
    monthly_records,
    with_limit,
)
from worksheets.catalog.pollutants import PARTICULATE, pollutants
from worksheets.catalog.questions import Amount, Question, Step

AMOUNT_LIMIT, PERMITTED = "limits/amount_per_year", "control_required_by_permit"
_LIMIT_FOR_EACH = Assumption(
    "limit-for-each",
    "Each of the identical units is allowed the whole amount of its permit limit.",
    "Is that limit for each unit, or for all of them together?",
    best={claims.APPLIES_TO: "together"},
    step="limits",
    is_worst=True,
)


class ProcessForm(Form):
    agency: str | None = None
    burns_fuel = False
    takes_limits = True
    from_record = ()
    table_ids: tuple[str, ...] = ()
    branch_inputs: tuple[str, ...] = (PERMITTED, "permit_number")
    method: str  # its formulas, for the paper
    amount_noun = ""  # what a limit's amount is of, where its unit could be taken for emissions
    controls_noun = "controls"  # as a permit condition names them
    controls_monitoring = (
        "on each day of use the reading that shows that they work, such as a filter's pressure drop or an oxidizer's "
        "temperature"
    )
    goes_by_hours = True  # False if its year does not depend on its hours, so that no limit on them can lower it
    basis_heading = "Basis"  # of the column that says where each pollutant's figure comes from

    @property
    def template(self) -> str:
        return "paper/own.html"

    @property
    def printed_table_ids(self) -> tuple[str, ...]:
        return ()

    def work_out(self, sheet: Sheet) -> None:
        """Set the hours with `limited_hours`, then call `emit` for each pollutant."""
        raise NotImplementedError

    def use_a_year(self, sheet: Sheet) -> tuple[Decimal, str] | None:
        """The most that it can use under its limits, and the unit, if a permit could limit that."""
        return None

    def calculate(self, sheet: Sheet) -> None:
        result = sheet.result
        result.facts.update(method=self.method, basis_heading=self.basis_heading, rows=[], tables=[], sources=[])
        claims.claim_limits(sheet, AMOUNT_LIMIT)
        self.work_out(sheet)
        if "PTE HAP" not in result.lines and any(pollutants()[key].hap for key in result.emissions):
            own_forms.add_up_hazardous(sheet)
        result.lines = dict(sorted(result.lines.items(), key=lambda item: not item[0].startswith("PTE")))
        tabled = result.facts.pop("tabled", ())  # the prefixes of answers that a table of its own shows
        unprinted = (*tabled, "site_factors/", "control_efficiency/", "capture_efficiency/")
        result.facts["stated"] = [key for key in sheet.known if not key.startswith(unprinted)]

    def add_facility_figures(self, sheet: Sheet, unit: Unit) -> None:
        result = sheet.result
        if self.goes_by_hours and not result.facts.get("has_no_hourly_rate"):
            result.uses["hr"] = constant(1)
        result.assumptions += identical_units.assumed_for_each(sheet)
        if unit.count > 1 and any(limit.together is None for limit in result.limits):
            result.assumptions.append(_LIMIT_FOR_EACH)
        if unit.count > 1 and (shared := next((limit for limit in result.limits if limit.together), None)):
            # Each unit's worst products come first, so the worst year gives every unit an equal part.
            allowance = f"{in_full(shared.amount.value / unit.count)} {shared.unit}"
            answers = {**sheet.answers, AMOUNT_LIMIT: allowance, claims.APPLIES_TO: "each"}
            one_unit = self.fill(answers, sheet.tables, count=sheet.count).result
            result.counted = {
                key: emission.potential_tons for key, emission in one_unit.emissions.items() if emission
            } | one_unit.counted
            result.hours, result.ranges = one_unit.hours, one_unit.ranges

    def permit_conditions(self, sheet: Sheet) -> list[PermitCondition]:
        hours = (stated_hours(sheet) or HOURS_PER_YEAR).value
        actual = sheet.result.actual
        conditions = []
        if self.goes_by_hours:
            worked = actual.hours.value if actual else None
            conditions.append(hours_condition(sheet.answers, hours, AMOUNT_LIMIT, worked))
        if sheet.known.get(PERMITTED) is False:
            conditions.append(controls_condition(self.controls_noun, self.controls_monitoring, sheet.answers))
        if use := self.use_a_year(sheet):
            most, unit = use
            used = actual.uses[unit].value if actual and unit in actual.uses else None
            conditions.append(replace(_amount_condition(sheet.answers, most, unit, self.amount_noun), actual=used))
        return conditions

    def why_not(self, unit: Unit) -> str:
        return ""

    def prefill(self, unit: Unit) -> dict[str, str]:
        return {}

    def equipment_in(self, sheet: Sheet) -> Unit:
        return Unit("", kind_for_worksheet(self.id).id, "")

    def as_answered(self, inputs: dict[str, Any]) -> dict[str, Any]:
        listed_objects(inputs, "ingredients", MOST_INGREDIENTS, TOO_MANY)
        return inputs


def _amount_condition(answers: Answers, most: Decimal, unit: str, noun: str) -> PermitCondition:
    def answers_for(amount: Decimal, condition: str) -> dict[str, str]:
        limit = with_limit(answers, AMOUNT_LIMIT, f"{amount:f} {unit}", condition, claims.HOURS_LIMIT)
        return {**limit, claims.APPLIES_TO: "each"}

    name = {"gal": "gallons", "lb": "pounds"}.get(unit, unit)
    code = "use-" + "".join(letter for letter in name.lower() if letter.isalnum())
    title, label = f"At most {{}} {name}{noun} a year", f"Amount that the permit allows a year, in {name}"
    records = monthly_records(f"the {name}{noun or ' used'}, from purchase or production records")
    wording = Wording(
        f"{{unit}} shall {'have' if noun else 'use'} no more than {{amount}} {name}{noun} {PERIOD}.",
        records if noun else f"{records} Keep what shows the contents of all that is used.",
    )
    return PermitCondition(
        code,
        title,
        rank=35,
        answers_for=answers_for,
        label=label,
        least=Decimal(1),
        most=most,
        wording=wording,
        measure=name,
    )


def controls_step(names: Mapping[str, str], first: Sequence[Question] = (), *, unfolded: int = 2) -> Step:
    """`names` has the words for each pollutant that a control could remove."""
    questions = list(first)
    for position, (key, name) in enumerate(names.items()):
        group = "" if position < unfolded else "Control of other pollutants"
        captured = Amount(
            key=f"capture_efficiency/{key}",
            label=f"Percent of {name} captured",
            hint="The part that reaches the control. Leave it blank if all does, or if the figure above allows for it.",
            dimensions=[Dimension.PERCENT],
            bare_unit="%",
            allow_zero=True,
            most=100,
            group=group,
        )
        removed = own_forms.efficiency_question(f"control_efficiency/{key}", f"Percent of {name} removed", group=group)
        questions += [removed, captured]
    intro = "Such as filters, a carbon bed or an oxidizer. If it has none, just continue."
    return Step("controls", "Controls", "Does it have controls?", questions, intro, terms=("control",))


def permit_and_limits(sheet: Sheet, amount: Question | None, noun: str, *, has_control: bool = False) -> list[Step]:
    has_control = has_control or any(key.startswith("control_efficiency/") for key in sheet.known)
    limits = own_forms.limits_step(amount, noun, sheet.unit.count if sheet.unit else None)
    return [own_forms.PERMIT_STEP, limits] if has_control else [limits]


def controlled(sheet: Sheet, hourly: Term, key: str) -> Term:
    """The hourly figure after its control, if a permit requires that. Overall control is capture times removal."""
    if (removed := _percent_removed(sheet, key)) is None:
        return hourly
    captured = sheet.given(f"capture_efficiency/{key}")
    return hourly * (ONE - captured / PERCENT * removed / PERCENT if captured else own_forms.left_by(removed))


def control_in_words(sheet: Sheet, key: str) -> str:
    if (removed := _percent_removed(sheet, key)) is None:
        return ""
    captured = sheet.given(f"capture_efficiency/{key}")
    return f"{grouped(removed.value)}%" + (f" of {grouped(captured.value)}%" if captured else "")


def _percent_removed(sheet: Sheet, key: str) -> Figure | None:
    return sheet.given(f"control_efficiency/{key}") if sheet.known.get(PERMITTED) else None


def stated_hours(sheet: Sheet) -> Figure | None:
    return sheet.given(claims.HOURS_LIMIT) if claims.CONDITION in sheet.known else None


def stated_amount(sheet: Sheet) -> Figure | None:
    return sheet.given(AMOUNT_LIMIT) if claims.CONDITION in sheet.known else None


def limited_hours(sheet: Sheet, hourly_use: Term | None = None) -> Term:
    """Set the hours that the permit limits allow. `hourly_use` is in the unit of the limit on its amount."""
    hours: Term = stated_hours(sheet) or HOURS_PER_YEAR
    if hourly_use and (amount := stated_amount(sheet)):
        hours = lesser(hours, amount / hourly_use)
    sheet.result.hours = sheet.line("H", "Hours a year", hours, "hr/yr", whole_if_it_is)
    return sheet.result.hours


def whole_if_it_is(hours: Decimal) -> str:
    return places(hours, 2).removesuffix(".00")


def emit(sheet: Sheet, key: str, hourly: Term, basis: str = "", control: str = "", annual: Term | None = None) -> None:
    own_forms.emit(sheet, key, hourly, annual)
    sheet.result.facts["rows"].append([key, basis, control])


def emit_as(sheet: Sheet, key: str, other: str) -> None:
    """Count all of the `other` size of particulate as this size too."""
    if emission := sheet.result.emissions.get(other):
        emit(sheet, key, emission.lb_per_hr, f"As {other}", annual=emission.lb_per_yr)


def claim_fugitive(sheet: Sheet, without: Mapping[str, str]) -> None:
    sheet.result.fugitive = True
    message = "Its emissions are fugitive, so outside the listed categories they count toward the HAP tests only."
    sheet.claim(Claim("fugitive", "Fugitive emissions claimed", message, without=without))


def count_hazardous_as(sheet: Sheet, tons: Term) -> None:
    """Set the total of HAPs, for a worksheet on which it is not the sum of each pollutant's own worst year."""
    sheet.result.counted[ALL_HAP] = sheet.line("PTE HAP", "Potential to emit all hazardous pollutants", tons, "tons/yr")


def wholes_below_their_haps(sheet: Sheet) -> Iterator[Assumption]:
    """Most HAPs are VOC or PM10 too, so each of those is at worst the sum of its HAPs."""
    emitted = {key: emission.potential_tons.value for key, emission in sheet.result.emissions.items() if emission}
    haps = {key: pollutants()[key].hap for key in emitted if key in pollutants()}
    for whole, is_part in (("VOC", substances.is_volatile_organic), ("PM10", substances.is_solid)):
        parts = add_up(emitted[key] for key, hap in haps.items() if hap and is_part(hap))
        if parts > emitted.get(whole, emitted.get("PM", 0) if whole in PARTICULATE else 0):
            message = f"Some of its hazardous pollutants are {whole} too, and come to more than its figure for that."
            question = f"What is its {whole}?"
            yield Assumption("hap-above-whole", message, question, at_most={whole: parts}, step="site-factors")


def add_table(
    sheet: Sheet, title: str, headings: list[str], cells: list[list[str]], prefix: str, note: str = ""
) -> None:
    """Print the answers under `prefix` as a table."""
    sheet.result.facts.setdefault("tabled", []).append(prefix)
    if cells or note:
        sheet.result.facts["tables"].append({"title": title, "note": note, "headings": headings, "rows": cells})
