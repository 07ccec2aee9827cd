"""Uploading an equipment list or a plant file, checking how it was read, and importing it."""
