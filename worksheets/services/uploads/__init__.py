"""Uploading an equipment list or a plant file, and importing it into a facility.

Start at `importing`, which stores an upload and saves it. `plan` works out what that would change, from what
`list_changes` or `plant_file_changes` says of each unit.
"""
