"""Every operation declares who may call it. `AccessRuleMiddleware` refuses one that does not."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from django.http import HttpRequest, HttpResponseBase
from ninja.operation import Operation

from worksheets.errors import Refusal
from worksheets.models import User
from worksheets.services.accounts import api_tokens, guests
from worksheets.services.accounts.api_allowance import Caller
from worksheets.web.core import visitor_limits
from worksheets.web.core.json_errors import Rejected
from worksheets.web.core.middleware import client_address
from worksheets.web.core.permissions import View

_Function = TypeVar("_Function", bound=Callable[..., Any])


class ApiRequest(HttpRequest):
    caller: Caller
    owner: User  # the token's owner, if one was sent; `user` comes from a cookie, and is never looked at


@dataclass(frozen=True)
class Rule:
    """Who may call an operation. Use it to decorate the operation's function."""

    guests: bool = False  # it needs no token where guests are allowed
    public: bool = False  # it needs none anywhere
    upload: int = 0  # the size of the largest file that it takes

    def __call__(self, function: _Function) -> _Function:
        function.__dict__["rule"] = self
        return function


def rule_of(operation: Operation) -> Rule | None:
    return getattr(operation.view_func, "rule", None)


def with_access_rule(view: View, operation: Operation) -> View:
    """`view` is django-ninja's for the operation's path. No other operation can be reached through the result."""
    if (rule := rule_of(operation)) is None:
        return view
    parameters = list(inspect.signature(operation.view_func).parameters)[1:]

    def checked(request: ApiRequest, **arguments: Any) -> HttpResponseBase:
        if request.method not in operation.methods:
            allowed = ", ".join(operation.methods)
            raise Rejected(405, f"This address takes only {allowed}.", {"Allow": allowed})
        if not rule.public:
            _identify_caller(request, rule)
            _check_query(request, [name for name in parameters if name not in arguments])
        return view(request, **arguments)

    # No cookie counts here, so there is nothing for another site to forge.
    checked.__dict__.update(has_rule=True, upload=rule.upload, repeatable=True, csrf_exempt=True, sessionless=True)
    return checked


def _identify_caller(request: ApiRequest, rule: Rule) -> None:
    token = None
    if (header := request.headers.get("Authorization")) is not None:
        scheme, _, secret = header.strip().partition(" ")
        if scheme.lower() != "bearer" or (token := api_tokens.find_token(secret.strip())) is None:
            message = "This token is wrong, expired or revoked. Your account page lists yours."
            raise Rejected(401, message, {"WWW-Authenticate": 'Bearer error="invalid_token"'})
        if cause := api_tokens.obstacle(token.user, token.post):
            raise Rejected(403, cause)
        request.owner = token.user
        visitor_limits.stop_charging(request)
    elif not (rule.guests and guests.are_welcome()):
        message = "Send a token, as “Authorization: Bearer TOKEN”. Tokens are made on the account page."
        raise Rejected(401, message, {"WWW-Authenticate": "Bearer"})
    request.caller = Caller(client_address(request), token)
    request.caller.spend_a_request()


def _check_query(request: ApiRequest, accepted: list[str]) -> None:
    """A misspelled parameter is an error, since ignoring it would change the result."""
    request.encoding = "utf-8"  # or Django reads the address in the body's character set
    for name, values in request.GET.lists():
        if name not in accepted:
            raise Refusal(f"There is no such parameter. This takes: {', '.join(accepted) or 'none'}.", name)
        if len(values) > 1:
            raise Refusal("This is given twice.", name)
