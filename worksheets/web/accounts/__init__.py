"""Registering and signing in, a company's or agency's people, signing authority, tokens and guests."""
