"""What every template's context holds."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest

from worksheets.services.accounts import providers
from worksheets.services.mail import outbox
from worksheets.services.operations import key_expiry
from worksheets.services.operations.demo import ROLES
from worksheets.web.core.guests import guest_of
from worksheets.web.core.navigation import Navigation
from worksheets.web.core.provider_session import is_provider_session


def site(request: HttpRequest) -> dict[str, Any]:
    user = request.user
    navigation = Navigation(user)
    return {
        "demo": settings.DEMO,
        "guest": guest_of(request),
        "demo_roles": ROLES,
        "navigation": navigation,
        "is_engineer": lambda: bool(navigation.posts),
        "seal_concerns": lambda: key_expiry.concerns_of(user) if user.is_authenticated else [],
        "lost_mail": lambda: user.is_authenticated and outbox.last_undelivered_to(user),
    }


def sign_in(request: HttpRequest) -> dict[str, Any]:
    """The values are functions, so that only a page that uses one works it out."""
    return {
        "agencies_with_providers": providers.agencies_with_providers,
        "is_provider_session": lambda: is_provider_session(request),
    }
