"""The worksheet that counts for a unit, with its answers and how far it has got with the agency."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from worksheets.calc.claims import Changes, Claim
from worksheets.calc.factors import Tables
from worksheets.catalog import forms_of, is_covered, is_for_fugitive_dust
from worksheets.catalog.common.claims import restatements
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Answers, Form, Sheet

HOURS = "hr"  # the unit of measure of a permit limit on hours
NOT_COVERED = "Not covered"  # the status of a unit that none of our forms is for
DRAFT, SIGNED, APPROVED, RETURNED = "draft", "signed", "approved", "returned"  # how far a claim has got


@dataclass(frozen=True, slots=True)
class CountedWorksheet:
    """The worksheet that counts for one of a unit's fuels, or for one of its processes, such as painting.

    A fuel that has no worksheet gets one of these too, with no form, so that the gap cannot be overlooked.
    """

    unit: Unit  # what the equipment record says, on this worksheet's fuel
    form: Form | None = None
    answers: Answers = field(default_factory=dict)
    tables: Tables = field(default_factory=dict)  # the factor tables that it was filled on
    status: str = ""  # as it is shown: "Draft", "Approved", NOT_COVERED, and so on
    is_draft: bool = True
    worksheet_id: int | None = None
    replaces_older: bool = False  # the unit has an older worksheet for the same fuel, which is not counted
    signed_tons: Mapping[str, str] | None = None  # a signed revision keeps its figures for good
    signed_count: int | None = None  # the number of identical units when it was signed
    is_approved: bool = False
    returned_claims: frozenset[str] = frozenset()  # the codes of the claims on a revision that the engineer sent back
    product_updates: Changes = field(default_factory=dict)  # what the company has since changed in its paints
    is_returned: bool = False  # it is a draft because the engineer sent it back
    reference: str = ""  # of its record, where the agency is shown one that no longer stands
    keeps_calculation: bool = False  # its arithmetic is wanted for a workbook, and there is room to keep it

    @property
    def count(self) -> int:
        """What to multiply the worksheet's figures by. Some forms add up identical units themselves."""
        if self.form and self.form.covers_count:
            return 1
        return self.signed_count or self.unit.count

    @property
    def is_process(self) -> bool:
        """A process's tons add to its unit's. Fuels are alternatives, which share the unit's year."""
        return self.form is not None and not self.form.burns_fuel

    @property
    def is_for_fugitive_dust(self) -> bool:
        return is_for_fugitive_dust(self.unit, self.form)

    @property
    def is_not_covered(self) -> bool:
        return self.status == NOT_COVERED

    def was_returned(self, claim: Claim) -> bool:
        """Whether the engineer has sent this claim back. Restating a claim in another way does not make it new."""
        return not self.returned_claims.isdisjoint(restatements(claim.code))

    def fill(self) -> Sheet | None:
        """The filled form, or None if the answers are not enough for figures that can be relied on."""
        if self.form is None:
            return None
        sheet = self.form.fill(
            self.answers, self.tables, defaults=not self.is_draft, unit=self.unit, count=self.signed_count
        )
        errors_change_no_figure = all(sheet.questions[key].recorded_only for key in sheet.errors)
        is_usable = sheet.result.emissions and errors_change_no_figure
        return sheet if is_usable or self.signed_tons else None

    def with_answers(self, changes: Changes) -> "CountedWorksheet":
        """The same worksheet with some answers changed. Signed figures do not carry over to other answers."""
        return replace(self, answers={**self.answers, **changes}, signed_tons=None)


def first_draft(unit: Unit, agency: str, tables: Tables) -> CountedWorksheet:
    """A draft on the first of the agency's forms that fits the unit and can work from its record alone."""
    fitting = [form for form in forms_of(agency) if form.burns_fuel and not form.why_not(unit)]
    for form in fitting:
        is_newer_than_the_tables = bool(form.agency) and not all(map(tables.__contains__, form.table_ids))
        if not is_newer_than_the_tables and (answers := form.estimate(unit, tables)):
            return CountedWorksheet(unit, form, answers, tables, status="Draft")
    return CountedWorksheet(unit, status=NOT_COVERED)


def no_worksheet(unit: Unit, agency: str) -> CountedWorksheet:
    """What stands for a worksheet that nobody has started."""
    return CountedWorksheet(unit, status="No worksheet" if is_covered(unit, agency) else NOT_COVERED)
