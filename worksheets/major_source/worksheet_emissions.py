"""What one worksheet adds to its facility: as counted, at worst, and without each of its claims.

Every other case is the same worksheet calculated again on other answers. A claim says which answers would withdraw it,
and an assumption says which would make it worst.
"""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from worksheets.calc.claims import Assumption, Boiler, Claim, combine_changes
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import FULL_PRECISION
from worksheets.calc.result import Result
from worksheets.calc.tons import Tons
from worksheets.calc.worst_year import OperatingScenario
from worksheets.catalog.form import Sheet
from worksheets.catalog.operations import Operation
from worksheets.catalog.pollutants import LEAD, UNSPECIFIED_HAP
from worksheets.major_source import out_of_date
from worksheets.major_source.assumed_efficiency import bound_efficiency
from worksheets.major_source.assumption_bounds import (
    AssumptionBound,
    best_scenario,
    bound_assumptions,
    worst_case,
    worst_of,
)
from worksheets.major_source.calculation import Calculation, calculate, scenario_of
from worksheets.major_source.counted_worksheets import HOURS, CountedWorksheet
from worksheets.major_source.out_of_date import RecordDifferences

NO_EMISSIONS = OperatingScenario({})
# In a worst case, the part of the unspecified HAP that could be any HAP at all. `facility_totals` takes it out again.
MAY_BE_ANY_HAP = "unspecified HAP that may be any"


@dataclass(frozen=True, slots=True)
class ClaimMade:
    """A claim on a worksheet, and the worksheet's figures if the claim were withdrawn."""

    claim: Claim
    without: OperatingScenario | None = None  # None if we cannot tell


class AmountLimit(NamedTuple):
    """A permit's limit on the fuel or material that one worksheet uses in a year. The fields are as in `Limit`."""

    amount: Decimal
    unit: str
    condition: str
    together: bool | None


@dataclass(slots=True)
class WorksheetEmissions:
    worksheet: CountedWorksheet
    tons: Tons = field(default_factory=dict)  # as counted; empty if the worksheet has no figures
    hours: Decimal = Decimal(0)  # as counted
    heat_input: Decimal | None = None  # Btu/hr, of one unit
    supplements: tuple[str, ...] = ()  # the pollutants that we added, because the worksheet has no line for them
    _: KW_ONLY
    warnings: tuple[str, ...] = ()  # those that the worksheet prints
    unanswered: tuple[str, ...] = ()  # questions that change no figure, but must be answered before it is signed
    is_complete: bool = False  # it could be signed
    differs_from_record: bool = False

    # The four cases that a facility adds up.
    counted: OperatingScenario = NO_EMISSIONS  # as the worksheet says
    worst: OperatingScenario = NO_EMISSIONS  # with every assumption at its worst together
    unrestricted: OperatingScenario = NO_EMISSIONS  # without controls and permit limits
    unrestricted_worst: OperatingScenario = NO_EMISSIONS  # both of those

    claims: tuple[ClaimMade, ...] = ()
    bounds: tuple[AssumptionBound, ...] = ()  # one for each thing that we assumed or do not know
    is_fugitive: bool = False
    is_unknown_dust: bool = False  # it has no figures, and all that it can emit is fugitive dust
    is_lead_free: bool = False  # as in `Result`
    includes_fuel: bool = False  # a process whose factors already include whatever fuel its unit burns
    boiler: Boiler | None = None
    amount_limits: tuple[AmountLimit, ...] = ()
    operations: tuple[Operation, ...] = ()  # what its answers say that the unit does
    calculation: Calculation | None = None  # only if the worksheet asks to keep it

    @property
    def assumptions_with_a_best_case(self) -> list[Assumption]:
        return [bound.assumption for bound in self.bounds if bound.assumption.can_lower]

    def as_lead(self, scenario: OperatingScenario, *, beyond: Decimal = Decimal(0)) -> OperatingScenario:
        """One of its cases, with the unspecified HAP beyond so many tons added to its lead, unless it cannot be lead.

        The sum of all HAPs stays as it is.
        """
        unspecified = FULL_PRECISION.subtract(scenario.tons.get(UNSPECIFIED_HAP, 0), beyond)
        if self.is_lead_free or unspecified <= 0:
            return scenario
        lead = FULL_PRECISION.add(scenario.tons.get(LEAD, 0), unspecified)
        return replace(scenario, tons={**scenario.tons, LEAD: lead})


