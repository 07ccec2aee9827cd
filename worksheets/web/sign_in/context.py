from typing import Any

from django.http import HttpRequest

from worksheets.services.accounts.sign_in import providers
from worksheets.web.core.provider_session import is_provider_session


def sign_in(request: HttpRequest) -> dict[str, Any]:
    """Each is worked out only by a page that uses it."""
    return {"agencies_with_providers": providers.agencies, "is_provider_session": lambda: is_provider_session(request)}
