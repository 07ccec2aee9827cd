"""The engineer's pages: the queue, and approving, returning or rejecting what was signed."""
