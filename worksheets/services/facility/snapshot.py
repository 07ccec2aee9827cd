"""What a certified summary fixes besides its figures, as plain data, and read back from that.

It is all that the agency needs to add the facility up again when one of its worksheets is decided or replaced.
"""

from dataclasses import fields
from decimal import Decimal
from typing import Any

from worksheets.calc.numbers import plain
from worksheets.catalog.equipment import Unit
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.emission_units import Exclusion
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.summary import Summary
from worksheets.major_source.thresholds.counties import counties
from worksheets.major_source.thresholds.location import Location, stored_location
from worksheets.models import Facility, Submission
from worksheets.services.facility import staleness

Frame = dict[str, Any]
_FIGURES = ("heat_input", "power", "sulfur_percent", "kilowatts", "sulfur_grains")


def of(facility: Facility, summary: Summary) -> Frame:
    standing = facility.submissions.filter(state__in=Submission.STANDING).exclude(worksheet=None).order_by("pk")
    records = {
        pk: (reference, part)
        for pk, reference, part in standing.values_list("worksheet", "reference", "worksheet__part")
    }

    def worksheet(filing: CountedWorksheet) -> dict[str, Any]:
        reference, part = records.get(filing.worksheet_id or 0, ("", 0))
        return {"record": None if filing.is_draft else reference, "part": part, "unit": _stored(filing.unit)}

    return {
        "units": [
            {"key": each.equipment_id, "id": each.id, "worksheets": [worksheet(share.filing) for share in each.shares]}
            for each in summary.entries
        ],
        "excluded": [
            {
                "key": each.equipment_id,
                "id": each.id,
                "name": each.name,
                "reason": each.reason,
                "is_claim": each.is_claim,
            }
            for each in summary.excluded
        ],
        "limits": [
            {
                "units": list(each.unit_ids),
                "amount": plain(each.amount),
                "unit": each.unit,
                "condition": each.condition,
                "fuel": each.fuel,
            }
            for each in summary.limits
        ],
        "area": summary.area,
        "county": facility.county,
        "stated": summary.place.stated(),
        "thresholds": {each.pollutant: plain(each.limit) for each in summary.thresholds},
        "listed_category": summary.listed_category,
        "verdict": summary.verdict,
    }


def is_current(certified: Submission, facility: Facility, summary: Summary) -> bool:
    return certified.content["frame"] == of(facility, summary) and not staleness.causes(certified)


def _stored(unit: Unit) -> dict[str, Any]:
    facts = {field.name: getattr(unit, field.name) for field in fields(unit)}
    return {
        name: plain(fact) if name in _FIGURES else fact for name, fact in facts.items() if _is_worth_storing(name, fact)
    }


def _is_worth_storing(name: str, fact: Any) -> bool:
    return name in ("name", "kind", "fuel") or fact not in (None, "", {})


def unit_in(stored: dict[str, Any]) -> Unit:
    facts: dict[str, Any] = {name: Decimal(fact) if name in _FIGURES else fact for name, fact in stored.items()}
    return Unit(**facts)


def exclusions_in(frame: Frame) -> list[Exclusion]:
    return [
        Exclusion(each["id"], each["name"], each["reason"], each["is_claim"], each["key"]) for each in frame["excluded"]
    ]


def limits_in(frame: Frame) -> list[SharedLimit]:
    return [
        SharedLimit(tuple(each["units"]), Decimal(each["amount"]), each["unit"], each["condition"], each["fuel"])
        for each in frame["limits"]
    ]


def place_in(frame: Frame) -> Location:
    return stored_location(counties().get(frame["county"]), frame["stated"])
