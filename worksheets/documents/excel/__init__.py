"""A facility's summary as an Excel workbook with live formulas. Start at `workbook`."""