def worksheet_emissions(
    worksheet: CountedWorksheet, tables: Tables, *, smaller_on_this_fuel: bool = False
) -> WorksheetEmissions:
    """Calculate a worksheet in every case. `tables` are the factor tables in force today.

    Pass `smaller_on_this_fuel` if another of the unit's fuels has the size that is on record. A smaller size on this
    worksheet is then a claim, and not a disagreement with the record.
    """
    # 1. The figures as the worksheet gives them. With none, nothing bounds what the unit could emit.
    calculation = calculate(worksheet, tables)
    if calculation is None:
        return WorksheetEmissions(
            worksheet,
            heat_input=worksheet.unit.heat_input,
            bounds=(AssumptionBound(_why_no_figures(worksheet)),),
            is_unknown_dust=worksheet.is_for_fugitive_dust,
        )
    sheet, result = calculation.sheet, calculation.sheet.result
    counted = calculation.scenario()

    # 2. What the applicant claims, and the figures without each claim.
    claims, differences = _claims_and_differences(worksheet, sheet, smaller_on_this_fuel)
    claims_made = tuple(ClaimMade(claim, without_claim(worksheet, claim, counted, tables)) for claim in claims)

    # 3. What we assumed or doubt, and the figures with all of that at its worst.
    bounds, assumptions_together = _bound_all_unknowns(worksheet, calculation, counted, differences, tables)
    worst = worst_of([counted, assumptions_together, *(bound.worst for bound in bounds)])

    # 4. The same two cases without controls and permit limits, which tell a synthetic minor from a true one.
    restrictions = [made for made in claims_made if made.claim.restricts]
    unrestricted = _unrestricted(worksheet, restrictions, counted, tables)
    unrestricted_worst = _unrestricted_worst(worksheet, restrictions, tables) or worst
    if result.is_unknown_vapor or counted.tons.get(UNSPECIFIED_HAP):
        worst, unrestricted_worst = as_any_hap(worst), as_any_hap(unrestricted_worst)

    return WorksheetEmissions(
        worksheet,
        tons=counted.tons,
        hours=counted.hours,
        heat_input=_heat_input_of_one_unit(worksheet, sheet),
        supplements=tuple(calculation.supplements),
        warnings=_warnings_about_potential(result),
        unanswered=tuple(sheet.questions[key].full_label for key in sheet.errors if key in sheet.questions),
        is_complete=not sheet.errors,
        differs_from_record=differences.disagrees,
        counted=counted,
        worst=worst,
        unrestricted=unrestricted,
        unrestricted_worst=unrestricted_worst,
        claims=claims_made,
        bounds=tuple(bounds),
        is_fugitive=result.fugitive,
        is_lead_free=result.is_lead_free,
        includes_fuel=result.speaks_for_fuel,
        boiler=result.boiler and replace(result.boiler, heat_input=result.boiler.heat_input * worksheet.count),
        amount_limits=_amount_limits(result),
        operations=tuple(sheet.form.operations_in(sheet)),
        calculation=calculation if worksheet.keeps_calculation else None,
    )


def without_claim(
    worksheet: CountedWorksheet, claim: Claim, counted: OperatingScenario, tables: Tables
) -> OperatingScenario | None:
    """The figures with one claim withdrawn. None if we cannot tell, because some figure rests on that claim alone."""
    if not claim.without:
        return None
    scenario = scenario_of(worksheet.with_answers(claim.without), tables)
    return scenario if scenario and scenario.tons.keys() >= counted.tons.keys() else None


def best_case(emissions: WorksheetEmissions, assumptions: Iterable[Assumption], tables: Tables) -> OperatingScenario:
    """The figures with these assumptions as favorable as they could be."""
    return best_scenario(emissions.worksheet, emissions.counted, list(assumptions), tables)


def _claims_and_differences(
    worksheet: CountedWorksheet, sheet: Sheet, smaller_on_this_fuel: bool
) -> tuple[list[Claim], RecordDifferences]:
    claims = list(sheet.result.claims)
    differing = sheet.form.against_record(sheet, worksheet.unit)
    if smaller_on_this_fuel and (full_size := differing.pop(sheet.form.size_answer, None)):
        message = "It takes less heat input on this fuel than on another."
        claims.append(Claim("smaller-on-this-fuel", "Smaller size claimed", message, without=full_size))
    return claims, out_of_date.record_differences(worksheet, sheet, differing)


