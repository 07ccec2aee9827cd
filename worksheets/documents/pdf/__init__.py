"""Laying out a form or a summary as a tagged, archival PDF. Start at `rendering`."""
