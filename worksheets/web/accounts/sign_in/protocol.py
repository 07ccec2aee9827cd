"""The OpenID Connect exchange, through allauth's client. It learns who someone is, and stores nothing."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any
from urllib.parse import quote_plus

from allauth.socialaccount.models import SocialApp
from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.urls import reverse

from ptecalc.environment import Provider, is_protected
from worksheets.models import Agency
from worksheets.services.accounts.account_linking import Identity
from worksheets.web.accounts.sign_in import id_tokens
from worksheets.web.accounts.sign_in.transport import Fault

State = dict[str, Any]


class Exchange(OpenIDConnectOAuth2Adapter):
    """One request's dealings with one agency's provider."""

    def __init__(self, request: HttpRequest, agency: Agency, provider: Provider) -> None:
        super().__init__(request, agency.pk)
        self.configured = provider
        self.app = SocialApp(  # never saved, and none is ever read from the database
            provider=OpenIDConnectProvider.id,
            provider_id=agency.pk,
            name=str(agency),
            client_id=provider.client_id,
            secret=provider.client_secret,
            settings={"server_url": provider.issuer, "oauth_pkce_enabled": True},
        )

    def authorization_url(self, next_url: str | None) -> str:
        """The provider's page, to which the browser is to go."""
        nonce = secrets.token_urlsafe(24)  # ties the answer to this browser even if the provider ignores PKCE
        with _as_faults("its configuration"):
            redirect = self.get_provider().redirect(
                self.request, "login", next_url, data={"nonce": nonce}, auth_params={"nonce": nonce}
            )
        # allauth adds a second question mark to an endpoint that has a query of its own.
        query = redirect.url.rpartition("?")[2]
        return f"{self.authorize_url}{'&' if '?' in self.authorize_url else '?'}{query}"

    def take_state(self) -> State | None:
        """What `authorization_url` kept. It is there once, for ten minutes, for this browser and this provider."""
        try:
            return self.get_provider().unstash_redirect_state(self.request, self.request.GET.get("state", ""))
        except PermissionDenied:
            return None

    def fetch_identity(self, state: State) -> Identity:
        with _as_faults("its configuration"):
            client = self.get_client(self.request, self.app)
        if client.basic_auth:  # RFC 6749, 2.3.1, has both form-encoded first, which allauth does not do
            client.consumer_key = quote_plus(client.consumer_key)
            client.consumer_secret = quote_plus(client.consumer_secret)
        with _as_faults("its token response"):
            tokens = self.get_access_token_data(self.request, self.app, client, state["pkce_code_verifier"])
        with _as_faults("its ID token"):
            claims = self._decode_id_token(self.app, tokens["id_token"])  # checks the issuer, audience and expiry
            id_tokens.check_id_token(claims, self.configured, state["data"]["nonce"])
        if (
            not id_tokens.has_email_and_verification(claims, self.configured)
            and "userinfo_endpoint" in self.openid_config
        ):
            with _as_faults("its user information"):
                claims = id_tokens.merge_user_info(
                    claims, self._fetch_user_info(tokens["access_token"]), self.configured
                )
        return id_tokens.identity(claims, self.configured)

    # What allauth asks of its adapter

    def get_provider(self) -> OpenIDConnectProvider:
        provider = OpenIDConnectProvider(self.request, app=self.app)
        provider.get_oauth2_adapter = lambda request: self
        return provider

    def get_callback_url(self, request: HttpRequest, app: SocialApp) -> str:
        return settings.SITE_URL + reverse("provider_callback", args=[self.provider_id])

    @property
    def basic_auth(self) -> bool:
        """A provider that names no method takes this one, by the standard."""
        return "client_secret_post" not in self.openid_config.get("token_endpoint_auth_methods_supported", [])

    @cached_property
    def openid_config(self) -> dict[str, Any]:
        config = super().openid_config
        if config["issuer"].rstrip("/") != self.configured.issuer:
            raise Fault("its configuration names another issuer than the one that is set")
        endpoints = [config["authorization_endpoint"], config["token_endpoint"]]
        endpoints += [config["userinfo_endpoint"]] if "userinfo_endpoint" in config else []
        may_be_plain = self.configured.issuer.startswith("http://")
        if not all(is_protected(url) and (may_be_plain or url.startswith("https://")) for url in endpoints):
            raise Fault("its configuration has an endpoint that is not a plain https:// address")
        return config


@contextmanager
def _as_faults(what: str) -> Iterator[None]:
    """allauth expects well-formed answers, and its errors quote them, tokens and all. So only their kind is kept."""
    try:
        yield
    except (OAuth2Error, ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise Fault(f"{what} could not be used ({type(error.__cause__ or error).__name__})") from None
