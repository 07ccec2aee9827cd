"""Which account an agency's sign-in provider opens, and why it may open none.

An invited person is matched the first time by their verified email address, and from then on by the provider's
identifier for them, which OpenID Connect calls the subject.
"""

from dataclasses import dataclass
from typing import Any

from worksheets.errors import Refusal
from worksheets.models import Agency, AgencyStaff, Invitation, User
from worksheets.services.accounts import people, providers
from worksheets.services.core import events
from worksheets.services.core.transactions import writing

_USE_A_PASSWORD = (
    "so {agency}'s sign-in cannot open it. Sign in with your password instead. If you have none, set one with the "
    "link for a forgotten password on the sign-in page."
)
_LEAVE_THE_COMPANY = (
    " To get {agency}'s sign-in back, open the company from your home page and choose “Leave this company”. That "
    "works unless you have signed a record here."
)
_REFUSAL_MESSAGES = {
    "no-address": "{agency}'s sign-in did not give us your email address, so we cannot tell whether you were "
    "invited. Ask whoever runs it to send this site the address.",
    "unverified": "{agency}'s sign-in did not say that it has verified {email}. Verify the address there, or ask "
    "whoever runs it to tell this site that addresses are verified.",
    "not-invited": "{email} is not on the staff of {agency}, and has no invitation. Ask an administrator of {agency} "
    "to invite that address.",
    "expired": "The invitation to {email} has expired. Ask an administrator of {agency} for a new one.",
    "other-identity": "{email} is already linked to another work account at {agency}. Use that one, or ask an "
    "administrator of {agency} to remove you from the staff and invite you again.",
    "inactive": "Your account on this site is turned off. Ask the site's operator about it.",
    "company": "Your account on this site belongs to a company, " + _USE_A_PASSWORD + _LEAVE_THE_COMPANY,
    "signer": "Your account on this site is a signer's, or has been, " + _USE_A_PASSWORD,
    "other-agency": "Your account on this site has a post at another agency, " + _USE_A_PASSWORD,
    "removed": "You are no longer on the staff of {agency}. If that is a mistake, ask an administrator of {agency} "
    "to invite you again.",
    "provider-changed": "{agency}'s sign-in has changed since you came through it. Sign in again.",
}


@dataclass(frozen=True)
class Identity:
    """What a provider says of the person who has just signed in there."""

    issuer: str
    subject: str
    email: str  # empty if it gave none that can be used
    is_verified: bool
    name: str


def post_for_identity(agency: Agency, identity: Identity) -> AgencyStaff:
    """The staff post of this person, linked now if it is their first time. A refusal changes nothing but the log."""
    try:
        with writing():
            post = agency.staff.filter(issuer=identity.issuer, subject=identity.subject).first()
            if post is None:
                return _link_identity(agency, identity)
            _require_provider_may_open(post.user, agency)
            return post
    except SignInRefused as refusal:
        with writing():
            events.log("provider-sign-in-refused", None, cause=refusal.cause, **_event_detail(agency, identity))
        raise


def require_session_still_allowed(user: User, agency_id: str, post_id: int) -> None:
    """Call this on every request of a session that a provider opened, because the account can change meanwhile."""
    post = user.posts.filter(pk=post_id).first()
    if post is None:
        cause: str | None = "removed"
    elif not providers.is_linked(post):
        cause = "provider-changed"
    else:
        cause = providers.access_outside_agency(user, agency_id)
    if cause:
        with writing():
            events.log("provider-session-ended", None, cause=cause, person=user.pk, agency=agency_id)
        raise SignInRefused(cause, Agency.objects.get(pk=agency_id))


def _link_identity(agency: Agency, identity: Identity) -> AgencyStaff:
    email = identity.email
    if not email:
        raise SignInRefused("no-address", agency)
    if not identity.is_verified:
        raise SignInRefused("unverified", agency, email)
    post = agency.staff.filter(user__email=email).first()
    if post and post.issuer == identity.issuer:  # an address can pass to a newcomer, but the account must not
        raise SignInRefused("other-identity", agency, email)
    # Check the invitation first, so that a refusal says nothing about the accounts of people who are not invited.
    invitation = None if post else _live_invitation(agency, email)
    if account := User.objects.filter(email=email).first():
        _require_provider_may_open(account, agency)
    user = people.account_of_owner(email, identity.name)
    if invitation:
        people.answer_invitation(user, invitation, accept=True)
    agency.staff.filter(user=user).update(issuer=identity.issuer, subject=identity.subject)
    events.log("provider-linked", user, **_event_detail(agency, identity))
    return agency.staff.get(user=user)


def _live_invitation(agency: Agency, email: str) -> Invitation:
    invitation = agency.invitations.filter(email=email).order_by("expires_at").last()
    if invitation is None:
        raise SignInRefused("not-invited", agency, email)
    if not people.open_invitations().contains(invitation):
        raise SignInRefused("expired", agency, email)
    return invitation


def _require_provider_may_open(user: User, agency: Agency) -> None:
    if cause := providers.access_outside_agency(user, agency.pk):
        raise SignInRefused(cause, agency)
    if not user.is_active:
        raise SignInRefused("inactive", agency)


def _event_detail(agency: Agency, identity: Identity) -> dict[str, Any]:
    return {"agency": agency.pk, "issuer": identity.issuer, "subject": identity.subject, "email": identity.email}


class SignInRefused(Refusal):
    def __init__(self, cause: str, agency: Agency, email: str = "") -> None:
        super().__init__(_REFUSAL_MESSAGES[cause].format(agency=agency, email=email))
        self.cause = cause
