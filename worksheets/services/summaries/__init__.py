"""A facility's summary as a signed record, and the facility as its agency knows it."""
