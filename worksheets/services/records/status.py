"""A submission as it stands now, as plain data. It holds only what the record's page shows to all who can open it."""

import json
from typing import Any

from django.db.models import QuerySet

from worksheets.calc.numbers import plain
from worksheets.documents.content import Content
from worksheets.models import CopyOfRecord, Submission
from worksheets.services.records.stated_tons import stated_tons

Status = dict[str, Any]


def statuses_of(rows: QuerySet[Submission]) -> list[Status]:
    """Call this inside `snapshot()`, so that a state and its permit number are of one moment."""
    submissions = list(rows.select_related("dispute").prefetch_related("corrections"))
    signed = CopyOfRecord.objects.filter(submission__in=submissions, stage=CopyOfRecord.Stage.SIGNED)
    figures = {pk: _figures(json.loads(data)) for pk, data in signed.values_list("submission", "data").iterator(20)}
    return [{**_review_status(submission), **figures.get(submission.pk, {})} for submission in submissions]


def _review_status(submission: Submission) -> Status:
    terms = submission.terms
    decision = getattr(submission, "decision", None)
    dispute = getattr(submission, "dispute", None)
    return {
        "reference": submission.reference,
        "revision": submission.number,
        "is_summary": submission.is_summary,
        "state": submission.state,
        "disputed": submission.disputed,
        "dispute_reason": dispute.reason if dispute else None,
        "permit_number": (terms and terms.permit_number) or None,
        "notations": (terms and terms.notations) or None,
        "reason": (terms and terms.reason) or None,
        "agency": submission.agency_id,
        "company": submission.company_name,
        "company_id": submission.facility.company_id,
        "facility": submission.facility_name,
        "facility_id": submission.facility_id,
        "unit": None if submission.is_summary else submission.unit,
        "form": submission.form_id,
        "signed_at": submission.signed_at,
        "decided_at": decision.at if decision else None,
        "changed_at": submission.changed_at,
    }


def _figures(content: Content) -> Status:
    emissions = {pollutant: plain(tons) for pollutant, tons in stated_tons(content).items()}
    if "equipment" not in content:
        return {"emissions": emissions, "verdict": content["verdict"]}
    unit = content["equipment"]
    return {"emissions": emissions, "unit_id": unit["unit_id"], "count": int(unit["count"])}
