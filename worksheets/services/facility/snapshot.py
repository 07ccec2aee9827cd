"""The snapshot in a certified summary: its units, records, exclusions, limits and thresholds, as plain data.

It is all that the agency needs to add the facility up again when one of its worksheets is decided or replaced. The
summary's content holds it under the key "frame".
"""

from dataclasses import fields
from decimal import Decimal
from typing import Any

from worksheets.calc.numbers import plain
from worksheets.catalog.equipment import Unit
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.emission_units import Exclusion
from worksheets.major_source.proposals import Proposal, proposal_from_json, proposal_to_json
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.summary import Summary
from worksheets.major_source.thresholds.counties import counties
from worksheets.major_source.thresholds.location import Location, stored_location
from worksheets.models import Facility, Submission, Worksheet
from worksheets.services.facility import staleness
from worksheets.services.facility.stored_units import AboutToSign

Snapshot = dict[str, Any]
_FIGURES = ("heat_input", "power", "sulfur_percent", "kilowatts", "sulfur_grains")


def take_snapshot(facility: Facility, summary: Summary, about_to_sign: AboutToSign | None = None) -> Snapshot:
    """The drafts in `about_to_sign` are named by the record numbers that they will have."""
    standing = facility.submissions.filter(state__in=Submission.STANDING).exclude(worksheet=None).order_by("pk")
    rows = standing.values_list("worksheet", "reference", "worksheet__part")
    records = {worksheet_id: (reference, process) for worksheet_id, reference, process in rows}
    if about_to_sign:
        drafts = Worksheet.objects.filter(pk__in=list(about_to_sign)).values_list("pk", "part")
        records |= {pk: (about_to_sign[pk]["reference"], process) for pk, process in drafts}

    def worksheet_json(worksheet: CountedWorksheet) -> dict[str, Any]:
        reference, process = records.get(worksheet.worksheet_id or 0, ("", 0))
        return {
            "record": None if worksheet.is_draft else reference,
            "part": process,
            "unit": _unit_json(worksheet.unit),
        }

    return {
        "units": [
            {"key": unit.equipment_id, "id": unit.id, "worksheets": list(map(worksheet_json, unit.worksheets))}
            for unit in summary.units
        ],
        "excluded": [_exclusion_json(exclusion) for exclusion in summary.excluded],
        "limits": [_limit_json(limit) for limit in summary.shared_limits],
        "area": summary.area,
        "county": facility.county,
        "stated": summary.location.stated(),
        "thresholds": _thresholds_json(summary),
        "listed_category": summary.listed_category,
        "verdict": summary.verdict,
        **_request_json(summary),
    }


def _request_json(summary: Summary) -> dict[str, Any]:
    """Empty if nothing is proposed, so that a summary from before there were proposals is still current."""
    if summary.if_granted is None:
        return {}
    proposed = [proposal_to_json(proposal) for proposal in summary.proposals]
    return {"proposed": proposed, "verdict_if_granted": summary.if_granted.verdict}


def proposals_in(snapshot: Snapshot) -> list[Proposal]:
    return [proposal_from_json(row) for row in snapshot.get("proposed", ())]


def _thresholds_json(summary: Summary) -> dict[str, str | None]:
    return {threshold.pollutant: plain(threshold.limit) for threshold in summary.location.thresholds(summary.area)}


def threshold_changes(snapshot: Snapshot, summary: Summary) -> list[str]:
    """A sentence if the summary's thresholds are not those that were certified."""
    return [] if snapshot["thresholds"] == _thresholds_json(summary) else ["The thresholds have changed."]


def _exclusion_json(exclusion: Exclusion) -> dict[str, Any]:
    return {
        "key": exclusion.equipment_id,
        "id": exclusion.id,
        "name": exclusion.name,
        "reason": exclusion.reason,
        "is_claim": exclusion.is_claim,
    }


def _limit_json(limit: SharedLimit) -> dict[str, Any]:
    return {
        "units": list(limit.unit_ids),
        "amount": plain(limit.amount),
        "unit": limit.unit,
        "condition": limit.condition,
        "fuel": limit.fuel,
        **({"pollutant": limit.pollutant} if limit.pollutant else {}),
    }


def is_current(certified: Submission, facility: Facility, summary: Summary) -> bool:
    """Whether a certified summary still says all that this summary does."""
    return certified.content["frame"] == take_snapshot(facility, summary) and not staleness.reasons_out_of_date(
        certified
    )


def _unit_json(unit: Unit) -> dict[str, Any]:
    facts = {field.name: getattr(unit, field.name) for field in fields(unit)}
    return {
        name: plain(fact) if name in _FIGURES else fact for name, fact in facts.items() if _is_worth_storing(name, fact)
    }


def _is_worth_storing(name: str, fact: Any) -> bool:
    return name in ("name", "kind", "fuel") or (fact is not False and fact not in (None, "", {}))


def unit_in(stored: dict[str, Any]) -> Unit:
    facts: dict[str, Any] = {name: Decimal(fact) if name in _FIGURES else fact for name, fact in stored.items()}
    return Unit(**facts)


def exclusions_in(snapshot: Snapshot) -> list[Exclusion]:
    return [
        Exclusion(row["id"], row["name"], row["reason"], row["is_claim"], row["key"]) for row in snapshot["excluded"]
    ]


def limits_in(snapshot: Snapshot) -> list[SharedLimit]:
    return [
        SharedLimit(
            tuple(row["units"]),
            Decimal(row["amount"]),
            row["unit"],
            row["condition"],
            row["fuel"],
            pollutant=row.get("pollutant", ""),
        )
        for row in snapshot["limits"]
    ]


def location_in(snapshot: Snapshot) -> Location:
    return stored_location(counties().get(snapshot["county"]), snapshot["stated"])
