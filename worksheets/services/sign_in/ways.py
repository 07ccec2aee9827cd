"""How each of an agency's staff signs in, for its administrators to read."""

from worksheets.models import AgencyStaff
from worksheets.services import authority
from worksheets.services.sign_in import reach


def in_words(post: AgencyStaff) -> str:
    ways = []
    if reach.is_linked(post) and reach.beyond(post.user, post.agency_id) is None:
        ways.append(f"through {post.agency}")
    if post.user.has_usable_password():
        ways.append(_with_password(post))
    return f"Signs in {', or '.join(ways)}" if ways else "Has not set up a way to sign in yet"


def _with_password(post: AgencyStaff) -> str:
    if authority.authenticator(post.user):
        return "with a password and an authenticator"
    if post.agency.requires_authenticator:
        return "with a password, and must set up an authenticator"
    return "with a password alone"
