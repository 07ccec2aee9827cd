"""Requests to a provider, bounded in time, size and number. The timeout of `requests` bounds only each silence."""

import io
import json
import threading
import time
from concurrent.futures import Future
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

import requests
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter

LONGEST_WAIT = timedelta(seconds=5)  # for one request; a page makes three at most
LARGEST_ANSWER = 256 * 1024
MOST_AT_ONCE = 4  # to one host, so that a provider that hangs cannot take all of a worker's threads
_OAUTH_ERRORS = (
    *("invalid_client", "invalid_grant", "invalid_request", "invalid_scope", "unauthorized_client"),
    *("unsupported_grant_type", "unsupported_response_type", "server_error", "temporarily_unavailable"),
)
_semaphores_by_host: dict[str, threading.Semaphore] = {}


class Fault(Exception):
    """The provider answered badly. The message is for the log, so it never repeats what the provider sent."""


class NoAnswer(Fault):
    """The provider did not answer."""


class SocialAccountAdapter(DefaultSocialAccountAdapter):
    def get_requests_session(self) -> requests.Session:
        return BoundedSession()


class BoundedSession(requests.Session):
    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        """Returns only a success, read whole. A redirect could carry the client's secret elsewhere."""
        address = urlsplit(str(request.url))
        semaphore = _semaphores_by_host.setdefault(address.netloc, threading.Semaphore(MOST_AT_ONCE))
        if not semaphore.acquire(timeout=0.5):
            raise NoAnswer(f"{address.netloc} has yet to answer {MOST_AT_ONCE} earlier requests")
        seconds = LONGEST_WAIT.total_seconds()
        answer: Future[requests.Response] = Future()

        def fetch() -> None:
            try:
                answer.set_result(self._fetch(request, seconds, options))
            except Exception as error:
                answer.set_exception(error)
            finally:
                semaphore.release()

        threading.Thread(target=fetch, name="provider", daemon=True).start()
        try:
            response = answer.result(seconds)
        except OSError as error:  # a timeout is one, and so is every error of `requests`
            raise NoAnswer(f"{address.netloc}{address.path} gave no answer ({type(error).__name__})") from None
        if response.status_code != 200:
            named = error_name(_error_in(response))
            raise Fault(f"{address.netloc}{address.path} answered {response.status_code} ({named})")
        return response

    def _fetch(self, request: requests.PreparedRequest, seconds: float, options: dict[str, Any]) -> requests.Response:
        deadline, body = time.monotonic() + seconds, b""
        adapter = self.get_adapter(str(request.url))  # unlike a session, an adapter follows no redirects
        route = {name: options[name] for name in ("verify", "cert", "proxies")}
        with adapter.send(request, stream=True, timeout=seconds, **route) as response:
            for chunk in response.iter_content(1024):
                body += chunk
                if len(body) > LARGEST_ANSWER:
                    raise Fault(f"an answer was larger than {LARGEST_ANSWER} bytes")
                if time.monotonic() > deadline:
                    raise TimeoutError
        return _with_body(response, body)


def _with_body(streamed: requests.Response, body: bytes) -> requests.Response:
    """A response whose stream has been read has no content, so this is a copy that reads the body from memory."""
    response = requests.Response()
    for name in ("status_code", "reason", "headers", "encoding", "url", "request"):
        setattr(response, name, getattr(streamed, name))
    response.raw = io.BytesIO(body)
    return response


def error_name(error: Any) -> str:
    """Only a standard name is fit for the log. One of them tells the operator of a wrong secret."""
    return error if error in _OAUTH_ERRORS else "no standard error"


def _error_in(response: requests.Response) -> Any:
    try:
        return json.loads(response.content)["error"]
    except (ValueError, LookupError, TypeError):
        return None
