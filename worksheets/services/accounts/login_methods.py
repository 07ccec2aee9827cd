"""How each of an agency's staff signs in, for its administrators to read."""

from worksheets.models import AgencyStaff
from worksheets.services.accounts import provider_scope, signing_authority


def in_words(post: AgencyStaff) -> str:
    ways = []
    if provider_scope.is_linked(post) and provider_scope.beyond(post.user, post.agency_id) is None:
        ways.append(f"through {post.agency}")
    if post.user.has_usable_password():
        ways.append(_with_password(post))
    return f"Signs in {', or '.join(ways)}" if ways else "Has not set up a way to sign in yet"


def _with_password(post: AgencyStaff) -> str:
    if signing_authority.authenticator(post.user):
        return "with a password and an authenticator"
    if post.agency.requires_authenticator:
        return "with a password, and must set up an authenticator"
    return "with a password alone"
