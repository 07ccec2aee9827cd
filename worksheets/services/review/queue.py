"""Finding submissions, in a time that does not grow with their number."""

from dataclasses import dataclass

from django.db.models import Count, Max, Min, Q, QuerySet

from worksheets.models import Agency, State, Submission, User
from worksheets.services.records.search_index import find_by_rare_word, search_words

SORTS = {
    "oldest": ("id",),
    "newest": ("-id",),
    "company": ("company_name", "id"),
    "-company": ("-company_name", "-id"),
    "form": ("form_id", "id"),
    "-form": ("-form_id", "-id"),
}
DISPUTED = "disputed"


@dataclass(frozen=True)
class Filters:
    search: str = ""
    state: str = ""
    form: str = ""
    assignee: User | None = None
    unassigned: bool = False
    sort: str = "oldest"


def find_submissions(agency: Agency, filters: Filters) -> QuerySet[Submission]:
    words = search_words(filters.search)[:8]
    rare_word_ids = find_by_rare_word(agency, words)
    # With a short list of ids, naming the agency again would tempt the planner to walk its index instead.
    matches = (
        Submission.objects.filter(agency=agency)
        if rare_word_ids is None
        else Submission.objects.filter(pk__in=rare_word_ids)
    )
    for word in words:
        matches = matches.filter(search_text__contains=f" {word}")
    if filters.state:
        matches = (
            matches.filter(disputed__in=[True]) if filters.state == DISPUTED else matches.filter(state=filters.state)
        )
    if filters.form:
        matches = matches.filter(form_id=filters.form)
    if filters.assignee or filters.unassigned:
        matches = matches.filter(assignee=filters.assignee)
    return matches.order_by(*SORTS[filters.sort]).select_related("assignee")


@dataclass(frozen=True)
class FacilityRow:
    oldest: Submission
    newest: Submission  # the row shows its company and facility names
    count: int
    flagged: int


def by_facility(agency: Agency, filters: Filters, start: int, stop: int) -> list[FacilityRow]:
    """A slice of the facilities that have a match, with the one that has waited longest first."""
    groups = find_submissions(agency, filters).order_by().values("facility")
    groups = groups.annotate(
        first=Min("pk"), last=Max("pk"), count=Count("pk"), flagged=Count("pk", filter=Q(flags__gt=0))
    )
    rows = list(groups.order_by("-last" if filters.sort == "newest" else "first")[start:stop])
    ends = Submission.objects.in_bulk([row[end] for row in rows for end in ("first", "last")])
    return [FacilityRow(ends[row["first"]], ends[row["last"]], row["count"], row["flagged"]) for row in rows]


def next_to_review(submission: Submission) -> Submission | None:
    """The next of the same facility while any waits, with its summary last. Then the agency's oldest."""
    waiting = submission.agency.submissions.filter(state=State.SUBMITTED).exclude(pk=submission.pk).order_by("pk")
    here = waiting.filter(facility=submission.facility_id)
    return here.exclude(worksheet=None).first() or here.first() or waiting.first()
