"""What the people at a facility should do next, in order."""

from collections.abc import Iterator
from dataclasses import dataclass

from worksheets.major_source.verdict import INCOMPLETE, MAJOR, MINOR
from worksheets.requirements.federal import DEPENDS, YES
from worksheets.requirements.rule_data import Rule, federal_data
from worksheets.requirements.screening import Requirements
from worksheets.text import listed

ASK_AGENCY = "ask-agency"
_STATE_PERMITS = (
    "That does not mean that it needs no permit. State and local agencies require their own at far lower levels, and "
    "before equipment is installed."
)


@dataclass(frozen=True)
class NextStep:
    code: str
    title: str
    message: str


def next_steps(requirements: Requirements) -> list[NextStep]:
    return [
        permit_step(requirements),
        _agency_step(requirements),
        *_hap_step(requirements),
        *_rules_step(requirements),
    ]


def permit_step(requirements: Requirements) -> NextStep:
    """What the verdict means. This is always the first step, and no rule is tried to find it."""
    summary, title_v = requirements.summary, federal_data()["title_v"]
    agency = requirements.jurisdiction.name
    of_the_agency = f"the {agency}" if agency else "your agency"
    deadline = (
        f"The application is due within {title_v['months_to_apply']} months of becoming a major source, or sooner if "
        f"the agency says so ({title_v['citation']})."
    )
    if summary.verdict == MAJOR:
        message = (
            "A major source needs a Title V operating permit, unless a permit first limits it to below the "
            f"thresholds. {deadline} If it has been this large for longer and has no such permit, call "
            f"{of_the_agency} now."
        )
        if summary.is_probably_major:
            message = f"First answer what the verdict still asks, because that could change it. {message}"
        if summary.if_granted and summary.if_granted.verdict == MINOR:
            request = f"Send {of_the_agency} the conditions that you propose, and ask for a permit that has them."
            message = f"{request} Until it is issued, the plant is still major. {message}"
            return NextStep("title-v", "Apply for the permit that would keep you minor", message)
        return NextStep("title-v", "Apply for a Title V permit, or for limits that keep you minor", message)
    if summary.verdict == INCOMPLETE:
        message = (
            "We cannot yet say whether it needs a Title V operating permit, so answer what the verdict still asks. "
            f"If it proves major, it does. {deadline} Even a minor source may need a permit from {of_the_agency}, "
            "before equipment is installed."
        )
        return NextStep("settle-verdict", "Find out whether you need a Title V permit", message)
    if summary.is_synthetic or summary.reached_if_unrestricted_at_worst:
        needs = "needs no Title V operating permit" if summary.is_synthetic else "may be free of a Title V permit"
        message = (
            f"It {needs} only as long as it keeps to its permit's conditions, and keeps the records that show it. "
            f"Ask {of_the_agency} before you add or change equipment, because that may need a permit first."
        )
        return NextStep("keep-conditions", "Keep to your permit's conditions", message)
    message = (
        f"At this size it needs no Title V operating permit. {_STATE_PERMITS} Ask {of_the_agency} now about what is "
        "already there, and again before you add anything. A few kinds of source, such as incinerators, need a Title V "
        "permit at any size."
    )
    return NextStep("state-permit", "Ask whether you need a state or local permit", message)


def _agency_step(requirements: Requirements) -> NextStep:
    jurisdiction = requirements.jurisdiction
    links = listed([f"{link['name']} <{link['url']}>" for link in jurisdiction.links], "or")
    message = f"Ask about air permits at the {links}. {jurisdiction.note}" if links else jurisdiction.note
    return NextStep(ASK_AGENCY, "Whom to ask", message.strip())


def _hap_step(requirements: Requirements) -> Iterator[NextStep]:
    spared, instead = requirements.spared_if_minor_for_haps
    if not spared:
        return
    names = _names(spared)
    message = {
        True: f"A permit that kept the site minor for hazardous air pollutants (HAPs) would spare it {names}.",
        None: "It is still open whether the site is major for hazardous air pollutants (HAPs). Staying minor for "
        f"them would spare it {names}.",
        False: "Its controls and permit limits keep the site minor for hazardous air pollutants (HAPs), which spares "
        f"it {names}.",
    }[requirements.is_major_for_haps]
    if instead and requirements.is_major_for_haps is not False:
        message += f" It could then come under {_names(instead)}."
    yield NextStep("minor-for-haps", "Staying minor for HAPs means fewer rules", message)


def _rules_step(requirements: Requirements) -> Iterator[NextStep]:
    findings = [finding for group in requirements.groups for finding in group.findings]
    applying = list(dict.fromkeys(finding.rule for finding in findings if finding.applies == YES))
    in_doubt = list(dict.fromkeys(finding.rule for finding in findings if finding.applies == DEPENDS))
    if applying:
        message = f"With or without a permit, its equipment must meet {_names(applying)}."
        yield NextStep("federal-rules", "Meet the federal rules for your equipment", message)
    if in_doubt:
        message = f"For some of its equipment we cannot yet tell about {_names(in_doubt)}. Each says what it turns on."
        yield NextStep("open-rules", "Settle the rules that are still open", message)


def _names(rules: list[Rule]) -> str:
    return listed([f"{rule.name} ({rule.title[0].lower()}{rule.title[1:]})" for rule in rules])
