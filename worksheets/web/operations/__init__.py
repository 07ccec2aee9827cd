"""Pages that only some installations have, such as the demo's shortcuts."""
