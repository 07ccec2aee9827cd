"""The pages for signing one worksheet, many at once, or a facility's summary."""
