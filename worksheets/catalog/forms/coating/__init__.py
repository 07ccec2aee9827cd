"""Our worksheet for paint, ink, adhesives and wiping solvent."""

from worksheets.catalog.forms.coating.form import FORM

__all__ = ["FORM"]
