"""Our worksheet for a factor times a rate."""

from worksheets.catalog.forms.general_process.form import FORM

__all__ = ["FORM"]
