"""A facility's summary as plain data: what is shown to the signer, printed, attached to the PDF and frozen."""

from typing import Any

from worksheets.calc.numbers import plain
from worksheets.calc.tons import ALL_HAP
from worksheets.catalog.form import SUMMARY
from worksheets.documents import facility_report
from worksheets.documents.content import FORMAT, Content
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.summary import Summary, label
from worksheets.models import Facility
from worksheets.services.drafts import editing
from worksheets.services.facility import snapshot

_STATEMENT = (
    "This summary lists every emission unit at the facility, and each is counted or is left out for the reason given. "
    "The permit limits that it names are in force."
)
_COLUMNS = (*facility_report.COLUMNS, ALL_HAP)


def of(facility: Facility, summary: Summary) -> Content:
    """Less the signature and record number."""
    fixed = snapshot.of(facility, summary)
    result = summary.to_json()
    for claim in result["claims"]:
        del claim["standing"]  # which changes as the agency works, and is no part of what is certified
    return {
        "format": FORMAT,
        "worksheet": SUMMARY.id,
        "title": SUMMARY.title,
        "agency": editing.agency_of(facility),
        "company": facility.company.name,
        "facility": {"name": facility.name, "address": facility.address},
        "attachments": [],
        "certification": f"{_STATEMENT} {facility.agency.certification.replace('this worksheet', 'this summary')}",
        **result,
        "units": [_unit(summary, each, unit) for each, unit in zip(summary.entries, fixed["units"], strict=True)],
        "shown": _shown(summary),
        "frame": fixed,
    }


def _unit(summary: Summary, entry: EmissionUnit, fixed: snapshot.Frame) -> dict[str, Any]:
    return {
        "id": entry.id,
        "name": entry.name,
        "count": entry.shares[0].filing.unit.count,
        "records": [each["record"] for each in fixed["worksheets"]],
        "tons_per_yr": {key: plain(entry.tons[key]) for key in _COLUMNS if key in entry.tons},
        "shown": [summary.show(key, entry.tons) for key in _COLUMNS],
    }


def _shown(summary: Summary) -> dict[str, Any]:
    """The words and figures as they are printed, so that a later release shows the record as it was signed."""
    cases = zip(summary.tests, summary.worst_tests, summary.tests_of(summary.unrestricted_totals), strict=True)
    return {
        "headline": summary.headline,
        "to_correct": facility_report.to_correct(summary),
        "turns": [f"{turn.units}: {turn.message}" for turn in summary.turns_on],
        "tests": [
            [label(test), test.shown, worst.shown, unrestricted.shown, plain(test.threshold.limit)]
            for test, worst, unrestricted in cases
        ],
        "claims": [
            {
                "units": ground.units,
                "message": ground.claim.message,
                "basis": ground.claim.basis,
                "effect": ground.effect_in_words,
                "heading": ground.claim.heading,
                "is_its_own": ground.worksheet_id is None,  # no worksheet carries it
            }
            for ground in summary.claims
        ],
        "left_out": [[each.id, each.name, reason] for each, reason in facility_report.left_out(summary)],
        "columns": list(_COLUMNS),
        "totals": [summary.show(key, summary.totals) for key in _COLUMNS],
    }
