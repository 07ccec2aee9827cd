"""Signing one worksheet, many at once, or a facility's summary."""
