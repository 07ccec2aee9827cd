"""Chattanooga's Form E110."""

from worksheets.catalog.forms.chattanooga_e110.form import FORM

__all__ = ["FORM"]
