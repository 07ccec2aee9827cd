"""Our worksheet for storage tanks."""

from worksheets.catalog.forms.storage_tank.form import FORM

__all__ = ["FORM"]
