"""Leading a person back to the page that sent them off to do something else first."""

from django.http import HttpRequest
from django.utils.http import url_has_allowed_host_and_scheme


def on_this_site(address: str, otherwise: str = "") -> str:
    """The address if it is a path on this site. A link from elsewhere must not be able to send anyone away."""
    is_ours = address.startswith("/") and address.isprintable() and url_has_allowed_host_and_scheme(address, None)
    return address if is_ours else otherwise


def way_back(request: HttpRequest, otherwise: str = "") -> str:
    """The page that the request's `next` parameter names."""
    return on_this_site(request.GET.get("next", ""), otherwise)
