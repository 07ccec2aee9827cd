"""A real OpenID Connect provider on loopback, whose answers a test can spoil."""

import html
import re
import threading
import warnings
from contextlib import contextmanager
from functools import cache
from unittest.mock import patch

import flask
import oidc_provider_mock
import requests
from authlib.jose import RSAKey
from django.urls import reverse
from werkzeug.serving import make_server

from ptecalc.environment import Provider


@cache
def _key_of(agency_id):
    """Each agency's provider keeps its key from one test to the next, because an RSA key is slow to make."""
    return RSAKey.generate_key(is_private=True)


class Office:
    """One agency's provider. It checks the client's secret and return address, and wants a nonce."""

    def __init__(self, agency_id):
        self.agency_id, self.spoilers, self.forms = agency_id, {}, {}
        with patch.object(RSAKey, "generate_key", return_value=_key_of(agency_id)):
            app = oidc_provider_mock.app(require_client_registration=True, require_nonce=True)
        app.after_request(self._spoil)
        self.server = make_server("127.0.0.1", 0, app, threaded=True)
        self.issuer = f"http://127.0.0.1:{self.server.server_port}"

    def _spoil(self, response):
        self.forms[flask.request.path] = flask.request.form.to_dict()
        spoiler = self.spoilers.get(flask.request.path)
        return flask.make_response(spoiler(response.get_json(silent=True))) if spoiler else response

    def register(self, site_url):
        returns_to = f"{site_url}/accounts/oidc/{self.agency_id}/login/callback/"
        client = requests.post(f"{self.issuer}/oauth2/clients", json={"redirect_uris": [returns_to]}).json()
        return Provider(self.issuer, client["client_id"], client["client_secret"])

    def knows(self, subject, **claims):
        requests.put(f"{self.issuer}/users/{subject}", json=claims).raise_for_status()

    def begin(self, client, **form):
        return client.post(reverse("provider_sign_in", args=[self.agency_id]), form)

    def way_back(self, client, subject="s-1", **form):
        """The address to which the provider returns this browser."""
        there = destination(self.begin(client, **form))
        return requests.post(there, {"sub": subject}, allow_redirects=False).headers["Location"]

    def sign_in(self, client, email, subject="s-1", **claims):
        """A claim that is None is left out."""
        claims = {"email": email, "email_verified": True, "name": "Work Name", **claims}
        self.knows(subject, **{name: value for name, value in claims.items() if value is not None})
        return client.get(self.way_back(client, subject))

    def stop(self):
        self.server.shutdown()
        self.server.server_close()


def destination(page):
    return html.unescape(re.search(r'content="0; url=([^"]+)"', page.text)[1])


@contextmanager
def running(agency_id):
    office = Office(agency_id)
    threading.Thread(target=office.server.serve_forever, args=[0.01], daemon=True).start()
    try:
        with patch.dict("os.environ", AUTHLIB_INSECURE_TRANSPORT="1", no_proxy="127.0.0.1"), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "get_jwt_config")  # the provider's own use of its library
            yield office
    finally:
        office.stop()
