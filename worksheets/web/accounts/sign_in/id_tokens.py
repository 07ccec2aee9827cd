"""Reading what a provider says of a person. Any claim can be missing, or of any type."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from ptecalc.environment import Provider
from worksheets.services.accounts.account_linking import Identity
from worksheets.text import one_line
from worksheets.web.accounts.sign_in.transport import Fault

Claims = dict[str, Any]
_LONGEST_SUBJECT, _LONGEST_ADDRESS, _LONGEST_NAME = 255, 254, 100


def check_id_token(claims: Claims, provider: Provider, nonce: str) -> None:
    """What OpenID Connect requires and allauth leaves out."""
    subject = claims.get("sub")
    if not (isinstance(subject, str) and 0 < len(subject) <= _LONGEST_SUBJECT and subject.isprintable()):
        raise Fault("its ID token has no usable subject")
    if claims.get("nonce") != nonce:
        raise Fault("its ID token has the nonce of another sign-in, or none")
    if "exp" not in claims:
        raise Fault("its ID token has no expiry")
    if claims.get("azp", provider.client_id) != provider.client_id:
        raise Fault("its ID token was issued to another client")
    audiences = claims["aud"] if isinstance(claims["aud"], list) else [claims["aud"]]
    if "azp" not in claims and any(audience != provider.client_id for audience in audiences):
        raise Fault("its ID token has another audience too, and does not say to which it was issued")


def has_email_and_verification(claims: Claims, provider: Provider) -> bool:
    return "email" in claims and provider.verified_claim in claims


def merge_user_info(id_token: Claims, user_info: Claims, provider: Provider) -> Claims:
    """An address and its verification are taken together, so that one address never borrows another's."""
    if user_info["sub"] != id_token["sub"]:
        raise Fault("its user information is about someone else than its ID token")
    if "email" not in user_info:
        return {**user_info, **id_token, provider.verified_claim: None}
    return {**id_token, **user_info, provider.verified_claim: user_info.get(provider.verified_claim)}


def identity(claims: Claims, provider: Provider) -> Identity:
    email, verified = _address(claims.get("email")), claims.get(provider.verified_claim)
    name = _text(claims.get("name")) or one_line(
        f"{_text(claims.get('given_name'))} {_text(claims.get('family_name'))}"
    )
    return Identity(
        issuer=provider.issuer,
        subject=claims["sub"],
        email=email,
        is_verified=_is_true(verified),
        name=(name or email)[:_LONGEST_NAME],
    )


def _is_true(claim: Any) -> bool:
    """The standard asks for a boolean, but providers also send the word or the digit, with or without quotes."""
    return isinstance(claim, int | str) and str(claim).lower() in ("true", "1")


def _address(claim: Any) -> str:
    """ASCII only: lowering the case of other letters can turn one address into another."""
    if not (isinstance(claim, str) and claim.isascii() and claim.isprintable() and len(claim) <= _LONGEST_ADDRESS):
        return ""
    try:
        validate_email(claim)
    except ValidationError:
        return ""
    return claim.lower()


def _text(claim: Any) -> str:
    return one_line(claim) if isinstance(claim, str) else ""
