"""What filling a form produces. Page, PDF, JSON and workbook all render this."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from worksheets.calc.claims import Assumption, Boiler, Claim, Limit, Range
from worksheets.calc.factors import Factor, Table
from worksheets.calc.numbers import plain
from worksheets.calc.terms import HOURS_PER_YEAR, POUNDS_PER_TON, Figure, Line, Term


@dataclass(frozen=True, slots=True)
class Notice:
    code: str
    message: str
    review: str = ""  # a heading, if this needs an engineer's judgment
    warns: bool = True  # False if only the engineer needs to hear it


@dataclass(slots=True)
class Emission:
    lb_per_hr: Term
    lb_per_yr: Term  # actual, where the applicant stated a year's fuel use; otherwise potential
    potential_tons: Term
    factor: Factor | None = None  # the published row, unless the applicant supplied the factor
    factor_term: Term | None = None

    def to_json(self) -> dict[str, str]:
        return {
            "lb_per_hr": plain(self.lb_per_hr.value),
            "lb_per_yr": plain(self.lb_per_yr.value),
            "tons_per_yr": plain((self.lb_per_yr / POUNDS_PER_TON).value),
            "potential_tons_per_yr": plain(self.potential_tons.value),
        }


@dataclass(frozen=True, slots=True)
class ActualYear:
    """What one unit really uses and emits in a year, where the applicant gave a year's amount and the hours worked."""

    hours: Term
    uses: dict[str, Term]  # by unit of measure, such as "gal" or "lb"
    tons: dict[str, Term]  # by pollutant

    def to_json(self) -> dict[str, Any]:
        return {
            "hours_worked_per_year": plain(self.hours.value),
            "use_per_year": {unit: plain(amount.value) for unit, amount in self.uses.items()},
            "tons_per_yr": {key: plain(tons.value) for key, tons in self.tons.items()},
        }


@dataclass
class Result:
    worksheet: str
    tables: list[Table] = field(default_factory=list)
    lines: dict[str, Line] = field(default_factory=dict)
    emissions: dict[str, Emission | None] = field(default_factory=dict)  # None: the form has the row but no factor
    notices: list[Notice] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)  # what the print template needs that is not a line
    fuel: str = ""
    heat_input: Term | None = None  # Btu/hr, of all that the worksheet covers
    hours: Term = HOURS_PER_YEAR  # at full capacity, after any limit
    limits: list[Limit] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)
    ranges: list[Range] = field(default_factory=list)
    year: Decimal = HOURS_PER_YEAR.value  # the hours that the unit has for all of its fuels together
    fuel_rate: Term | None = None  # an hour's, if the form has a figure of its own
    fugitive: bool = False  # it passes through no stack or vent
    speaks_for_fuel: bool = False  # its figures are all that the unit emits, from any fuel too
    drivers: dict[str, dict[str, Decimal]] = field(default_factory=dict)  # by pollutant, each material's tons
    counted: dict[str, Term] = field(default_factory=dict)  # tons a year that the facility counts in place of ours
    # Filled by `Form.add_facility_figures`, which only a facility needs.
    supplements: dict[str, Term] = field(default_factory=dict)  # tons a year of what the form has no line for
    uses: dict[str, Term] = field(default_factory=dict)  # an hour's fuel, by unit of measure
    boiler: Boiler | None = None
    actual: ActualYear | None = None  # filled by the form, where a year's use is known
    is_unknown_vapor: bool = False  # it may hold any HAP, such as one that other units emit by name
    actual_fuel: Figure | None = None  # what one unit really burns in a year, where the form asks that
    is_lead_free: bool = False  # whatever unspecified HAP it emits, that is not lead

    def to_json(self) -> dict[str, Any]:
        drivers = {
            key: [{"material": name, "tons_per_yr": plain(tons)} for name, tons in by_name.items()]
            for key, by_name in self.drivers.items()
        }
        return {
            "worksheet": self.worksheet,
            "factor_tables": [{"id": table.id, "version": table.version} for table in self.tables],
            "lines": {key: _line_json(line) for key, line in self.lines.items()},
            "emissions": {key: emission and emission.to_json() for key, emission in self.emissions.items()},
            "warnings": [{"code": n.code, "message": n.message} for n in self.notices if n.warns],
            "review": [
                *({"code": c.code, "heading": c.heading, "message": c.message} for c in self.claims),
                *({"code": n.code, "heading": n.review, "message": n.message} for n in self.notices if n.review),
            ],
            "claims": [{"code": c.code, "message": c.message, "basis": c.basis} for c in self.claims],
            **({"drivers": drivers} if drivers else {}),
            **({"actual": self.actual.to_json()} if self.actual else {}),
        }


def _line_json(line: Line) -> dict[str, str]:
    return {
        "value": plain(line.value),
        "display": line.show(line.value),
        "unit": line.unit,
        "label": line.label,
        "formula": line.formula,
        "citation": line.citation,
    }
