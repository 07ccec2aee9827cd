"""Sealing a record's PDF, the keys that do it, and checking a sealed file."""
