"""What one unit on one fuel adds to its facility."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from worksheets.calc.factors import Tables
from worksheets.calc.numbers import WORKING, plain
from worksheets.calc.terms import POUNDS_PER_TON, Figure, Line, Sum, Term
from worksheets.calc.totals import ALL_HAP, Tons
from worksheets.catalog import epa, forms_of
from worksheets.catalog.base import Answers, Form, Sheet
from worksheets.catalog.equipment import Unit
from worksheets.catalog.pollutants import CRITERIA, name_of, pollutants

NOT_COVERED = "Not covered"
GREENHOUSE = ("CO2", "CH4", "N2O", "CO2e")
# Without a figure of its own, a pollutant takes that of the next coarser one.
_STANDS_IN = {"VOC": "HC", "PM10": "PM", "PM2.5": "PM10"}


@dataclass(frozen=True, slots=True)
class Filing:
    """The worksheet that counts for a unit on one fuel, if it has one."""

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

    @property
    def count(self) -> int:
        """What to multiply the worksheet's figures by."""
        return 1 if self.form and self.form.covers_count else self.signed_count or self.unit.count

    def fill(self) -> Sheet | None:
        """None unless the answers are enough for figures that can be relied on."""
        if self.form is None:
            return None
        sheet = self.form.fill(self.answers, self.tables)
        usable = sheet.result.emissions and all(sheet.questions[key].recorded_only for key in sheet.errors)
        return sheet if usable or self.signed_tons else None


def first_filing(unit: Unit, agency: str, tables: Tables) -> Filing:
    """The draft that an equipment list gives: the first form that fits and can work from the list alone."""
    fitting = [form for form in forms_of(agency) if not form.why_not(unit)]
    for form in fitting:
        if answers := form.estimate(unit, tables):
            return Filing(unit, form, answers, tables, "Draft")
    return Filing(unit, standing=NOT_COVERED)


@dataclass(slots=True)
class Working:
    """The terms behind a share. Too large to keep for thousands of units, so the workbook works them out again."""

    sheet: Sheet
    terms: dict[str, Term]  # tons a year of all the identical units together
    supplements: list[str]
    hap_known: bool


def work_out(filing: Filing, tables: Tables) -> Working | None:
    """`tables` are those in force, for supplements; the filing has its own."""
    if (sheet := filing.fill()) is None:
        return None
    result, substances = sheet.result, pollutants()
    own = {key: emission.potential_tons for key, emission in result.emissions.items() if emission}
    if filing.signed_tons is not None:
        own = {
            key: own[key] if key in own and plain(own[key].value) == tons else _as_signed(key, tons)
            for key, tons in filing.signed_tons.items()
        }
    terms: dict[str, Term] = {}
    for key, term in own.items():
        group = substances[key].hap if key in substances else ""
        if group or key in CRITERIA or key in GREENHOUSE:
            key = group or key
            terms[key] = terms[key] + term if key in terms else term
    for finer, coarser in _STANDS_IN.items():
        if finer not in terms and (stand_in := terms.get(coarser) or own.get(coarser)):
            terms[finer] = stand_in

    source = next(iter(epa.sources_for(filing.unit)), None)
    supplements: dict[str, Term] = {}
    if source and sheet.form.agency and result.heat_input:
        # A row that the form leaves blank stays blank; only what it has no row for is added.
        on_form = {substances[key].hap or key for key in result.emissions} | terms.keys()
        supplements = _supplements(source, filing.unit, result.heat_input, result.hours, on_form, tables)
        terms.update(supplements)
    hap_known = bool(source and source.hazardous) if sheet.form.agency else "PTE HAP" in result.lines
    if hazardous := [key for key in terms if key not in CRITERIA and key not in GREENHOUSE]:
        terms[ALL_HAP] = Sum([terms[key] for key in hazardous])
    if filing.count > 1:
        count = Figure(Decimal(filing.count), "", "Number of identical units", "input")
        terms = {key: term * count for key, term in terms.items()}
    return Working(sheet, terms, list(supplements), hap_known)


def _as_signed(key: str, tons: str) -> Figure:
    return Figure(Decimal(tons), "tons/yr", f"{name_of(key)}, as signed", "input")


