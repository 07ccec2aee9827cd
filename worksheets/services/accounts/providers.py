"""Which agency has which OpenID Connect provider, and which accounts a provider may open.

Providers are set only in the environment. A provider is trusted for its own agency alone, so it opens only an account
that has access to nothing else.
"""

from django.conf import settings

from ptecalc.environment import Provider
from worksheets.errors import Refusal
from worksheets.models import Agency, AgencyStaff, SigningAuthority, Submission, User

_PROVIDER_MARK = "is_confined_to_agency"


def provider_of(agency_id: str) -> Provider | None:
    return settings.OIDC_PROVIDERS.get(_name_in_environment(agency_id))


def agencies_with_providers() -> list[Agency]:
    return [agency for agency in Agency.objects.all() if provider_of(agency.pk)] if settings.OIDC_PROVIDERS else []


def require_known_agencies() -> None:
    """Settings are read before the database is, so a mistyped agency can only be refused when the server starts."""
    agency_names = sorted(map(_name_in_environment, Agency.objects.values_list("pk", flat=True)))
    for name in settings.OIDC_PROVIDERS:
        if name not in agency_names:
            raise Refusal(
                f"PTECALC_OIDC_{name}_ISSUER names no agency of this site. Use one of {', '.join(agency_names)}."
            )


def _name_in_environment(agency_id: str) -> str:
    return agency_id.upper().replace("-", "_")


def access_outside_agency(user: User, agency_id: str) -> str | None:
    """What else the account has access to: "company", "signer", "other-agency" or None."""
    if user.memberships.exists():
        return "company"
    # A former signer still sees the records that bear their name. A revoked authority alone opens nothing.
    if (
        user.authorities.exclude(status=SigningAuthority.Status.REVOKED).exists()
        or Submission.objects.filter(signer=user).exists()
    ):
        return "signer"
    if user.posts.exclude(agency=agency_id).exists():
        return "other-agency"
    return None


def is_linked(post: AgencyStaff) -> bool:
    """Whether the provider that the agency has today knows this person."""
    provider = provider_of(post.agency_id)
    return provider is not None and post.issuer == provider.issuer


def mark_provider_sign_in(user: User) -> None:
    """Marks a request's user as signed in by a provider, for services, which never see the request."""
    setattr(user, _PROVIDER_MARK, True)


def is_signed_in_by_provider(user: User) -> bool:
    return getattr(user, _PROVIDER_MARK, False)
