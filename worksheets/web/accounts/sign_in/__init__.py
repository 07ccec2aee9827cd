"""Signing in through an agency's OpenID Connect provider, and what is asked of each kind of session."""
