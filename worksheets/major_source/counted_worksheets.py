"""The worksheet that counts for a unit, and the tons a year that it comes to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from worksheets.calc.claims import Changes, Claim
from worksheets.calc.factors import Tables
from worksheets.catalog import forms_of, is_covered
from worksheets.catalog.common.claims import restatements
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Answers, Form, Sheet

NOT_COVERED = "Not covered"
HOURS = "hr"


@dataclass(frozen=True, slots=True)
class CountedWorksheet:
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

    def with_answers(self, changes: Changes) -> "CountedWorksheet":
        """A what-if: the same calculation on other answers."""
        return replace(self, answers={**self.answers, **changes}, signed_tons=None)


def first_draft(unit: Unit, agency: str, tables: Tables) -> CountedWorksheet:
    """The draft that an equipment list gives: the first form that fits and can work from the list alone."""
    fitting = [form for form in forms_of(agency) if form.burns_fuel and not form.why_not(unit)]
    for form in fitting:
        if answers := form.estimate(unit, tables):
            return CountedWorksheet(unit, form, answers, tables, "Draft")
    return CountedWorksheet(unit, standing=NOT_COVERED)


def no_worksheet(unit: Unit, agency: str) -> CountedWorksheet:
    return CountedWorksheet(unit, standing="No worksheet" if is_covered(unit, agency) else NOT_COVERED)
