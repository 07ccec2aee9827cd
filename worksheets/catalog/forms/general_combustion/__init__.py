"""Our worksheet for fuel-burning equipment that no agency form covers."""

from worksheets.catalog.forms.general_combustion.form import FORM

__all__ = ["FORM"]
