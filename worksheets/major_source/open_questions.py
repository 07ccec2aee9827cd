"""The few questions that would settle an incomplete verdict, or overturn a major one.

A minor verdict has none, because it already holds at the worst case of everything that we assumed.
"""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from worksheets.calc.claims import Assumption
from worksheets.calc.tons import Tons
from worksheets.calc.worst_year import OperatingScenario, Solver
from worksheets.catalog.pollutants import LEAD, UNSPECIFIED_HAP, named_haps
from worksheets.catalog.regulations import regulations
from worksheets.major_source.break_even import break_even_sentence
from worksheets.major_source.caps import any_caps_a_hap, within_facility_caps
from worksheets.major_source.cited_limits import same_limit_on_several
from worksheets.major_source.claim_effects import FacilityEffects
from worksheets.major_source.emission_units import EmissionUnit, with_fugitive_rule
from worksheets.major_source.location_questions import (
    questions_that_could_make_it_major,
    questions_that_could_make_it_minor,
)
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.totals import AS_COUNTED, AT_WORST, Trial, facility_totals, increases, tons_by_unit
from worksheets.major_source.verdict import INCOMPLETE, MAJOR, Determination
from worksheets.major_source.wording import pollutant_in_a_sentence
from worksheets.major_source.worksheet_emissions import WorksheetEmissions, best_case
from worksheets.text import first_few, listed

# As an assumption's `fact`, these mean that the answer is whether the facility is in a listed category, or whether
# several units share one permit limit.
LISTED_CATEGORY, ONE_LIMIT = "listed_category", "one-limit"
ALL_LISTED = "equipment_is_complete"  # likewise: the answer is that the facility has no other equipment
IS_THAT_ALL = Assumption(
    "not-complete",
    "Nobody has said that this is all of the equipment. Everything on the site that emits must be counted.",
    "Is that everything?",
    unbounded=True,
    fact=ALL_LISTED,
)
WHICH_HAP = Assumption(
    "which-hap",
    "It emits a hazardous air pollutant that is not named. That may be more of one that is.",
    "Which is it? If its worksheet has no place for the name, use a general process worksheet for it instead.",
)
RISE, FALL = +1, -1  # which way the other answer would move the totals
_Subject = tuple[str, str, str, bool, str]


@dataclass
class OpenQuestion:
    """One question, for all the units of which it can be asked alike."""

    assumption: Assumption
    # Each unit that it is asked of, with the worksheet that makes the assumption, if one does.
    asked_of: list[tuple[EmissionUnit, WorksheetEmissions | None]] = field(default_factory=list)
    tons_at_stake: dict[str, Decimal] = field(default_factory=dict)  # by how much the answer could move each total
    outcome: str = ""  # that in words, with the break-even figure if there is one
    limit: SharedLimit | None = None  # the shared limit that a "yes" would enter

    @cached_property
    def unit_ids(self) -> list[str]:
        """Do not read this until every unit has been added."""
        return list(dict.fromkeys(unit.id for unit, _ in self.asked_of))

    @cached_property
    def units_digest(self) -> str:
        """A hash of the units and fuels that it is asked of, by which a page can tell that those have changed."""
        fuels = sorted({emissions.worksheet.unit.fuel for _, emissions in self.asked_of if emissions})
        return hashlib.sha256(repr((sorted(self.unit_ids), fuels)).encode()).hexdigest()

    @property
    def units(self) -> str:
        return listed(first_few(self.unit_ids)) if self.asked_of else "The facility"

    @property
    def message(self) -> str:
        return f"{self.assumption.message} {self.outcome}".strip()

    def add(self, unit: EmissionUnit, emissions: WorksheetEmissions | None, tons_at_stake: Tons) -> None:
        self.asked_of.append((unit, emissions))
        for pollutant, tons in tons_at_stake.items():
            self.tons_at_stake[pollutant] = self.tons_at_stake.get(pollutant, Decimal(0)) + tons

    def to_json(self) -> Iterator[dict[str, str]]:
        words = {"code": self.assumption.code, "message": self.message, "question": self.assumption.question}
        return ({"unit": unit_id, **words} for unit_id in self.unit_ids or [""])


