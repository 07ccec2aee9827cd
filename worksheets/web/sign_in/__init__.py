"""Signing in through an agency's OpenID Connect provider, and what is asked of each kind of session."""

from worksheets.web.sign_in.session import is_provider_session

__all__ = ["is_provider_session"]