def _bound_all_unknowns(
    worksheet: CountedWorksheet,
    calculation: Calculation,
    counted: OperatingScenario,
    differences: RecordDifferences,
    tables: Tables,
) -> tuple[list[AssumptionBound], OperatingScenario | None]:
    """As `bound_assumptions`, on today's factors and facts, and with a bound for each way in which it is out
    of date.
    """
    today = replace(worksheet, tables=tables)
    if not differences.missing and not out_of_date.rests_on_old_figures(calculation, tables):
        bounds, together = bound_assumptions(today, calculation, tables)
    else:
        today = today.with_answers(differences.missing)
        if recalculated := calculate(today, tables):
            bounds, together = bound_assumptions(today, recalculated, tables)
            bounds += out_of_date.bound_by_todays_figures(
                worksheet, counted, recalculated.scenario(), differences.missing
            )
        else:
            bounds, together = [AssumptionBound(out_of_date.UNREADABLE)], None
    bounds += out_of_date.bound_by_revised_form(worksheet, counted, tables)
    if differences.disagrees:
        bounds.append(out_of_date.bound_by_record(today, differences.conflicts, tables))
    if _rests_on_our_efficiency(worksheet, calculation.sheet):
        bound, with_the_others = bound_efficiency(today, tables)
        bounds.append(bound)
        together = worst_of([counted, together, with_the_others])
    return bounds, together


def _rests_on_our_efficiency(worksheet: CountedWorksheet, sheet: Sheet) -> bool:
    """False once someone has put another heat input on the worksheet than the one that we worked out."""
    if worksheet.is_process or not (worksheet.unit.efficiency_is_assumed and worksheet.unit.heat_input):
        return False
    return sheet.form.size_answer not in sheet.form.against_record(sheet, worksheet.unit)


def _unrestricted(
    worksheet: CountedWorksheet, restrictions: Sequence[ClaimMade], counted: OperatingScenario, tables: Tables
) -> OperatingScenario:
    if not restrictions:
        return counted
    if len(restrictions) == 1:
        scenario = restrictions[0].without
    else:
        all_withdrawn = combine_changes(made.claim.without for made in restrictions)
        scenario = scenario_of(worksheet.with_answers(all_withdrawn), tables)
    if scenario and scenario.hours >= counted.hours:
        return scenario
    # A permit may allow an emergency engine more hours than it would be counted at without one.
    return worst_of([counted, scenario])


def _unrestricted_worst(
    worksheet: CountedWorksheet, restrictions: Sequence[ClaimMade], tables: Tables
) -> OperatingScenario | None:
    all_withdrawn = combine_changes(made.claim.without for made in restrictions)
    return worst_case(worksheet.with_answers(all_withdrawn), tables) if all_withdrawn else None


def as_any_hap(scenario: OperatingScenario) -> OperatingScenario:
    """The same worst case, marked to say that its unspecified HAP could be any HAP at all."""
    return replace(scenario, tons={**scenario.tons, MAY_BE_ANY_HAP: scenario.tons.get(UNSPECIFIED_HAP, Decimal(0))})


def _heat_input_of_one_unit(worksheet: CountedWorksheet, sheet: Sheet) -> Decimal | None:
    heat_input = sheet.result.heat_input.value if sheet.result.heat_input else None
    if heat_input and sheet.form.covers_count:
        return FULL_PRECISION.divide(heat_input, worksheet.unit.count)
    return heat_input


def _warnings_about_potential(result: Result) -> tuple[str, ...]:
    return tuple(notice.message for notice in result.notices if notice.warns and notice.code != "actual-emissions")


def _amount_limits(result: Result) -> tuple[AmountLimit, ...]:
    return tuple(
        AmountLimit(limit.amount.value, limit.unit, limit.condition, limit.together)
        for limit in result.limits
        if limit.unit != HOURS
    )


def _why_no_figures(worksheet: CountedWorksheet) -> Assumption:
    """A unit that burns nothing, and has never had a worksheet, can answer this by saying that it emits nothing."""
    could_emit_nothing = not worksheet.unit.fuel and not worksheet.worksheet_id
    fact = "no_emissions" if could_emit_nothing else ""
    question = "What does it emit?"
    if worksheet.is_not_covered:
        return Assumption(
            "not-covered", "It has no worksheet, so it is not counted.", question, unbounded=True, fact=fact
        )
    if worksheet.form:
        cause, question = "its worksheet is unfinished", "Can its worksheet be finished?"
    elif worksheet.reference:
        cause = f"its worksheet, {worksheet.reference}, was {worksheet.status.lower()}"
    elif worksheet.worksheet_id:
        cause = f"its worksheet was {worksheet.status.lower()}"
    else:
        cause = "it has no worksheet"
    message = f"It has no figures, because {cause}."
    if worksheet.is_for_fugitive_dust:
        message += " Its dust is fugitive, so the verdict needs them only in the listed categories."
    return Assumption("no-figures", message, question, unbounded=True, fact=fact)