class _Questions:
    """Gathers questions. Units get one between them if the same thing is assumed of them, on the same fuel."""

    def __init__(self) -> None:
        self._by_subject: dict[_Subject, OpenQuestion] = {}
        # Each question's units, as the other answer would have them.
        self._if_answered: dict[_Subject, dict[str, EmissionUnit]] = {}

    def __iter__(self) -> Iterator[OpenQuestion]:
        return iter(self._by_subject.values())

    def ask(self, assumption: Assumption, unit: EmissionUnit, emissions: WorksheetEmissions | None, tons: Tons) -> None:
        """Add a unit to a question, with the tons that it has at stake."""
        subject = _subject_of(assumption, emissions)
        self._by_subject.setdefault(subject, OpenQuestion(assumption)).add(unit, emissions, tons)

    def ask_to_measure(
        self, assumption: Assumption, unit: EmissionUnit, emissions: WorksheetEmissions, other_case: OperatingScenario
    ) -> None:
        """Add a unit to a question, with its worksheet's figures on the other answer. Call `measure` afterwards."""
        self.ask(assumption, unit, emissions, {})
        units = self._if_answered.setdefault(_subject_of(assumption, emissions), {})
        units[unit.id] = units.get(unit.id, unit).replacing(emissions, replace(emissions, counted=other_case))

    def measure(self, effects: FacilityEffects, direction: int) -> None:
        """Find the tons at stake on each question. Its units are changed together, since they may share limits."""
        for subject, changed in self._if_answered.items():
            question = self._by_subject[subject]
            units = list({unit.id: unit for unit, _ in question.asked_of}.values())
            totals = effects.before_and_after(units, list(changed.values()))
            # If that is too much work, we measure them as if they shared no limit.
            before, after = totals or effects.before_and_after_alone(units, list(changed.values()))
            question.tons_at_stake = increases(before, after) if direction == RISE else increases(after, before)


def _subject_of(assumption: Assumption, emissions: WorksheetEmissions | None) -> _Subject:
    is_fact_of_a_fuel = assumption.fact and assumption.fact != LISTED_CATEGORY
    fuel = emissions.worksheet.unit.fuel if emissions and is_fact_of_a_fuel else ""
    return assumption.code, assumption.message, assumption.question, assumption.unbounded, fuel


def open_questions(facility: Determination) -> list[OpenQuestion]:
    """Those about the whole facility come first, then those that matter most, and last whether that is everything."""
    if facility.verdict == INCOMPLETE:
        whole_facility = [OpenQuestion(facility.facility_question)] if facility.facility_question else []
        location = _as_questions(questions_that_could_make_it_major(facility))
        is_that_all = [] if facility.equipment_is_complete else [OpenQuestion(IS_THAT_ALL)]
        return [*whole_facility, *location, *_questions_to_settle(facility), *is_that_all]
    return _questions_to_overturn(facility) if facility.verdict == MAJOR else []


def best_totals(facility: Determination) -> Tons:
    """Its totals with every assumption at its best together."""
    units = [_at_best(unit, facility) for unit in facility.units]
    tons = tons_by_unit(units, facility.shared_limits, AS_COUNTED, fugitives=facility.fugitives_as_counted)
    return facility_totals(tons, facility.shared_limits, AS_COUNTED)


def _as_questions(with_outcomes: list[tuple[Assumption, str]]) -> list[OpenQuestion]:
    return [OpenQuestion(assumption, outcome=outcome) for assumption, outcome in with_outcomes]


# An incomplete verdict


