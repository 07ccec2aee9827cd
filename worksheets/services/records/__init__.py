"""Signed records: storing their copies, and disputing, verifying, exporting and auditing them."""
