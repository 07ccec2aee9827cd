"""The HTTP API under /api/v1/, and the pages on which its tokens are made."""
