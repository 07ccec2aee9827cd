"""What has been signed, sent back or disputed since a summary was certified. Its company and its agency both ask."""

from collections.abc import Sequence

from worksheets.models import State, Submission
from worksheets.text import listed

_MOST_NAMED = 10


def named_by(certified: Submission) -> set[str]:
    """The references of the records that it says count."""
    named = (each["record"] for unit in certified.content["frame"]["units"] for each in unit["worksheets"])
    return set(filter(None, named))


def causes(certified: Submission, submissions: Sequence[Submission] = ()) -> list[str]:
    """Each way in which the records contradict it. `submissions` are its facility's, oldest first, if already read."""
    submissions = submissions or list(Submission.objects.filter(facility=certified.facility_id).order_by("pk"))
    references, found = named_by(certified), []
    named = [each for each in submissions if each.reference in references]
    for each in named:
        if each.disputed:
            found.append(f"The signature on {each} is disputed.")
        elif each.state not in Submission.STANDING:
            found.append(f"{each}, for {each.unit}, has been {each.state}.")
    later = _latest_since(certified, submissions, {each.worksheet_id for each in named})
    for each in later:
        if each.is_summary:
            what_became = "certified" if each.state in Submission.STANDING else each.state
            found.append(f"A later summary, {each}, has been {what_became}.")
        elif each.state not in Submission.STANDING:
            found.append(f"{each}, for {each.unit}, was signed since and has been {each.state}.")
    if newer := [each.reference for each in later if not each.is_summary and each.state in Submission.STANDING]:
        found.append(f"Signed since: {listed(newer[:_MOST_NAMED] + ['others'] * (len(newer) > _MOST_NAMED))}.")
    return found


def _latest_since(certified: Submission, submissions: Sequence[Submission], named: set[int | None]) -> list[Submission]:
    """Of each worksheet, and of the summary. One that was sent back still says that the facility is not as certified.

    A company can take back an amendment or a later summary, but a new unit does not go with its withdrawn record.
    """

    def is_taken_back(each: Submission) -> bool:
        if each.is_summary:
            return each.state == State.WITHDRAWN or (each.disputed and each.state in Submission.STANDING)
        return each.state == State.WITHDRAWN and each.worksheet_id in named

    since = (each for each in submissions if each.pk > certified.pk and not is_taken_back(each))
    return list({each.worksheet_id: each for each in since}.values())
