"""Finding submissions, in a time that does not grow with their number."""

import re
import unicodedata
from dataclasses import dataclass

from django.db.models import Count, Max, Min, Q, QuerySet

from worksheets.models import Agency, SearchTerm, State, Submission, User

SORTS = {
    "oldest": ("id",),
    "newest": ("-id",),
    "company": ("company_name", "id"),
    "-company": ("-company_name", "-id"),
    "form": ("form_id", "id"),
    "-form": ("-form_id", "-id"),
}
DISPUTED = "disputed"
# A word with at most this many matches is looked up. A commoner one fills a page soon enough by reading in order.
_RARE = 400


@dataclass(frozen=True)
class Filters:
    search: str = ""
    state: str = ""
    form: str = ""
    assignee: User | None = None
    unassigned: bool = False
    sort: str = "oldest"


def find(agency: Agency, filters: Filters) -> QuerySet[Submission]:
    words = _words(filters.search)[:8]
    few = _few_with(agency, words)
    # With a short list of ids, naming the agency again would tempt the planner to walk its index instead.
    found = Submission.objects.filter(agency=agency) if few is None else Submission.objects.filter(pk__in=few)
    for word in words:
        found = found.filter(search_text__contains=f" {word}")
    if filters.state:
        found = found.filter(disputed__in=[True]) if filters.state == DISPUTED else found.filter(state=filters.state)
    if filters.form:
        found = found.filter(form_id=filters.form)
    if filters.assignee or filters.unassigned:
        found = found.filter(assignee=filters.assignee)
    return found.order_by(*SORTS[filters.sort]).select_related("assignee")


@dataclass(frozen=True)
class FacilityRow:
    oldest: Submission
    newest: Submission  # whose names are shown
    count: int
    flagged: int


def by_facility(agency: Agency, filters: Filters, start: int, stop: int) -> list[FacilityRow]:
    """A slice of the facilities that have a match, with the one that has waited longest first."""
    groups = find(agency, filters).order_by().values("facility")
    groups = groups.annotate(
        first=Min("pk"), last=Max("pk"), count=Count("pk"), flagged=Count("pk", filter=Q(flags__gt=0))
    )
    rows = list(groups.order_by("-last" if filters.sort == "newest" else "first")[start:stop])
    ends = Submission.objects.in_bulk([row[end] for row in rows for end in ("first", "last")])
    return [FacilityRow(ends[row["first"]], ends[row["last"]], row["count"], row["flagged"]) for row in rows]


def next_after(submission: Submission) -> Submission | None:
    """Its facility's, while any of those waits. The summary comes last, since it rests on the others."""
    waiting = submission.agency.submissions.filter(state=State.SUBMITTED).exclude(pk=submission.pk).order_by("pk")
    here = waiting.filter(facility=submission.facility_id)
    return here.exclude(worksheet=None).first() or here.first() or waiting.first()


def index(submission: Submission, *texts: str) -> None:
    """Make a submission findable by the beginnings of these words too."""
    SearchTerm.objects.bulk_create(add_terms(submission, *texts))
    submission.save(update_fields=["search_text"])


def add_terms(submission: Submission, *texts: str) -> list[SearchTerm]:
    new = [word for word in _words(" ".join(texts)) if word not in submission.search_text.split()]
    submission.search_text += "".join(f" {word}" for word in new)
    return [SearchTerm(agency_id=submission.agency_id, term=_term(word), submission=submission) for word in new]


def _few_with(agency: Agency, words: list[str]) -> list[int] | None:
    for word in sorted(words, key=len, reverse=True):
        terms = SearchTerm.objects.filter(agency=agency, term__gte=_term(word), term__lt=_term(word) + "g")
        ids = list(terms.order_by("term").values_list("submission_id", flat=True)[: _RARE + 1])
        if len(ids) <= _RARE:
            return ids
    return None


def _words(text: str) -> list[str]:
    """Without case or accents, so that “cafe” finds “Café”."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return list(dict.fromkeys(re.findall(r"[^\W_]+", letters)))


def _term(word: str) -> str:
    """In hexadecimal, a prefix is a range that every database and collation sorts alike."""
    return word.encode().hex()[:38]