def _questions_to_settle(facility: Determination) -> list[OpenQuestion]:
    """Every unknown that has no bound, and as few of the others as could bring the worst case under the thresholds.

    We go by the thresholds that are known to apply. If a lower one may, the question about the location comes first.
    """
    at_risk = _at_risk(facility)
    questions = _Questions()
    has_unknown_dust = any(each.is_unknown_dust for unit in facility.units for each in unit.by_worksheet)
    listed_category = _listed_category(unbounded=has_unknown_dust)
    for unit in facility.possible_units:
        _ask_what_could_raise(questions, facility, unit, at_risk)
        if facility.counts_fugitives is None:
            _ask_about_fugitives(questions, listed_category, unit, at_risk)
    questions.measure(FacilityEffects(facility), RISE)
    solver = facility.new_solver()

    unbounded = [question for question in questions if question.assumption.unbounded]
    bounded = [question for question in questions if not question.assumption.unbounded]
    needed = _fewest_that_could_settle(facility, bounded, at_risk)
    for question in needed:
        question.outcome = _outcome(facility, question, at_risk, "At worst", RISE, solver)
    return [*needed, *sorted(unbounded, key=lambda question: question.unit_ids)]


def _at_risk(facility: Determination) -> list[str]:
    """The pollutants that could reach a threshold. An unspecified HAP waits while a named one is all that lifts it."""
    reached = facility.pollutants_reached(facility.worst_totals)
    if UNSPECIFIED_HAP in reached and named_haps(reached):
        each_alone = facility.worst_baseline.without(())
        if UNSPECIFIED_HAP not in facility.pollutants_reached(each_alone):
            reached.remove(UNSPECIFIED_HAP)
    return reached


def _ask_what_could_raise(
    questions: _Questions, facility: Determination, unit: EmissionUnit, at_risk: list[str]
) -> None:
    for bound in unit.bounds:  # about the unit as a whole, so all that it could emit is at stake
        whole = {} if bound.assumption.unbounded else tons_by_unit([unit], (), facility.worst_case, fugitives=True)[0]
        questions.ask(bound.assumption, unit, None, whole)
    for emissions in unit.by_worksheet:
        if emissions.is_unknown_dust and not facility.fugitives_as_counted:
            continue
        may_be_lead = facility.may_have_a_lead_threshold and not emissions.is_lead_free
        could_be = [key for key in at_risk if key == UNSPECIFIED_HAP or (key == LEAD and may_be_lead)]
        unspecified = emissions.tons.get(UNSPECIFIED_HAP, Decimal(0))
        if unspecified and could_be:
            questions.ask(WHICH_HAP, unit, emissions, dict.fromkeys(could_be, unspecified))
        for bound in emissions.bounds:
            worst = emissions.as_lead(bound.worst, beyond=unspecified) if bound.worst and may_be_lead else bound.worst
            if bound.assumption.unbounded:
                questions.ask(bound.assumption, unit, emissions, {})
            elif worst and any(worst.tons.get(key, 0) > emissions.tons.get(key, 0) for key in at_risk):
                questions.ask_to_measure(bound.assumption, unit, emissions, worst)


def _ask_about_fugitives(questions: _Questions, category: Assumption, unit: EmissionUnit, at_risk: list[str]) -> None:
    for emissions in unit.by_worksheet:
        if emissions.is_unknown_dust:
            questions.ask(category, unit, emissions, {})
        elif emissions.is_fugitive and any(pollutant in emissions.worst.tons for pollutant in at_risk):
            always_counted = tons_by_unit([replace(unit, by_worksheet=[emissions])], (), AT_WORST, fugitives=False)[0]
            questions.ask(category, unit, emissions, increases(always_counted, emissions.worst.tons))


def _listed_category(*, unbounded: bool) -> Assumption:
    return Assumption(
        "listed-category",
        "Its emissions are fugitive. Those count toward every threshold only in the categories that "
        f"{regulations()['fugitives']['citation']} lists.",
        "Is the facility in one of the listed categories?",
        unbounded=unbounded,
        fact=LISTED_CATEGORY,
    )


