"""The permits and federal rules that reach a whole facility. Units that are alike are worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from worksheets import processor_time
from worksheets.catalog.operations import Operation
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.hap_status import haps_reached
from worksheets.major_source.summary import Summary
from worksheets.requirements import equipment, exemptions
from worksheets.requirements.agencies import Jurisdiction, jurisdiction_of
from worksheets.requirements.exemptions import PermitNeed
from worksheets.requirements.facts import Answered, Answers, Facts
from worksheets.requirements.federal import NO, Finding, findings_for
from worksheets.requirements.questions import QUESTIONS, SITE_QUESTIONS
from worksheets.requirements.rule_data import Rule


@dataclass
class AlikeUnits:
    """Units that do the same at the same size, and of which the same has been said."""

    operations: tuple[Operation, ...]
    answers: Answers
    findings: tuple[Finding, ...]
    units: list[EmissionUnit] = field(default_factory=list)

    @cached_property
    def unit_ids(self) -> frozenset[str]:
        """Do not read this until every unit has been added."""
        return frozenset(unit.id for unit in self.units)

    @cached_property
    def questions(self) -> list[str]:
        """The keys of those that could settle one of its rules and can be answered beside them."""
        asked = {key for finding in self.findings for key in finding.questions}
        return [key for key in QUESTIONS if key in asked]


@dataclass
class Requirements:
    """Nothing is worked out until it is asked for."""

    summary: Summary
    answered: Answered = field(default_factory=Answered)
    territory: Sequence[str] = ()  # of the agency that the facility has chosen

    @cached_property
    def jurisdiction(self) -> Jurisdiction:
        return jurisdiction_of(self.summary.location, self.territory)

    @property
    def is_major_for_haps(self) -> bool | None:
        return self.summary.is_major_for_haps

    @cached_property
    def groups(self) -> list[AlikeUnits]:
        groups: dict[object, AlikeUnits] = {}
        for unit, operations in self._operations:
            answers = self.answered.units.get(unit.id, {})
            alike = (operations, frozenset(answers.items()))
            if alike not in groups:
                processor_time.check()
                groups[alike] = AlikeUnits(operations, answers, findings_for(operations, self._facts(answers)))
            groups[alike].units.append(unit)
        return list(groups.values())

    @cached_property
    def site_questions(self) -> list[str]:
        asked = {key for group in self.groups for key in group.questions}
        return [key for key in SITE_QUESTIONS if key in asked]

    @cached_property
    def permit_needs(self) -> dict[PermitNeed, list[EmissionUnit]]:
        """Empty unless we hold the agency's exemptions."""
        needs: dict[PermitNeed, list[EmissionUnit]] = {}
        for group in self.groups if self.jurisdiction.exemptions else ():
            need = exemptions.permit_need(self.jurisdiction.exemptions, group.operations)
            needs.setdefault(need, []).extend(group.units)
        return dict(sorted(needs.items(), key=lambda item: list(exemptions.OUTCOMES).index(item[0].outcome)))

    @cached_property
    def spared_if_minor_for_haps(self) -> tuple[list[Rule], list[Rule]]:
        """The rules that could reach it only as a major source of HAPs, and those that could only as a minor one.

        Both are empty for a facility that would be minor for HAPs even without its controls and limits.
        """
        summary = self.summary
        if self.is_major_for_haps is False and not haps_reached(summary, summary.unrestricted_totals):
            return [], []
        spared: dict[Rule, None] = {}
        instead: dict[Rule, None] = {}
        for group in self.groups:
            as_major, as_minor = (self._findings_if(group, is_major) for is_major in (True, False))
            for major, minor in zip(as_major, as_minor, strict=True):
                if major.applies != NO and minor.applies == NO:
                    spared[major.rule] = None
                elif major.applies == NO and minor.applies != NO:
                    instead[minor.rule] = None
        return list(spared), list(instead)

    def _findings_if(self, group: AlikeUnits, is_major: bool) -> list[Finding]:
        """Only the rules on HAPs, since no other turns on it."""
        if is_major == self.is_major_for_haps:
            return [finding for finding in group.findings if not finding.rule.is_nsps]
        processor_time.check()
        facts = replace(self._facts(group.answers), is_major_for_haps=is_major)
        return list(findings_for(group.operations, facts, on_haps_only=True))

    def _facts(self, answers: Answers) -> Facts:
        return replace(self._site_facts, answers={**self.answered.site, **answers}) if answers else self._site_facts

    @cached_property
    def _site_facts(self) -> Facts:
        counted = ((unit.count, operations) for unit, operations in self._operations)
        is_complete = self.summary.equipment_is_complete and self.summary.is_bounded
        capacity = equipment.crushing_capacity(counted, is_complete=is_complete)
        return Facts(self.answered.site, self.is_major_for_haps, capacity)

    @cached_property
    def _operations(self) -> list[tuple[EmissionUnit, tuple[Operation, ...]]]:
        return equipment.operations_by_unit(self.summary)
