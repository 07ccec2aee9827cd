"""A facility's summary as plain data: what is shown to the signer, printed, attached to the PDF and frozen."""

from typing import Any

from worksheets.calc.numbers import plain
from worksheets.calc.tons import ALL_HAP
from worksheets.catalog.form import SUMMARY
from worksheets.documents import facility_report
from worksheets.documents.content import FORMAT, Content
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.summary import Summary
from worksheets.major_source.wording import check_label
from worksheets.models import Facility
from worksheets.requirements import report
from worksheets.services.drafts import filling
from worksheets.services.facility import rule_answers, snapshot
from worksheets.services.facility.stored_units import AboutToSign

_STATEMENT = (
    "This summary lists every emission unit at the facility, and each is counted or is left out for the reason given. "
    "The permit limits that it names are in force."
)
_OF_PROPOSALS = " Those that it calls proposed are asked for, and are not in force or counted."
_COLUMNS = (*facility_report.COLUMNS, ALL_HAP)


def summary_content(facility: Facility, summary: Summary, about_to_sign: AboutToSign | None = None) -> Content:
    """Everything but the signature and the record number."""
    taken = snapshot.take_snapshot(facility, summary, about_to_sign)
    requirements = rule_answers.requirements_of(facility, summary)
    result = report.result_of(requirements)
    result["permitting_agency"] = result.pop("agency")  # in a record, "agency" is the one that it is sent to
    if not summary.proposals:
        del result["verdict_if_granted"]
    # An agency writes one statement, for worksheets. This changes its subject, and decides nothing.
    agencys_statement = facility.agency.certification.replace("this worksheet", "this summary")
    for claim in result["claims"]:
        del claim["standing"]  # which changes as the agency works, and is no part of what is certified
    return {
        "format": FORMAT,
        "worksheet": SUMMARY.id,
        "title": SUMMARY.title,
        "agency": filling.agency_heading_for(facility),
        "company": facility.company.name,
        "facility": {"name": facility.name, "address": facility.address},
        "attachments": [],
        "certification": f"{_STATEMENT}{_OF_PROPOSALS if summary.proposals else ''} {agencys_statement}",
        **result,
        "units": [_unit(summary, each, unit) for each, unit in zip(summary.units, taken["units"], strict=True)],
        "rule_answers": vars(requirements.answered),
        "shown": {**_shown(summary), "requirements": report.as_shown(requirements)},
        "frame": taken,
    }


def _unit(summary: Summary, unit: EmissionUnit, in_snapshot: snapshot.Snapshot) -> dict[str, Any]:
    return {
        "id": unit.id,
        "name": unit.name,
        "count": unit.count,
        "records": [worksheet["record"] for worksheet in in_snapshot["worksheets"]],
        "tons_per_yr": {key: plain(unit.tons[key]) for key in _COLUMNS if key in unit.tons},
        "shown": [summary.show(key, unit.tons) for key in _COLUMNS],
    }


def _shown(summary: Summary) -> dict[str, Any]:
    """The words and figures as they are printed, so that a later release shows the record as it was signed."""
    cases = zip(summary.checks, summary.worst_checks, summary.check(summary.unrestricted_totals), strict=True)
    return {
        "headline": summary.headline,
        "to_correct": facility_report.to_correct(summary),
        "turns": [f"{question.units}: {question.message}" for question in summary.open_questions],
        "tests": [
            [check_label(check), check.shown, worst.shown, unrestricted.shown, plain(check.threshold.limit)]
            for check, worst, unrestricted in cases
        ],
        "claims": [
            {
                "units": effect.units,
                "message": effect.claim.message,
                "basis": effect.claim.basis,
                "effect": effect.effect_in_words,
                "heading": effect.claim.heading,
                "is_its_own": effect.worksheet_id is None,  # no worksheet carries it
            }
            for effect in summary.claims
        ],
        "left_out": [[each.id, each.name, reason] for each, reason in facility_report.left_out(summary)],
        "columns": list(_COLUMNS),
        "totals": [summary.show(key, summary.totals) for key in _COLUMNS],
        **({"request": summary.request.shown} if summary.request else {}),
    }