def _fewest_that_could_settle(
    facility: Determination, questions: list[OpenQuestion], at_risk: list[str]
) -> list[OpenQuestion]:
    """Take the largest first, until what the rest could add fits under every threshold."""
    tons_over = {key: facility.worst_totals[key] - (facility.threshold_of(key) or 0) for key in at_risk}
    needed = []
    for question in _largest_first(facility, questions, at_risk):
        if any(tons_over[key] >= 0 for key in question.tons_at_stake if key in tons_over):
            needed.append(question)
            tons_over = {key: tons - question.tons_at_stake.get(key, 0) for key, tons in tons_over.items()}
    if at_risk and not needed:  # no assumption matters by itself, only in combination with others
        return questions
    return needed


# A major verdict


def _questions_to_overturn(facility: Determination) -> list[OpenQuestion]:
    """Those whose answers could lower the totals or raise a threshold, but only if together they could undo "major"."""
    reached = facility.pollutants_reached(facility.totals)
    about_location = _as_questions(questions_that_could_make_it_minor(facility))
    if _is_major_whatever_the_answers(facility):
        return about_location
    questions = _Questions()
    units_at_best = [_ask_what_could_lower(questions, facility, unit, reached) for unit in facility.units]
    solver = facility.new_solver()
    about_limits = list(_ask_whether_limits_are_shared(facility, reached, solver))
    candidates = [*questions, *about_limits]
    if not candidates:
        return about_location

    limits = [*facility.shared_limits, *(question.limit for question in about_limits if question.limit)]
    units_tons = tons_by_unit(units_at_best, limits, AS_COUNTED, fugitives=facility.fugitives_as_counted, solver=solver)
    at_best = facility_totals(units_tons, limits, AS_COUNTED)
    if facility.pollutants_reached(at_best):
        if about_location:  # then the best answers add nothing to what that one could do
            return about_location
        if not (about_location := _as_questions(questions_that_could_make_it_minor(facility, at_best))):
            return []
    questions.measure(FacilityEffects(facility), FALL)
    for question in candidates:
        opening = "If it is" if question.limit else "At best"
        question.outcome = _outcome(facility, question, reached, opening, FALL, solver)
    return [*about_location, *_largest_first(facility, candidates, reached)]


def _is_major_whatever_the_answers(facility: Determination) -> bool:
    certain = certain_totals(facility)
    return bool(facility.pollutants_reached(certain)) and not questions_that_could_make_it_minor(facility, certain)


def certain_totals(facility: Determination) -> Tons:
    """The totals of the units that no answer could lower."""

    def could_be_lower(unit: EmissionUnit) -> bool:
        if unit.id in facility.limited_ids:
            return True
        return any(emissions.amount_limits or emissions.assumptions_with_a_best_case for emissions in unit.by_worksheet)

    units_tons = (unit.tons for unit in facility.units if not could_be_lower(unit))
    return facility_totals(units_tons, facility.shared_limits, AS_COUNTED)


def lowest_totals(facility: Determination, pollutants: list[str]) -> Tons:
    """As `best_totals` for these pollutants, and with each limit that several units cite taken to be shared."""
    units = [_ask_what_could_lower(_Questions(), facility, unit, pollutants) for unit in facility.units]
    limits = [*facility.shared_limits, *(limit for limit, _ in same_limit_on_several(facility.units))]
    solver = facility.new_solver()
    units_tons = tons_by_unit(units, limits, AS_COUNTED, fugitives=facility.fugitives_as_counted, solver=solver)
    return facility_totals(units_tons, limits, AS_COUNTED)


def _at_best(unit: EmissionUnit, facility: Determination) -> EmissionUnit:
    by_worksheet = [
        replace(emissions, counted=best_case(emissions, emissions.assumptions_with_a_best_case, facility.tables))
        for emissions in unit.by_worksheet
    ]
    return replace(unit, by_worksheet=by_worksheet)


