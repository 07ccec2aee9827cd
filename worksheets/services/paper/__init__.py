"""Printing for a signature in ink, and checking a printed record."""
