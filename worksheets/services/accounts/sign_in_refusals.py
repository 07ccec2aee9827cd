"""Why a provider's word did not let someone in, and what they can do."""

from worksheets.errors import Refusal
from worksheets.models import Agency

_USE_A_PASSWORD = (
    "so {agency}'s sign-in cannot open it. Sign in with your password instead. If you have none, set one with the "
    "link for a forgotten password on the sign-in page."
)
_WORDS = {
    "no-address": "{agency}'s sign-in did not give us your email address, so we cannot tell whether you were "
    "invited. Ask whoever runs it to send this site the address.",
    "unverified": "{agency}'s sign-in did not say that it has verified {email}. Verify the address there, or ask "
    "whoever runs it to tell this site that addresses are verified.",
    "not-invited": "{email} is not on the staff of {agency}, and has no invitation. Ask an administrator of {agency} "
    "to invite that address.",
    "expired": "The invitation to {email} has expired. Ask an administrator of {agency} for a new one.",
    "other-identity": "{email} is already linked to another work account at {agency}. Use that one, or ask an "
    "administrator of {agency} to remove you from the staff and invite you again.",
    "inactive": "Your account on this site is turned off. Ask the site's operator about it.",
    "company": "Your account on this site belongs to a company, " + _USE_A_PASSWORD,
    "signer": "Your account on this site is a signer's, or has been, " + _USE_A_PASSWORD,
    "other-agency": "Your account on this site has a post at another agency, " + _USE_A_PASSWORD,
    "removed": "You are no longer on the staff of {agency}. If that is a mistake, ask an administrator of {agency} "
    "to invite you again.",
    "provider-changed": "{agency}'s sign-in has changed since you came through it. Sign in again.",
}


class TurnedAway(Refusal):
    def __init__(self, cause: str, agency: Agency, email: str = "") -> None:
        super().__init__(_WORDS[cause].format(agency=agency, email=email))
        self.cause = cause
