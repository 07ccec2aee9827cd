"""A facility's requirements as plain data: the JSON of its result, and what pages and papers show."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from worksheets.major_source.emission_units import EmissionUnit
from worksheets.requirements.agencies import directory
from worksheets.requirements.dates import day_in_words
from worksheets.requirements.exemptions import OUTCOMES, exemption_data
from worksheets.requirements.federal import DEPENDS, NO, YES, Finding
from worksheets.requirements.next_steps import ASK_AGENCY, next_steps
from worksheets.requirements.rule_data import Rule, federal_data, rules
from worksheets.requirements.screening import Requirements
from worksheets.text import first_few, listed

_ANSWERS = {YES: "Applies", DEPENDS: "May apply", NO: "Does not apply"}
_REASONS_ON_PAPER = 8  # for one rule and one answer; the units with any other reason are named together


def result_of(requirements: Requirements) -> dict[str, Any]:
    """The summary's JSON, with the agency, the rules and the next steps."""
    result = requirements.summary.to_json()
    by_unit: dict[str, list[dict[str, Any]]] = {}
    for group in requirements.groups:
        findings = [finding.to_json() for finding in group.findings]
        by_unit |= dict.fromkeys((unit.id for unit in group.units), findings)
    return {
        **result,
        "warnings": [*result["warnings"], *_nsps_warnings(requirements)],
        "agency": requirements.jurisdiction.to_json(),
        "major_for_haps": requirements.is_major_for_haps,
        "rules_as_of": federal_data()["as_of"],
        "rules": [{"unit": unit.id, **rule} for unit in requirements.summary.units for rule in by_unit[unit.id]],
        "next_steps": [vars(step) for step in next_steps(requirements)],
        "permit_needs": [
            {"unit": unit.id, **vars(need)} for need, units in requirements.permit_needs.items() for unit in units
        ],
    }


def _nsps_warnings(requirements: Requirements) -> Iterator[dict[str, str]]:
    """The warnings that programs had of the two rules for boilers before there was a list of rules."""
    for rule_id in ("60-Dc", "60-Db"):
        for applies in (YES, DEPENDS):
            reached = {
                unit.id: finding.rule
                for group in requirements.groups
                for finding in group.findings
                if (finding.rule.id, finding.applies) == (rule_id, applies)
                for unit in group.units
            }
            if unit_ids := [unit.id for unit in requirements.summary.units if unit.id in reached]:
                rule = reached[unit_ids[0]]
                outcome = f"{rule.name} ({rule.citation}) {_ANSWERS[applies].lower()}. {rule.covers}"
                yield {"code": "nsps", "message": f"{listed(first_few(unit_ids))}: {outcome}"}


def as_shown(requirements: Requirements) -> dict[str, Any]:
    """Words only, so that a certified summary can hold them and a later release show them as they were signed."""
    first, *later = (vars(step) for step in next_steps(requirements) if step.code != ASK_AGENCY)
    jurisdiction = requirements.jurisdiction
    unscreened = [unit for group in requirements.groups if not group.findings for unit in group.units]
    return {
        "permit": first,
        "later_steps": later,
        "agencies": jurisdiction.links,
        "agency_note": jurisdiction.note,
        "agency_source": f"Our list of agencies is from {directory()['as_of']}. {directory()['lacking']}",
        "exemptions": _exemptions(requirements),
        "units": _units(requirements),
        "by_rule": _by_rule(requirements),
        "unscreened": unit_ids_in_words(unscreened),
        "rules_source": (
            f"We read these rules in unofficial copies of 40 CFR as of "
            f"{day_in_words(date.fromisoformat(federal_data()['as_of']))}. This is screening, and these are not all "
            "the rules there are. We take each unit to stay in one place, unless its description says otherwise."
        ),
    }


def unit_ids_in_words(units: Sequence[EmissionUnit]) -> str:
    return listed(first_few([unit.id for unit in units]))


def units_in_words(units: Sequence[EmissionUnit]) -> str:
    """Their IDs, with their description if they share one."""
    names = {unit.name for unit in units}
    has_one_name = len(names) == 1 and units[0].name != units[0].id
    return unit_ids_in_words(units) + (f": {units[0].name}" if has_one_name else "")


def _exemptions(requirements: Requirements) -> dict[str, Any] | None:
    if not (agency := requirements.jurisdiction.exemptions):
        return None
    return {
        "in_general": f"{exemption_data()['agencies'][agency]['in_general']} {exemption_data()['caution']}",
        "needs": [
            {"units": unit_ids_in_words(units), "outcome": OUTCOMES[need.outcome], "message": need.message}
            for need, units in requirements.permit_needs.items()
        ],
    }


def _units(requirements: Requirements) -> list[dict[str, Any]]:
    """Units with the same findings stand together. Those that a rule reaches, or may reach, come first."""
    alike: dict[tuple[Finding, ...], list[EmissionUnit]] = {}
    for group in requirements.groups:
        if group.findings:
            alike.setdefault(group.findings, []).extend(group.units)
    rows = [
        {
            "name": units_in_words(units),
            "ids": [unit.id for unit in units],
            "reaching": [_finding(each) for answer in (YES, DEPENDS) for each in findings if each.applies == answer],
            "not_reaching": [_finding(each) for each in findings if each.applies == NO],
        }
        for findings, units in alike.items()
    ]
    return sorted(rows, key=lambda row: not row["reaching"])


def _finding(finding: Finding) -> dict[str, Any]:
    rule = finding.rule
    return {
        "name": rule.name,
        "title": rule.title,
        "applies": finding.applies,
        "answer": _ANSWERS[finding.applies],
        "facts": finding.facts,
        "covers": rule.covers,
        "citation": rule.citation,
        "question": finding.question,
        "duties": list(finding.duties),
    }


def _by_rule(requirements: Requirements) -> list[dict[str, Any]]:
    """The same findings for paper, where each rule and each duty is printed once."""
    by_rule: dict[Rule, dict[Finding, list[EmissionUnit]]] = {}
    for group in requirements.groups:
        for finding in group.findings:
            by_rule.setdefault(finding.rule, {}).setdefault(finding, []).extend(group.units)
    rows = [_rule_on_paper(rule, by_rule[rule]) for rule in rules().values() if rule in by_rule]
    return sorted(rows, key=lambda row: not row["duties"])


def _rule_on_paper(rule: Rule, units_with: dict[Finding, list[EmissionUnit]]) -> dict[str, Any]:
    arising = {duty for finding in units_with for duty in finding.duties}
    duties = [duty for duty in rule.duties.values() if duty in arising]

    def line(findings: list[Finding], facts: str) -> dict[str, str]:
        theirs = {duty for finding in findings for duty in finding.duties}
        return {
            "answer": _ANSWERS[findings[0].applies],
            "units": unit_ids_in_words([unit for finding in findings for unit in units_with[finding]]),
            "facts": facts,
            "duties": listed([f"({number})" for number, duty in enumerate(duties, 1) if duty in theirs]),
        }

    lines = []
    for answer in _ANSWERS:
        findings = [finding for finding in units_with if finding.applies == answer]
        lines += [line([finding], finding.facts) for finding in findings[:_REASONS_ON_PAPER]]
        if others := findings[_REASONS_ON_PAPER:]:
            lines.append(line(others, "There is no room here for each one's reason."))
    heading = {"name": rule.name, "title": rule.title, "citation": rule.citation, "covers": rule.covers}
    return {**heading, "findings": lines, "duties": duties}
