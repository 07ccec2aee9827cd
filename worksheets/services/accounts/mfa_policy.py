"""An agency can require an authenticator of staff who sign in with a password."""

from django.db.models import QuerySet

from worksheets.errors import Refusal
from worksheets.models import Agency, User
from worksheets.services.accounts import providers, signing_authority
from worksheets.services.core import access, events


def agencies_requiring(user: User) -> QuerySet[Agency]:
    return access.agencies(user).filter(requires_authenticator=True)


def lacks_authenticator(user: User) -> bool:
    """Whether an agency of theirs requires one and they have none, however they signed in."""
    return agencies_requiring(user).exists() and signing_authority.authenticator(user) is None


def set_requirement(administrator: User, agency: Agency, is_required: bool) -> None:
    """Call this inside `writing()`, once the administrator's post has been checked."""
    to_change = Agency.objects.filter(pk=agency.pk).exclude(requires_authenticator=is_required)
    if not to_change.exists():
        return
    if (
        is_required
        and not providers.is_signed_in_by_provider(administrator)
        and signing_authority.authenticator(administrator) is None
    ):
        raise Refusal(
            "Set up your own authenticator app first, under Account, or this would shut you out too.",
            "requires_authenticator",
        )
    to_change.update(requires_authenticator=is_required)
    events.log("authenticator-requirement-changed", administrator, agency=agency.pk, is_required=is_required)
