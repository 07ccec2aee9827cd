"""The agency's desk: its queue, and approving, returning or rejecting what was signed."""
