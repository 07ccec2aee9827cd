"""The shapes that openapi.json describes. Requests are checked by the commands' own readers, and not by these."""