def _ask_what_could_lower(
    questions: _Questions, facility: Determination, unit: EmissionUnit, reached: list[str]
) -> EmissionUnit:
    """Returns the unit as it would be counted if every answer were the best."""
    unit_at_best = unit
    for emissions in unit.by_worksheet:
        assumptions = emissions.assumptions_with_a_best_case
        counted = with_fugitive_rule(emissions.counted, facility.fugitives_as_counted).tons
        if not assumptions or not any(counted.get(pollutant) for pollutant in reached):
            continue
        all_at_best = best_case(emissions, assumptions, facility.tables)
        unit_at_best = unit_at_best.replacing(emissions, replace(emissions, counted=all_at_best))
        for assumption in assumptions:
            at_best = all_at_best if len(assumptions) == 1 else best_case(emissions, [assumption], facility.tables)
            if any(pollutant in reached for pollutant in increases(at_best.tons, emissions.tons)):
                questions.ask_to_measure(assumption, unit, emissions, at_best)
    return unit_at_best


def _ask_whether_limits_are_shared(
    facility: Determination, reached: list[str], solver: Solver
) -> Iterator[OpenQuestion]:
    """Until someone says that a limit is shared, each unit that cites it is counted at the whole amount."""
    for limit, worksheets in same_limit_on_several(facility.units):
        if solver.is_spent:
            return
        if_shared = Trial(facility.counted_baseline, limit.unit_ids, solver).totals({}, [limit])
        at_stake = increases(if_shared, facility.totals)
        if any(pollutant in reached for pollutant in at_stake):
            message = f"Each is allowed the whole {limit.in_words} of permit condition “{limit.condition}”."
            question = "Is that one limit for all of them together?"
            assumption = Assumption("limit-for-each", message, question, fact=ONE_LIMIT)
            yield OpenQuestion(assumption, list(worksheets), at_stake, limit=limit)


# Both verdicts


def _largest_first(
    facility: Determination, questions: Iterable[OpenQuestion], pollutants: list[str]
) -> list[OpenQuestion]:
    def order(question: OpenQuestion) -> tuple[Decimal, list[str]]:
        fractions = (_fraction_at_stake(facility, question, pollutant) for pollutant in pollutants)
        return -max(fractions, default=Decimal(0)), sorted(question.unit_ids)

    return sorted(questions, key=order)


def _fraction_at_stake(facility: Determination, question: OpenQuestion, pollutant: str) -> Decimal:
    """The tons at stake, as a fraction of the pollutant's threshold."""
    return question.tons_at_stake.get(pollutant, Decimal(0)) / (facility.threshold_of(pollutant) or 1)


def _outcome(
    facility: Determination, question: OpenQuestion, pollutants: list[str], opening: str, direction: int, solver: Solver
) -> str:
    """What the answer could do to the pollutant that it moves most."""
    sentences = []
    other_caps = [limit for limit in facility.shared_limits if not any_caps_a_hap([limit])]
    if moved := [pollutant for pollutant in pollutants if pollutant in question.tons_at_stake]:
        pollutant = max(moved, key=lambda key: _fraction_at_stake(facility, question, key))
        uncapped = (
            facility.totals_before_facility_caps.get(pollutant, 0) + direction * question.tons_at_stake[pollutant]
        )
        tons, name = {pollutant: max(Decimal(0), uncapped)}, pollutant_in_a_sentence(pollutant)
        if pollutant == UNSPECIFIED_HAP and direction == RISE:  # then it is more of the largest HAP
            tons, name = {pollutant: facility.worst_totals[pollutant]}, "one HAP"
        shown = facility.show(pollutant, within_facility_caps(tons, other_caps))
        sentences.append(f"{opening}, {name} would be {shown} tons a year.")
    worksheets = [(unit, emissions) for unit, emissions in question.asked_of if emissions]
    sentences.append(break_even_sentence(facility, question.assumption, worksheets, solver))
    return " ".join(sentences).strip()
