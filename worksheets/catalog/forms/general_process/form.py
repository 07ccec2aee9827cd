"""ptecalc's own worksheet for a factor times a rate. With the applicant's own figures, it covers any process."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim
from worksheets.calc.factors import Table
from worksheets.calc.numbers import as_published
from worksheets.calc.spans import ANY_AMOUNT, Span, exactly
from worksheets.calc.terms import HOURS_PER_YEAR, Term, lesser
from worksheets.calc.throughput import TIME, Ratio, converted, measure
from worksheets.catalog.common import identical_units, own_forms, process_form, yearly_use
from worksheets.catalog.common.combustion_questions import check_site_factor, claim_site_factor, site_factor
from worksheets.catalog.form import IMPLAUSIBLE, SITE_FACTOR_INPUTS, Sheet
from worksheets.catalog.forms.general_process import steps
from worksheets.catalog.forms.general_process.steps import NOTHING_ELSE, PROCESSES, WET, Process
from worksheets.catalog.forms.general_process.throughput import RATE, assume_even_use, greatest_throughput
from worksheets.catalog.operations import Operation, StoneProcessing
from worksheets.catalog.pollutants import PARTICULATE, counted_as, name_of, names_only
from worksheets.catalog.questions import Step
from worksheets.text import listed

_ANY_THROUGHPUT = ("material", "materials", "feed", "product", "production", "raw material")


class GeneralProcess(process_form.ProcessForm):
    id = "general-process"
    title = "General process worksheet"
    scope = "For welding, sand blasting and stone on EPA's factors, and for anything else on figures of your own."
    table_ids = tuple(table_id for process in PROCESSES.values() for table_id in process.table_ids)
    branch_inputs = (*process_form.ProcessForm.branch_inputs, "rate", "description", "fugitive", WET, NOTHING_ELSE)
    later_inputs = (
        *(yearly_use.HOURS_WORKED, identical_units.key_for(RATE)),
        *("limits/hours_per_year", process_form.AMOUNT_LIMIT, "limits/permit_condition", "limits/applies_to"),
        *("control_efficiency/{pollutant}", "capture_efficiency/{pollutant}", *SITE_FACTOR_INPUTS, steps.PICKED),
    )
    basis_heading = "Factor"
    amount_noun = " of throughput"
    method = (
        "Eh = factor × rate × (1 − control). PTE = Eh × H ÷ 2,000 lb/ton. With the hours worked, the rate is a "
        "year's amount over those hours. Any other rate or figure that is for a day or a year is spread over all of "
        "its hours, and a limit on hours does not lower it."
    )

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        return steps.steps(sheet)

    def likely_answers(self, notes: Mapping[str, str]) -> dict[str, str]:
        process = steps.welding_process(notes.get("electrode", ""), notes.get("welding", ""))
        return ({"process": process} if process else {}) | yearly_use.likely_amount(notes, RATE)

    def work_out(self, sheet: Sheet) -> None:
        if "process" in sheet.known:
            _Calculation(sheet, PROCESSES.get(sheet.known["process"])).run()

    def advice_to_attach(self, sheet: Sheet) -> str:
        if sheet.known.get("process") != steps.OTHER:
            return ""
        return "Attach the test report or calculation behind your figures. The engineer cannot check them without it."

    def operations_in(self, sheet: Sheet) -> list[Operation]:
        process = PROCESSES.get(sheet.known.get("process", ""))
        if process is None or process.operation is None:
            return []
        if isinstance(process.operation, StoneProcessing):
            return [replace(process.operation, tons_per_hour=_tons_per_hour(sheet))]
        return [process.operation]

    def use_a_year(self, sheet: Sheet) -> tuple[Decimal, str] | None:
        calculation = _Calculation(sheet, None)
        if (throughput := calculation.throughput) is None:
            return None
        hours = calculation.hours_of(throughput.rate, is_by_throughput=True)
        return (throughput.hourly * hours).value, throughput.rate.of.name


def _tons_per_hour(sheet: Sheet) -> Span[Decimal]:
    """Of one unit. A figure for a day or a year may be reached in a few of its hours, so it gives only the least."""
    if (amount := identical_units.of_one_unit(sheet, RATE)) is None:
        return ANY_AMOUNT
    rate: Ratio = sheet.known[RATE]
    tons = as_published(converted(amount, rate.size / measure("ton").size).value)
    return exactly(tons) if rate.is_hourly else Span(tons, ANY_AMOUNT.most)


class _Calculation:
    def __init__(self, sheet: Sheet, process: Process | None) -> None:
        self.sheet, self.process = sheet, process
        self.throughput = greatest_throughput(sheet)
        self.rate = self.throughput.rate if self.throughput else None
        self.is_wet = bool(sheet.known.get(WET) and sheet.known.get(process_form.PERMITTED))
        self.material = process.material if process else ""
        self.all_hours: list[Term] = []

    def run(self) -> None:
        sheet = self.sheet
        self.check_limit()
        process_form.limited_hours(sheet)
        if self.process is None:
            self.emit_own_figures()
        elif self.rate:
            self.emit_by_table(sheet.use(self.process.table_ids[1 if self.is_wet else 0]))
        if not sheet.result.emissions:
            return
        self.reconcile_pm_sizes()
        sheet.result.hours = min(self.all_hours, key=lambda hours: hours.value)
        own_forms.credit_controls(sheet, ["water sprays"] if sheet.known.get(WET) else [])
        if sheet.known.get("fugitive"):
            process_form.claim_fugitive(sheet, without={"fugitive": "no"})
        if self.process and self.rate and not self.rate.is_hourly:
            assume_even_use(sheet, self.rate)
        self.record_actual()

    def record_actual(self) -> None:
        """We cannot tell the actual tons if any pollutant's own figure is for a day or a year."""
        sheet, hours = self.sheet, self.sheet.given(yearly_use.HOURS_WORKED)
        if self.throughput and self.throughput.a_year and hours and not sheet.result.facts.get("has_no_hourly_rate"):
            yearly_use.record_actual(sheet, hours, {self.throughput.rate.of.name: self.throughput.a_year})

    def check_limit(self) -> None:
        limit: Ratio | None = self.sheet.known.get(process_form.AMOUNT_LIMIT)
        if limit and self.rate is None:
            self.sheet.refuse(
                process_form.AMOUNT_LIMIT, "A limit on throughput needs its greatest rate. Enter that first."
            )
        elif limit and self.rate and limit.of.kind != self.rate.of.kind:
            message = f"The limit is in {limit.of.name} and the rate is in {self.rate.of.name}. Make them agree."
            self.sheet.refuse(process_form.AMOUNT_LIMIT, message)
        elif limit and not self.is_the_throughput(limit.of.material):
            message = (
                f"Is “{limit.of.material}” what its greatest rate measures? If so, say it there too, or leave it out "
                "here. A limit on anything else does not belong in this box."
            )
            self.sheet.refuse(process_form.AMOUNT_LIMIT, message)

    def is_the_throughput(self, material: str) -> bool:
        """Whether these words, which may be blank, name what the rate is of."""
        named = self.rate.of.material.lower() if self.rate else ""
        usual = self.process.material.split(" or ") if self.process else []
        return material.lower() in ("", "throughput", *([named] if named else [*_ANY_THROUGHPUT, *usual]))

    def emit_by_table(self, table: Table) -> None:
        sheet = self.sheet
        for key in [key for key in sheet.known if self.is_wet and key.startswith("control_efficiency/")]:
            sheet.refuse(
                key, "The factor for water sprays allows for their control, and no efficiency goes on top of it."
            )
        for row in table.rows:
            if (figure := table.figure(row.key)) is None:
                continue
            of, _, per = row.unit.partition("/")
            factor = Ratio(figure.value, measure(of), measure(per))
            by_table = self.hourly_pounds(figure, factor)
            if by_table and not self.emit_own_figure(row.key, by_table):
                self.add_emission(row.key, by_table, factor, f"{row.printed} {row.unit}")
                if row.reference not in sheet.result.facts["sources"]:
                    sheet.result.facts["sources"].append(row.reference)

    def emit_own_figures(self) -> None:
        sheet = self.sheet
        for key in steps.given_pollutants(sheet):
            self.emit_own_figure(key, None)
        if not any(key.startswith("site_factors/") for key in (*sheet.known, *sheet.errors)):
            sheet.errors[NOTHING_ELSE] = "Open at least one pollutant above, and enter its figure."
        elif sheet.known.get(NOTHING_ELSE):
            sheet.result.speaks_for_fuel = True
            names = listed([name_of(key) for key in sheet.result.emissions])
            sheet.claim(Claim("nothing-else", "No other emissions claimed", f"It emits nothing but {names}."))
        elif NOTHING_ELSE in sheet.known:
            message = "It emits pollutants that have no figure on its worksheet."
            sheet.assume(
                Assumption("emits-more", message, "What else does it emit?", unbounded=True, step="site-factors")
            )
        for assumption in process_form.wholes_below_their_haps(sheet):
            sheet.assume(assumption)
        self.bound_voc_by_all_organics()

    def bound_voc_by_all_organics(self) -> None:
        emissions = self.sheet.result.emissions
        if (organics := emissions.get("TOG")) and "VOC" not in emissions:
            message = "It has a figure for all organic gases and none for VOC. At worst, all of them are VOC."
            at_most = {"VOC": organics.potential_tons.value}
            self.sheet.assume(
                Assumption("tog-as-voc", message, "What is its VOC?", at_most=at_most, step="site-factors")
            )

    def emit_own_figure(self, key: str, by_table: Term | None) -> bool:
        """Emit by the applicant's figure for this pollutant. Return False if there is none that can be used."""
        sheet, answer = self.sheet, f"site_factors/{key}/value"
        if (factor := sheet.known.get(answer)) is None or not self.fits_the_rate(answer, factor):
            return False
        if (named := factor.of.material) and not names_only(named, counted_as(key) or key):
            sheet.refuse(answer, f"This box is for {name_of(key)}. If “{named}” means that, leave those words out.")
            return False
        figure = site_factor(sheet, key)
        hourly = figure and self.hourly_pounds(figure, factor)
        assert hourly
        if by_table:
            check_site_factor(sheet, key, hourly, by_table)
        if by_table and hourly.value < by_table.value:
            claim_site_factor(sheet, key)
        self.add_emission(key, hourly, factor, str(factor))
        return True

    def fits_the_rate(self, key: str, factor: Ratio) -> bool:
        if factor.per.kind != TIME and self.rate is None:
            if "rate" not in self.sheet.errors:
                self.sheet.refuse(
                    key, f"A factor per {factor.per.name} needs the greatest throughput. Enter that first."
                )
            return False
        if factor.per.kind != TIME and self.rate and factor.per.kind != self.rate.of.kind:
            self.sheet.refuse(
                key, f"This factor is per {factor.per.name}, which does not fit a rate in {self.rate.unit}."
            )
        elif self.rate and self.rate.of.material and not self.is_the_throughput(factor.per.material):
            self.sheet.refuse(
                key, f"This factor is per {factor.per}, and the rate is in {self.rate.of}. Make them agree."
            )
        elif factor.per.material and not self.is_the_throughput(factor.per.material):
            self.check_material_of_factor(key, factor.per.material.lower())
        return key in self.sheet.known

    def check_material_of_factor(self, key: str, material: str) -> None:
        """A rate that names nothing is of what its process uses, or else of what its first such factor is per."""
        self.material = self.material or material
        if material != self.material:
            message = (
                f"This factor is for “{material}”, and we take the rate to be of {self.material}. "
                "If they are the same, leave those words out. If not, give this figure in lb/hr."
            )
            self.sheet.refuse(key, message)

    def hourly_pounds(self, figure: Term, factor: Ratio) -> Term | None:
        """The pounds emitted in an hour, before any control."""
        if factor.per.kind == TIME:
            return converted(figure, factor.size)
        throughput = self.throughput
        return converted(throughput.amount * figure, throughput.rate.size * factor.size) if throughput else None

    def hours_of(self, timed: Ratio, *, is_by_throughput: bool) -> Term:
        hours: Term = self.sheet.result.lines["H"] if timed.is_hourly else HOURS_PER_YEAR
        if is_by_throughput and self.throughput and (limit := process_form.stated_amount(self.sheet)):
            in_the_rates_measure = converted(limit, self.sheet.known[process_form.AMOUNT_LIMIT].of.size / timed.of.size)
            hours = lesser(hours, in_the_rates_measure / self.throughput.hourly)
        return hours

    def add_emission(self, key: str, hourly: Term, factor: Ratio, printed: str) -> None:
        sheet = self.sheet
        timed = factor if factor.per.kind == TIME else self.rate
        assert timed
        hours = self.hours_of(timed, is_by_throughput=timed is self.rate)
        self.all_hours.append(hours)
        if not timed.is_hourly:
            sheet.result.facts["has_no_hourly_rate"] = True
        control = self.control_of(key)
        hourly = process_form.controlled(sheet, hourly, control)
        process_form.emit(
            sheet,
            key,
            hourly,
            printed,
            "Sprays" if self.is_wet else process_form.control_in_words(sheet, control),
            hourly * hours,
        )

    def control_of(self, key: str) -> str:
        """A filter removes less of a finer dust, so only fume takes another pollutant's efficiency."""
        keys = (key, "PM10", "PM") if self.process and self.process.is_fume else (key,)
        return next((candidate for candidate in keys if f"control_efficiency/{candidate}" in self.sheet.known), key)

    def reconcile_pm_sizes(self) -> None:
        """A finer size is part of each coarser one."""
        sheet, emissions = self.sheet, self.sheet.result.emissions
        for coarser, finer in (("PM10", "PM2.5"), ("PM", "PM10")):
            if coarser not in emissions and "PM" not in emissions:  # or PM stands in for PM10, which errs high
                process_form.emit_as(sheet, coarser, finer)
        tons = [emission.potential_tons.value for size in PARTICULATE if (emission := emissions.get(size))]
        if tons != sorted(tons, reverse=True):
            message = (
                "A finer size of PM comes out larger than a coarser one. Give each size its own figure or control."
            )
            sheet.warn("pm10-above-pm", message, IMPLAUSIBLE)
        elif (pm := emissions.get("PM")) and "PM" in steps.given_pollutants(sheet) and self.process:
            self.bound_finer_pm(pm.potential_tons.value)

    def bound_finer_pm(self, pm: Decimal) -> None:
        """EPA's PM10 does not hold beside a PM that is higher than EPA's."""
        is_claimed = any(claim.without.get("site_factors/PM/value") == "" for claim in self.sheet.result.claims)
        if not is_claimed and "PM10" not in steps.given_pollutants(self.sheet):
            message = (
                "Its PM is by a higher factor of its own, and its PM10 is by EPA's. At worst, all of its PM is PM10."
            )
            at_most = dict.fromkeys(("PM10", "PM2.5"), pm)
            self.sheet.assume(
                Assumption(
                    "pm10-behind-pm", message, "What is its own factor for PM10?", at_most=at_most, step="site-factors"
                )
            )


FORM = GeneralProcess()
