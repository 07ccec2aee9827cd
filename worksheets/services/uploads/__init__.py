"""Uploading an equipment list or a plant file, and importing it into a facility."""
