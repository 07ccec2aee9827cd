"""The engineer's part of Home: the facilities that are waiting, and each agency's workload."""

from typing import Any

from worksheets.models import Agency, SigningAuthority, State, User
from worksheets.services.review import waiting_facilities

FACILITIES_SHOWN = 10


def agency_context(user: User) -> dict[str, Any]:
    """What templates/agency/home.html shows."""
    posts = user.posts.select_related("agency")
    workloads = [_workload(user, post.agency, post.is_admin) for post in posts]
    waiting = waiting_facilities.waiting_longest(user, FACILITIES_SHOWN + 1) if workloads else []
    return {
        "workloads": workloads,
        "waiting_facilities": waiting[:FACILITIES_SHOWN],
        "more_facilities_wait": len(waiting) > FACILITIES_SHOWN,
    }


def _workload(user: User, agency: Agency, is_admin: bool) -> dict[str, Any]:
    waiting = agency.submissions.filter(state=State.SUBMITTED)
    return {
        "agency": agency,
        "waiting": waiting.count(),
        "mine": waiting.filter(assignee=user).count(),
        "requests": is_admin and agency.authorities.filter(status=SigningAuthority.Status.REQUESTED).count(),
    }
