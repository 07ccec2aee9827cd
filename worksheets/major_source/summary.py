"""A facility's summary: its verdict, with the claims, open questions and notices that go with it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from worksheets.calc.claims import Assumption
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import plain
from worksheets.calc.result import Notice
from worksheets.calc.tons import Tons
from worksheets.major_source import hap_status, wording
from worksheets.major_source.claim_effects import ClaimEffect, facility_claims
from worksheets.major_source.counted_worksheets import DRAFT
from worksheets.major_source.emission_units import EmissionUnit, UnitOutcome
from worksheets.major_source.notices import facility_notices
from worksheets.major_source.open_questions import OpenQuestion, open_questions
from worksheets.major_source.permit_request import PermitRequest
from worksheets.major_source.proposals import Proposal
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.thresholds import explanations
from worksheets.major_source.thresholds.checks import ThresholdCheck
from worksheets.major_source.thresholds.location import Location
from worksheets.major_source.verdict import MAJOR, Determination


@dataclass(frozen=True)
class FacilityFacts:
    """All that a verdict depends on besides the units and the factor tables. The fields are as in `Determination`."""

    area: str
    location: Location
    shared_limits: Sequence[SharedLimit] = ()
    listed_category: bool | None = None
    facility_question: Assumption | None = None
    certification_status: str = DRAFT
    equipment_is_complete: bool = True
    proposals: Sequence[Proposal] = ()  # as in `Summary`


@dataclass(kw_only=True)
class Summary(Determination):
    """Pages, PDFs, workbooks and JSON all show this. Do not change one: use `dataclasses.replace` to try a change."""

    proposals: Sequence[Proposal] = ()  # conditions that are asked for; nothing but `request` reads them
    question_if_granted: Assumption | None = None  # it would be the `facility_question` once they are granted

    @cached_property
    def request(self) -> "PermitRequest[Summary] | None":
        """The proposed conditions, with what they would do. None if there are none."""
        return self.request_for(self.proposals) if self.proposals else None

    def request_for(self, proposals: Sequence[Proposal]) -> "PermitRequest[Summary]":
        question = self.facility_question or self.question_if_granted
        return PermitRequest(replace(self, proposals=(), facility_question=question), proposals)

    @property
    def if_granted(self) -> "Summary | None":
        """The summary with every proposed condition in force. None if there are none."""
        return self.request.after if self.request else None

    @property
    def is_probably_major(self) -> bool:
        """Whether it is major as counted, and would not be at the best answers to its open questions."""
        return self.verdict == MAJOR and bool(self.open_questions)

    @property
    def headline(self) -> str:
        return wording.headline(self, is_probable=self.is_probably_major)

    @cached_property
    def sentence(self) -> str:
        return wording.verdict_sentence(self, is_probable=self.is_probably_major)

    @property
    def plain_answer(self) -> str:
        return wording.plain_answer(self, is_probable=self.is_probably_major)

    @cached_property
    def drivers(self) -> list[str]:
        return wording.drivers(self)

    @cached_property
    def warning_about_hours(self) -> str:
        return wording.warning_about_hours(self)

    @property
    def nearest_threshold(self) -> str:
        return wording.nearest_threshold(self)

    @cached_property
    def signed_verdict_sentence(self) -> str:
        return wording.signed_verdict_sentence(self)

    @property
    def threshold_notes(self) -> list[str]:
        return explanations.threshold_notes(self.area, self.location)

    @property
    def stricter_county(self) -> str:
        return explanations.stricter_county_warning(self.area, self.location)

    @cached_property
    def is_major_for_haps(self) -> bool | None:
        return hap_status.is_major_for_haps(self)

    @cached_property
    def claims(self) -> list[ClaimEffect]:
        return facility_claims(self)

    @cached_property
    def open_questions(self) -> list[OpenQuestion]:
        return open_questions(self)

    @cached_property
    def notices(self) -> dict[str, list[Notice]]:
        return facility_notices(self, self.open_questions)

    @cached_property
    def largest_units_first(self) -> list[EmissionUnit]:
        """By the largest fraction of any threshold that each unit emits."""

        def largest_fraction(unit: EmissionUnit) -> Decimal:
            return max(unit.tons.get(check.substance, 0) / check.threshold.limit for check in self.checks)

        return sorted(self.units, key=largest_fraction, reverse=True)

    def to_json(self) -> dict[str, Any]:
        notices = [notice for group in self.notices.values() for notice in group]
        result = {
            "totals": _tons_to_json(self.totals),
            "unrestricted_totals": _tons_to_json(self.unrestricted_totals),
            "worst_case_totals": _tons_to_json(self.worst_totals),
            "verdict": self.verdict,
            "verdict_if_granted": self.if_granted.verdict if self.if_granted else None,
            "synthetic_minor": self.is_synthetic,
            "probably_major": self.is_probably_major,
            "over_threshold": [self._over_threshold_to_json(key) for key in self.pollutants_reached(self.totals)],
            "sentence": self.sentence,
            "area": self.area,
            "county": self.location.county.code if self.location.county else None,
            "threshold_notes": self.threshold_notes,
            "thresholds": [_check_to_json(check) for check in self.checks],
            "claims": [item for claim in self.claims for item in claim.to_json()],
            "turns_on": [item for question in self.open_questions for item in question.to_json()],
            "excluded": [{"id": exclusion.id, "reason": exclusion.reason} for exclusion in self.excluded],
            "warnings": [{"code": notice.code, "message": notice.message} for notice in notices],
        }
        if self.request:
            result["totals_if_granted"] = _tons_to_json(self.request.after.totals)
            result["proposed_conditions"] = [effect.to_json() for effect in self.request.effects]
        if self.signed:
            result["signed_verdict"] = self.signed.verdict
        return result

    def _over_threshold_to_json(self, pollutant: str) -> dict[str, Any]:
        units = wording.units_behind(self, pollutant)
        return {
            "pollutant": pollutant,
            "tons_per_yr": plain(self.totals[pollutant]),
            "units": [{"id": unit.id, "tons_per_yr": plain(unit.tons[pollutant])} for unit in units],
        }


def build_summary(
    counts: Iterable[UnitOutcome], facts: FacilityFacts, tables: Tables, signed: Summary | None = None
) -> Summary:
    """Every summary is made here, from what `count_unit` made of each unit."""
    counts = list(counts)
    return Summary(
        units=[count.unit for count in counts if count.unit],
        area=facts.area,
        tables=tables,
        shared_limits=facts.shared_limits,
        excluded=[exclusion for count in counts for exclusion in count.exclusions],
        listed_category=facts.listed_category,
        signed=signed,
        location=facts.location,
        facility_question=facts.facility_question,
        certification_status=facts.certification_status,
        equipment_is_complete=facts.equipment_is_complete,
        proposals=facts.proposals,
    )


def _tons_to_json(tons: Tons) -> dict[str, str]:
    return {pollutant: plain(value) for pollutant, value in tons.items()}


def _check_to_json(check: ThresholdCheck) -> dict[str, Any]:
    return {
        "pollutant": check.threshold.pollutant,
        "substance": check.substance,
        "tons_per_yr": None if check.tons is None else plain(check.tons),
        "limit": plain(check.threshold.limit),
        "reached": check.reached,
        "citation": check.threshold.citation,
    }
