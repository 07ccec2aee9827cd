"""The facilities that wait for an engineer, each with the verdict that it certified. No emissions are calculated."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Count, Max, Min, Q

from worksheets.major_source.summary import FacilityFacts, build_summary
from worksheets.models import CopyOfRecord, State, Submission, User
from worksheets.services.companies import locations
from worksheets.services.core import access
from worksheets.services.facility import snapshot, staleness


@dataclass(frozen=True)
class WaitingFacility:
    """The counts are of its records that wait for a decision."""

    oldest: Submission
    newest: Submission  # it has the company's and the facility's latest names
    count: int
    flagged: int
    disputed: int
    mine: int
    certified: Submission | None  # the newest certified summary that stands
    is_out_of_date: bool

    @property
    def has_only_a_stale_summary(self) -> bool:
        return self.is_out_of_date and self.count == 1 and self.oldest == self.certified


def waiting_longest(user: User, most: int) -> list[WaitingFacility]:
    """At all of the user's agencies, with the facility that has waited longest first."""
    waiting = Submission.objects.filter(agency__in=access.agencies(user), state=State.SUBMITTED)
    groups = waiting.values("facility").annotate(
        first=Min("pk"),
        last=Max("pk"),
        count=Count("pk"),
        flagged=Count("pk", filter=Q(flags__gt=0)),
        in_dispute=Count("pk", filter=Q(disputed=True)),
        mine=Count("pk", filter=Q(assignee=user)),
    )
    rows = list(groups.order_by("first")[:most])
    ends = Submission.objects.in_bulk([row[end] for row in rows for end in ("first", "last")])
    certified = _standing_summaries([row["facility"] for row in rows])
    out_of_date = _facilities_out_of_date(list(certified.values()))
    return [
        WaitingFacility(
            oldest=ends[row["first"]],
            newest=ends[row["last"]],
            count=row["count"],
            flagged=row["flagged"],
            disputed=row["in_dispute"],
            mine=row["mine"],
            certified=certified.get(row["facility"]),
            is_out_of_date=row["facility"] in out_of_date,
        )
        for row in rows
    ]


def _standing_summaries(facility_ids: Sequence[int]) -> dict[int, Submission]:
    """Each facility's newest, by the facility's id, with its content loaded."""
    standing = Submission.objects.filter(
        facility__in=facility_ids, worksheet=None, state__in=Submission.STANDING, disputed=False
    )
    newest = {summary.facility_id: summary for summary in standing.select_related("agency").order_by("pk")}
    copies = CopyOfRecord.objects.filter(submission__in=newest.values(), stage=CopyOfRecord.Stage.SIGNED)
    for facility_id, data in copies.values_list("submission__facility", "data"):
        newest[facility_id].__dict__["content"] = json.loads(data)
    return newest


def _facilities_out_of_date(summaries: Sequence[Submission]) -> set[int]:
    """The ids of the facilities whose summary is contradicted by later records, or has other thresholds now."""
    records = _records_in_doubt(summaries)
    return {
        summary.facility_id
        for summary in summaries
        if staleness.reasons_out_of_date(summary, records[summary.facility_id]) or _has_other_thresholds(summary)
    }


def _records_in_doubt(summaries: Sequence[Submission]) -> dict[int, list[Submission]]:
    """By facility: its summary, each record that came later or has fallen, and the other revisions of those.

    No other record can put a summary out of date, and a large facility has thousands of them.
    """
    in_doubt = Q(disputed=True) | ~Q(state__in=Submission.STANDING)
    for summary in summaries:
        in_doubt |= Q(facility=summary.facility_id, pk__gte=summary.pk)
    records = Submission.objects.filter(facility__in=[summary.facility_id for summary in summaries])
    is_another_revision = Q(worksheet__in=records.filter(in_doubt).values("worksheet"))
    by_facility = defaultdict(list)
    for record in records.filter(in_doubt | is_another_revision).order_by("pk"):
        by_facility[record.facility_id].append(record)
    return by_facility


def _has_other_thresholds(certified: Submission) -> bool:
    """A summary with no units is enough to say which thresholds apply today."""
    taken = certified.content["frame"]
    location = locations.with_agency_thresholds(certified.agency, snapshot.location_in(taken))
    return bool(snapshot.threshold_changes(taken, build_summary([], FacilityFacts(taken["area"], location), {})))
