"""Signing one worksheet (`signatures`), many at once (`bulk_signing`), or a facility's summary (`certify_summary`)."""
