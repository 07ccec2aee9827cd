"""Which agency has which OpenID Connect provider. The environment alone says so."""

from django.conf import settings

from ptecalc.environment import Provider
from worksheets.errors import Refusal
from worksheets.models import Agency


def of(agency_id: str) -> Provider | None:
    return settings.OIDC_PROVIDERS.get(_in_variables(agency_id))


def agencies() -> list[Agency]:
    """Those that have one."""
    return [agency for agency in Agency.objects.all() if of(agency.pk)] if settings.OIDC_PROVIDERS else []


def require_known_agencies() -> None:
    """Settings are read before the database is, so a mistyped agency can only be refused when the server starts."""
    known = sorted(map(_in_variables, Agency.objects.values_list("pk", flat=True)))
    for name in settings.OIDC_PROVIDERS:
        if name not in known:
            raise Refusal(f"PTECALC_OIDC_{name}_ISSUER names no agency of this site. Use one of {', '.join(known)}.")


def _in_variables(agency_id: str) -> str:
    return agency_id.upper().replace("-", "_")
