"""The worksheet that counts for a unit, and the tons a year that it comes to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from worksheets.calc.claims import Changes, Claim
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import WORKING, plain
from worksheets.calc.terms import Figure, Sum, Term, lesser
from worksheets.calc.tons import ALL_HAP
from worksheets.calc.worst_year import Mode
from worksheets.catalog import forms_of, is_covered
from worksheets.catalog.common.claims import restatements
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Answers, Form, Sheet
from worksheets.catalog.pollutants import STANDS_IN, counted_as, is_hazardous, name_of

NOT_COVERED = "Not covered"
HOURS = "hr"


@dataclass(frozen=True, slots=True)
class Filing:
    """The worksheet that counts for a unit on one fuel, if it has one; or one that adds to its fuels."""

    unit: Unit
    form: Form | None = None
    answers: Answers = field(default_factory=dict)
    tables: Tables = field(default_factory=dict)
    standing: str = ""  # "Draft", "Approved", and so on
    is_draft: bool = True
    worksheet_id: int | None = None
    displaces: bool = False  # an older worksheet for the same unit and fuel
    signed_tons: Mapping[str, str] | None = None  # a signed revision keeps its figures for good
    signed_count: int | None = None
    is_approved: bool = False
    returned_claims: frozenset[str] = frozenset()  # the codes of those on a revision that the engineer sent back
    newer: Changes = field(default_factory=dict)  # what its company now says of the products that it has copies of

    @property
    def count(self) -> int:
        """What to multiply the worksheet's figures by."""
        return 1 if self.form and self.form.covers_count else self.signed_count or self.unit.count

    @property
    def adds(self) -> bool:
        return self.form is not None and not self.form.burns_fuel

    def was_returned(self, claim: Claim) -> bool:
        """Restating a claim in another way does not make it a new one."""
        return not self.returned_claims.isdisjoint(restatements(claim.code))

    def fill(self) -> Sheet | None:
        """None unless the answers are enough for figures that can be relied on."""
        if self.form is None:
            return None
        sheet = self.form.fill(self.answers, self.tables, unit=self.unit)
        usable = sheet.result.emissions and all(sheet.questions[key].recorded_only for key in sheet.errors)
        return sheet if usable or self.signed_tons else None

    def with_answers(self, changes: Changes) -> "Filing":
        """A what-if: the same calculation on other answers."""
        return replace(self, answers={**self.answers, **changes}, signed_tons=None)


def first_filing(unit: Unit, agency: str, tables: Tables) -> Filing:
    """The draft that an equipment list gives: the first form that fits and can work from the list alone."""
    fitting = [form for form in forms_of(agency) if form.burns_fuel and not form.why_not(unit)]
    for form in fitting:
        if answers := form.estimate(unit, tables):
            return Filing(unit, form, answers, tables, "Draft")
    return Filing(unit, standing=NOT_COVERED)


def no_filing(unit: Unit, agency: str) -> Filing:
    return Filing(unit, standing="No worksheet" if is_covered(unit, agency) else NOT_COVERED)


@dataclass(slots=True)
class Working:
    """The terms behind a share. Too large to keep for thousands of units, so a workbook may work them out again."""

    sheet: Sheet
    terms: dict[str, Term]  # tons a year of all the identical units together
    supplements: list[str]
    hap_known: bool
    hours: Term | None = None  # of each, if fewer than the worksheet's own
    count: int = 1
    is_fixed: bool = False  # a signed figure is no longer what its inputs give

    def mode(self) -> Mode:
        result = self.sheet.result
        hours = (self.hours or result.hours).value
        in_a_year = WORKING.multiply(hours, self.count)
        joint = next(((each.amount.value, each.condition) for each in result.limits if each.unit == HOURS), None)
        return Mode(
            {key: term.value for key, term in self.terms.items()},
            hours,
            {unit: WORKING.multiply(hourly.value, in_a_year) for unit, hourly in result.uses.items()},
            result.year,
            joint,
            result.fugitive,
        )


def work_out(filing: Filing, tables: Tables) -> Working | None:
    """`tables` are those in force; the filing has its own, which stand where it has them."""
    if not filing.tables:
        filing = replace(filing, tables=tables)
    if (sheet := filing.fill()) is None:
        return None
    sheet.form.complete(sheet, filing.unit)
    result = sheet.result
    own = {key: emission.potential_tons for key, emission in result.emissions.items() if emission}
    unsigned = [key for key in own if filing.signed_tons is not None and key not in filing.signed_tons]
    fixed = {
        key: Figure(Decimal(tons), "tons/yr", f"{name_of(key)}, as signed", "input")
        for key, tons in (filing.signed_tons or {}).items()
        if key not in own or plain(own[key].value) != tons
    }
    terms = _by_counted_name(own | fixed | result.counted) | result.supplements
    if hazardous := [terms[key] for key in terms if is_hazardous(key)]:
        terms[ALL_HAP] = result.counted.get(ALL_HAP) or Sum(hazardous)
    hap_known = not any(assumption.code == "no-hap-factors" for assumption in result.assumptions)
    working = Working(sheet, terms, [*result.supplements, *unsigned], hap_known, None, filing.count, bool(fixed))
    if filing.count > 1:
        _for_identical_units(working)
    return working


def _by_counted_name(own: dict[str, Term]) -> dict[str, Term]:
    terms: dict[str, Term] = {}
    for key, term in own.items():
        if name := counted_as(key):
            terms[name] = terms[name] + term if name in terms else term
    for finer, coarser in STANDS_IN.items():
        if finer not in terms and (stand_in := terms.get(coarser) or own.get(coarser)):
            terms[finer] = stand_in
    return terms


def _for_identical_units(working: Working) -> None:
    result = working.sheet.result
    count = Figure(Decimal(working.count), "", "Number of identical units", "input")
    multiplier: Term = count
    for limit in result.limits:
        if limit.together and limit.unit in result.uses:
            working.hours = lesser(result.hours, limit.amount / count / result.uses[limit.unit])
            multiplier = count * working.hours / result.hours
    working.terms = {key: term * multiplier for key, term in working.terms.items()}
