"""Whether a certified summary is out of date, because records have been signed, sent back or disputed since."""

from collections.abc import Iterator, Sequence

from worksheets.models import State, Submission
from worksheets.text import listed

_MOST_NAMED = 10


def records_named_by(certified: Submission) -> set[str]:
    """The references of the records that a certified summary says count."""
    worksheets = (worksheet for unit in certified.content["frame"]["units"] for worksheet in unit["worksheets"])
    return {worksheet["record"] for worksheet in worksheets if worksheet["record"]}


def unapproved_records(certified: Submission) -> list[Submission]:
    """The records that a certified summary counts and that have no sound approval now, oldest first."""
    references = records_named_by(certified)
    records = Submission.objects.filter(facility=certified.facility_id).exclude(state=State.APPROVED, disputed=False)
    return [record for record in records.order_by("pk") if record.reference in references]


def reasons_out_of_date(certified: Submission, submissions: Sequence[Submission] = ()) -> list[str]:
    """Each way in which later records contradict it.

    Pass its facility's submissions, oldest first, if you have them.
    """
    submissions = submissions or list(Submission.objects.filter(facility=certified.facility_id).order_by("pk"))
    references = records_named_by(certified)
    named = [record for record in submissions if record.reference in references]
    later = _latest_since(certified, submissions, {record.worksheet_id for record in named})
    return [*why_they_fell(named), *_later_records(later)]


def why_they_fell(records: Sequence[Submission]) -> Iterator[str]:
    """A sentence for each of these records that is disputed or no longer stands."""
    for record in records:
        if record.disputed:
            yield f"The signature on {record} is disputed."
        elif record.state not in Submission.STANDING:
            subject = f"The summary {record}" if record.is_summary else f"{record}, for {record.unit},"
            yield f"{subject} has been {record.state}."


def _later_records(later: list[Submission]) -> Iterator[str]:
    signed_since = []
    for record in later:
        stands = record.state in Submission.STANDING
        if record.is_summary:
            yield f"A later summary, {record}, has been {'certified' if stands else record.state}."
        elif stands:
            signed_since.append(record)
        else:
            yield f"{record}, for {record.unit}, was signed since and has been {record.state}."
    if signed_since:
        yield f"Signed since: {references_in_words(signed_since)}."


def references_in_words(records: Sequence[Submission]) -> str:
    references = [record.reference for record in records]
    if len(references) > _MOST_NAMED:
        references[_MOST_NAMED:] = ["others"]
    return listed(references)


def _latest_since(certified: Submission, submissions: Sequence[Submission], named: set[int | None]) -> list[Submission]:
    """The last record of each worksheet, and the last summary, among those signed after the certified summary.

    One that the agency sent back still shows that the facility has changed. A company can take back an amendment or a
    later summary. But withdrawing a new unit's record does not make the unit go away, so that record stays here.
    """

    def is_taken_back(record: Submission) -> bool:
        if record.is_summary:
            return record.state == State.WITHDRAWN or (record.disputed and record.state in Submission.STANDING)
        return record.state == State.WITHDRAWN and record.worksheet_id in named

    since = (record for record in submissions if record.pk > certified.pk and not is_taken_back(record))
    return list({record.worksheet_id: record for record in since}.values())