def _supplements(
    source: epa.Source, unit: Unit, heat_input: Term, hours: Term, on_form: set[str], tables: Tables
) -> dict[str, Term]:
    heating_value = tables[epa.HEATING_VALUES].figure(unit.fuel)
    fuel_rate = heat_input / heating_value if heating_value and heating_value.value else None
    hourly = epa.activity(source.phase, heat_input, fuel_rate, None)
    annual = {per: term * hours / POUNDS_PER_TON for per, term in hourly.items()}
    size = unit.heat_input or heat_input.value
    added: dict[str, Term] = {}
    for key, table in epa.table_by_pollutant(tables, source.table_ids(source.is_large(size, None))).items():
        if key not in on_form and (factor := table.factor(key)) and (by := annual.get(table.by_key[key].unit)):
            added[key] = Line(key, f"{name_of(key)}, supplement from EPA's factors", factor * by, "tons/yr")
    if equivalent := epa.carbon_dioxide_equivalent(added, tables[epa.WARMING]):
        added["CO2e"] = equivalent
    return added


@dataclass(slots=True)
class Share:
    filing: Filing
    tons: Tons = field(default_factory=dict)  # empty: it has no figures
    hours: Decimal = Decimal(0)
    heat_input: Decimal | None = None  # Btu/hr, of one
    supplements: tuple[str, ...] = ()
    hap_known: bool = False
    remarks: tuple[str, ...] = ()  # its worksheet's assumptions and doubts
    if_doubts_hold: Tons = field(default_factory=dict)  # its tons with the figures that our notes point to
    with_finer_pm: Tons = field(default_factory=dict)  # its PM10 by EPA's factor, where its form's PM stands in
    unanswered: tuple[str, ...] = ()  # questions that change no figure, but stand between it and a signature
    differs: bool = False  # its worksheet describes other equipment than the record now does

    @property
    def lacks(self) -> list[str]:
        return [key for key in CRITERIA if key not in self.tons]


def share_of(filing: Filing, tables: Tables) -> Share:
    if (working := work_out(filing, tables)) is None:
        return Share(filing, heat_input=filing.unit.heat_input)
    sheet, result = working.sheet, working.sheet.result
    tons = {key: term.value for key, term in working.terms.items()}
    heat_input = result.heat_input.value if result.heat_input else None
    if heat_input and sheet.form.covers_count:
        heat_input = WORKING.divide(heat_input, filing.unit.count)
    return Share(
        filing,
        tons=tons,
        hours=result.hours.value,
        heat_input=heat_input,
        supplements=tuple(working.supplements),
        hap_known=working.hap_known,
        remarks=tuple(n.message for n in result.notices if n.warns and n.code != "actual-emissions"),
        if_doubts_hold=_if_doubts_hold(sheet, tons, filing.count),
        with_finer_pm=_with_finer_pm(sheet, filing.unit, tons, tables),
        unanswered=tuple(sheet.questions[key].label for key in sheet.errors if key in sheet.questions),
        differs=_differs(filing, sheet),
    )


def _differs(filing: Filing, sheet: Sheet) -> bool:
    """In anything but heat input, which a unit's fuels must be compared for together."""
    if sheet.form.why_not(filing.unit) or (not sheet.form.covers_count and filing.count != filing.unit.count):
        return True
    recorded = sheet.form.prefill(filing.unit)
    return any(
        sheet.questions[key].show(sheet.questions[key].read(text)) != sheet.questions[key].show(sheet.known[key])
        for key in ("equipment", "power", "emergency")
        if (text := recorded.get(key)) and key in sheet.known and text != filing.answers.get(key)
    )


def _with_finer_pm(sheet: Sheet, unit: Unit, tons: Tons, tables: Tables) -> Tons:
    sources, heat_input = epa.sources_for(unit), sheet.result.heat_input
    if "PM10" in sheet.result.emissions or "PM" not in tons or not sources or not heat_input:
        return {}
    table = tables[sources[0].table_ids(sources[0].is_large(heat_input.value, None))[0]]
    sulfur = tables[epa.SULFUR].figure(unit.fuel)
    coarse, fine = table.factor("PM", sulfur), table.factor("PM10", sulfur)
    if not coarse or not fine or fine.value >= coarse.value:
        return {}
    return dict.fromkeys(("PM10", "PM2.5"), tons["PM"] * (fine / coarse).value)


def _if_doubts_hold(sheet: Sheet, tons: Tons, count: int) -> Tons:
    changed: dict[str, Decimal] = {}
    for key, emission in sheet.result.emissions.items():
        if emission and emission.factor and emission.factor.alternative and emission.factor_term:
            if not (used := emission.factor_term.value):
                continue
            more = emission.potential_tons.value * count * (Decimal(emission.factor.alternative) / used - 1)
            for name in (hap, ALL_HAP) if (hap := pollutants()[key].hap) else (key,):
                if name in tons:
                    changed[name] = changed.get(name, tons[name]) + more
    return changed
