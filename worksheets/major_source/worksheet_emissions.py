"""What one worksheet adds to its facility: as counted, without each claim, and at the worst of each assumption."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import product

from worksheets._compat import keeping
from worksheets.calc.claims import Assumption, Boiler, Changes, Claim
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import FULL_PRECISION, in_a_summary
from worksheets.calc.tons import ALL_HAP, Tons
from worksheets.calc.worst_year import OperatingScenario, envelope
from worksheets.catalog.pollutants import CRITERIA, GREENHOUSE, is_hazardous, name_of
from worksheets.major_source.calculation import Calculation, calculate
from worksheets.major_source.counted_worksheets import HOURS, NOT_COVERED, CountedWorksheet, first_draft

OUT_OF_DATE = "out-of-date"  # stands for a fact: the question is settled by bringing the worksheet up to date
_NOTHING = OperatingScenario({})


@dataclass(frozen=True, slots=True)
class ClaimMade:
    claim: Claim
    without: OperatingScenario | None = None  # None: we cannot tell


@dataclass(frozen=True, slots=True)
class AssumptionBound:
    assumption: Assumption
    worst: OperatingScenario | None = (
        None  # with this one alone at its worst; None if it has no bound, or cannot raise a figure
    )


@dataclass(slots=True)
class WorksheetEmissions:
    filing: CountedWorksheet
    tons: Tons = field(default_factory=dict)  # empty: it has no figures
    hours: Decimal = Decimal(0)
    heat_input: Decimal | None = None  # Btu/hr, of one
    supplements: tuple[str, ...] = ()
    hap_known: bool = False
    remarks: tuple[str, ...] = ()  # its worksheet's assumptions and doubts
    if_doubts_hold: Tons = field(default_factory=dict)  # its tons with the figures that our notes point to
    with_finer_pm: Tons = field(default_factory=dict)  # its PM10 by EPA's factor, where its form's PM stands in
    unanswered: tuple[str, ...] = ()  # questions that change no figure, but stand between it and a signature
    is_complete: bool = False
    differs: bool = False  # its worksheet describes other equipment than the record now does
    counted: OperatingScenario = _NOTHING
    worst: OperatingScenario = _NOTHING  # with every assumption at its worst together
    unrestricted: OperatingScenario = _NOTHING  # without controls and permit limits
    unrestricted_worst: OperatingScenario = _NOTHING
    credits: tuple[ClaimMade, ...] = ()
    doubts: tuple[AssumptionBound, ...] = ()
    is_fugitive: bool = False
    speaks_for_fuel: bool = False
    boiler: Boiler | None = None
    amount_limits: tuple[tuple[Decimal, str, str, bool | None], ...] = ()  # as in `Limit`

    @property
    def lacks(self) -> list[str]:
        """What it emits and we have no figure for."""
        if not self.tons:
            return list(CRITERIA)
        return [key for key in CRITERIA if key in self.worst.tons and key not in self.tons]


def worksheet_emissions(
    filing: CountedWorksheet, tables: Tables, *, smaller_on_this_fuel: bool = False
) -> WorksheetEmissions:
    """`smaller_on_this_fuel`: another of the unit's fuels has the record's size, so a smaller one here is a claim."""
    if (working := calculate(filing, tables)) is None:
        return WorksheetEmissions(
            filing, heat_input=filing.unit.heat_input, doubts=(AssumptionBound(_no_figures(filing)),)
        )
    keeping.offer(filing, tables, working)
    sheet, result, counted = working.sheet, working.sheet.result, working.mode()
    differing = sheet.form.against_record(sheet, filing.unit)
    claims = list(result.claims)
    if smaller_on_this_fuel and (full_size := differing.pop(sheet.form.size_answer, None)):
        message = "It takes less heat input on this fuel than on another."
        claims.append(Claim("smaller-on-this-fuel", "Smaller size claimed", message, without=full_size))
    conflicts = [changes for key, changes in differing.items() if key in sheet.known]
    gaps = _merged([filing.newer, *(changes for key, changes in differing.items() if key not in sheet.known)])
    is_misfit = bool(sheet.form.why_not(filing.unit)) or (
        not sheet.form.covers_count and filing.count != filing.unit.count
    )

    today = filing.with_answers(gaps) if gaps or _may_be_stale(working, tables) else filing
    doubts, worst = _doubts(replace(today, tables=tables), working if today is filing else None, counted, tables)
    if today is not filing and (low := _known_low(filing, counted, _mode_of(replace(today, tables=tables), tables))):
        doubts.append(low)
    elif gaps and any(tons < counted.tons.get(key, 0) for key, tons in _tons_of(today, tables).items()):
        message = "Its worksheet lacks a fact that is now on record, which would lower a figure."
        question = "Can its worksheet be brought up to date?"
        doubts.append(AssumptionBound(Assumption("lacks-a-fact", message, question, best=gaps, fact=OUT_OF_DATE)))
    if conflicts or is_misfit:
        doubts.append(_as_recorded(today, conflicts, tables))

    heat_input = result.heat_input.value if result.heat_input else None
    if heat_input and sheet.form.covers_count:
        heat_input = FULL_PRECISION.divide(heat_input, filing.unit.count)
    credits = tuple(ClaimMade(claim, without_claim(filing, claim, counted, tables)) for claim in claims)
    worst = _envelope([counted, worst, *(doubt.worst for doubt in doubts)])
    restrictions = _merged(claim.without for claim in claims if claim.restricts)
    return WorksheetEmissions(
        filing,
        tons=counted.tons,
        hours=counted.hours,
        heat_input=heat_input,
        supplements=tuple(working.supplements),
        hap_known=working.hap_known,
        remarks=tuple(n.message for n in result.notices if n.warns and n.code != "actual-emissions"),
        if_doubts_hold=_other_figures(working, "doubtful-factor"),
        with_finer_pm=_other_figures(working, "pm-as-pm10"),
        unanswered=tuple(sheet.questions[key].full_label for key in sheet.errors if key in sheet.questions),
        is_complete=not sheet.errors,
        differs=bool(conflicts or is_misfit),
        counted=counted,
        worst=worst,
        unrestricted=_unrestricted(filing, credits, counted, tables),
        unrestricted_worst=(restrictions and _worst_of(filing.with_answers(restrictions), tables)) or worst,
        credits=credits,
        doubts=tuple(doubts),
        is_fugitive=result.fugitive,
        speaks_for_fuel=result.speaks_for_fuel,
        boiler=result.boiler and replace(result.boiler, heat_input=result.boiler.heat_input * filing.count),
        amount_limits=tuple(
            (x.amount.value, x.unit, x.condition, x.together) for x in result.limits if x.unit != HOURS
        ),
    )


def at_best(share: WorksheetEmissions, assumptions: Iterable[Assumption], tables: Tables) -> OperatingScenario:
    """With these assumptions as favorable as they could be."""
    assumptions = list(assumptions)
    changes = _merged(assumption.best for assumption in assumptions)
    mode = (_mode_of(share.filing.with_answers(changes), tables) if changes else None) or share.counted
    for assumption in assumptions:
        lower = {key: tons * share.filing.count for key, tons in assumption.at_least.items()}
        mode = _with_tons(mode, {key: tons for key, tons in lower.items() if tons < mode.tons.get(key, 0)})
    return mode


def _mode_of(filing: CountedWorksheet, tables: Tables) -> OperatingScenario | None:
    working = calculate(filing, tables)
    return working.mode() if working else None


def _tons_of(filing: CountedWorksheet, tables: Tables) -> Tons:
    return (_mode_of(filing, tables) or _NOTHING).tons


def _worst_of(
    filing: CountedWorksheet, tables: Tables, settled: frozenset[str] = frozenset()
) -> OperatingScenario | None:
    """Other answers can bring assumptions of their own. Those that are `settled` have been tried already."""
    if (working := calculate(filing, tables)) is None:
        return None
    doubts, together = _doubts(filing, working, working.mode(), tables, settled)
    return _envelope([together, *(doubt.worst for doubt in doubts)])


def without_claim(
    filing: CountedWorksheet, claim: Claim, counted: OperatingScenario, tables: Tables
) -> OperatingScenario | None:
    """None if we cannot tell: the claim is all that some figure rests on."""
    mode = _mode_of(filing.with_answers(claim.without), tables) if claim.without else None
    return mode if mode and mode.tons.keys() >= counted.tons.keys() else None


def _may_be_stale(working: Calculation, tables: Tables) -> bool:
    """A signed revision may rest on a table that has since been replaced, or on arithmetic since corrected."""
    sheet = working.sheet
    in_force = {(table.id, table.version) for table in (tables[used.base_id] for used in sheet.result.tables)}
    return working.is_fixed or any((used.id, used.version) not in in_force for used in sheet.result.tables)


def _doubts(
    filing: CountedWorksheet,
    working: Calculation | None,
    counted: OperatingScenario,
    tables: Tables,
    settled: frozenset[str] = frozenset(),
) -> tuple[list[AssumptionBound], OperatingScenario]:
    """Each assumption with its own worst case, and the worst case of all of them together."""
    if (working := working or calculate(filing, tables)) is None:
        message = "We can no longer work out its figures from its answers, so we cannot check them."
        question = "Can its worksheet be done again?"
        return [AssumptionBound(Assumption("unreadable", message, question, unbounded=True, fact=OUT_OF_DATE))], counted
    assumptions = [*working.sheet.result.assumptions, *_returned(filing, working)]
    assumptions = [each for each in assumptions if each.code not in settled]
    settled |= {each.code for each in assumptions}
    if not any(assumption.can_raise for assumption in assumptions):
        return [AssumptionBound(assumption) for assumption in assumptions], counted
    now, doubts = working.mode(), []
    for assumption in assumptions:
        cases = [_worst_of(filing.with_answers(changes), tables, settled) for changes in assumption.worst]
        if None in cases:
            doubts.append(AssumptionBound(replace(assumption, unbounded=True)))
        elif cases or assumption.at_most:
            doubts.append(AssumptionBound(assumption, _envelope([_raised(now, [assumption], filing.count), *cases])))
        else:
            doubts.append(AssumptionBound(assumption))
    together: list[OperatingScenario | None] = [_raised(now, assumptions, filing.count)]
    varied = [assumption for assumption in assumptions if assumption.worst]
    if len(varied) > 1 or (varied and any(assumption.at_most for assumption in assumptions)):
        for combination in product(*(({}, *assumption.worst) for assumption in varied)):
            tried = frozenset(each.code for each in varied) | (settled - {each.code for each in assumptions})
            together.append(_worst_of(filing.with_answers(_merged(combination)), tables, tried))
    return doubts, _envelope(together)


def _returned(filing: CountedWorksheet, working: Calculation) -> list[Assumption]:
    """The engineer may have sent the worksheet back because of a claim, so a "minor" cannot rest on one."""
    if not (claims := [claim for claim in working.sheet.result.claims if filing.was_returned(claim)]):
        return []
    return [
        Assumption(
            "returned-claim",
            f"The engineer sent this worksheet back, and it still claims: {' '.join(c.message for c in claims)}",
            "Does the claim stand? Correct the worksheet, and sign it again.",
            worst=(_merged(claim.without for claim in claims),),
        )
    ]


def _known_low(
    filing: CountedWorksheet, counted: OperatingScenario, today: OperatingScenario | None
) -> AssumptionBound | None:
    if today is None:
        return None
    rises = {
        key: tons - counted.tons.get(key, 0)
        for key, tons in today.tons.items()
        if key not in GREENHOUSE and tons > counted.tons.get(key, Decimal(0)) * Decimal("1.000001")
    }
    if not rises:
        return None
    key = max(rises, key=rises.__getitem__)
    was = in_a_summary(counted.tons[key]) if key in counted.tons else "no figure"
    figures = f"{name_of(key)} comes to {in_a_summary(today.tons[key])} tons a year, where it has {was}."
    if filing.is_draft:
        code, message = "differs-from-record", f"Its worksheet lacks a fact that is now on record. With it, {figures}"
    else:
        code, message = (
            "signed-figure-low",
            f"We now know a signed figure to be low. By today's factors and facts, {figures}",
        )
    return AssumptionBound(
        Assumption(code, message, "Can its worksheet be brought up to date?", fact=OUT_OF_DATE), today
    )


def _as_recorded(filing: CountedWorksheet, conflicts: list[Changes], tables: Tables) -> AssumptionBound:
    """The worksheet is what counts, but the record may be the one that is right, in any of the things that differ."""
    assert filing.form
    assumption = Assumption(
        "differs-from-record",
        "Its worksheet differs from its equipment record in size, type, sulfur or number. The worksheet is counted.",
        "Which is right, the worksheet or the equipment record?",
        fact=OUT_OF_DATE,
    )
    form, recorded = filing.form, replace(filing, signed_count=None, tables=tables)
    cases: list[OperatingScenario | None] = []
    for changes in [_merged(conflicts), *(conflicts if len(conflicts) > 1 else [])]:
        other = recorded.with_answers(changes)
        if form.why_not(filing.unit) or other.fill() is None:
            other = first_draft(filing.unit, form.agency or "", tables)
        if (worst := _worst_of(other, tables)) is None:
            return AssumptionBound(replace(assumption, unbounded=True))
        cases.append(worst)
    return AssumptionBound(assumption, _envelope(cases))


def _unrestricted(
    filing: CountedWorksheet, credits: tuple[ClaimMade, ...], counted: OperatingScenario, tables: Tables
) -> OperatingScenario:
    restricting = [credit for credit in credits if credit.claim.restricts]
    if len(restricting) > 1:
        mode = _mode_of(filing.with_answers(_merged(credit.claim.without for credit in restricting)), tables)
    else:
        mode = restricting[0].without if restricting else None
    # A permit may allow an emergency engine more hours than it would be counted at without one.
    return mode if mode and mode.hours >= counted.hours else _envelope([counted, mode])


def _no_figures(filing: CountedWorksheet) -> Assumption:
    if filing.standing == NOT_COVERED:
        message, fact = "It has no worksheet, so it is not counted.", "" if filing.unit.fuel else "no_emissions"
        return Assumption("not-covered", message, "What does it emit?", unbounded=True, fact=fact)
    if filing.form:
        cause, question = "its worksheet is unfinished", "Can its worksheet be finished?"
    elif filing.worksheet_id:
        cause, question = f"its worksheet was {filing.standing.lower()}", "What does it emit?"
    else:
        cause, question = "it has no worksheet", "What does it emit?"
    could_be_clean = not (filing.unit.fuel or filing.worksheet_id)
    message = f"It has no figures, because {cause}."
    return Assumption("no-figures", message, question, unbounded=True, fact="no_emissions" if could_be_clean else "")


def _other_figures(working: Calculation, code: str) -> Tons:
    found = [each for each in working.sheet.result.assumptions if each.code == code]
    return {key: tons * working.count for each in found for key, tons in {**each.at_most, **each.at_least}.items()}


def _raised(mode: OperatingScenario, assumptions: Iterable[Assumption], count: int) -> OperatingScenario:
    for assumption in assumptions:
        higher = {key: FULL_PRECISION.multiply(tons, count) for key, tons in assumption.at_most.items()}
        mode = _with_tons(mode, {key: tons for key, tons in higher.items() if tons > mode.tons.get(key, 0)})
    return mode


def _with_tons(mode: OperatingScenario, other: Mapping[str, Decimal]) -> OperatingScenario:
    if not other:
        return mode
    tons = {**mode.tons, **other}
    if moved := [other[key] - mode.tons.get(key, 0) for key in other if is_hazardous(key)]:
        tons[ALL_HAP] = max(tons.get(ALL_HAP, Decimal(0)), mode.tons.get(ALL_HAP, Decimal(0)) + sum(moved))
    return replace(mode, tons=tons)


def _envelope(modes: Iterable[OperatingScenario | None]) -> OperatingScenario:
    return envelope(list({id(mode): mode for mode in modes if mode}.values()))


def _merged(all_changes: Iterable[Changes]) -> dict[str, str]:
    return {key: text for changes in all_changes for key, text in changes.items()}
