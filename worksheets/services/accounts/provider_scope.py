"""A provider speaks for its own agency alone, so it opens only an account that reaches nothing else."""

from worksheets.models import AgencyStaff, Submission, User
from worksheets.services.accounts import providers

_CONFINED = "is_confined_to_agency"


def beyond(user: User, agency_id: str) -> str | None:
    """What else the account reaches: "company", "signer" or "other-agency"."""
    if user.memberships.exists():
        return "company"
    # A former signer still sees the records that bear their name.
    if user.authorities.exists() or Submission.objects.filter(signer=user).exists():
        return "signer"
    if user.posts.exclude(agency=agency_id).exists():
        return "other-agency"
    return None


def is_linked(post: AgencyStaff) -> bool:
    """Whether the provider that the agency has today knows this person."""
    provider = providers.of(post.agency_id)
    return provider is not None and post.issuer == provider.issuer


def confine(user: User) -> None:
    """Marks a request's user as signed in by a provider, for services, which never see the request."""
    setattr(user, _CONFINED, True)


def is_confined(user: User) -> bool:
    return getattr(user, _CONFINED, False)
