"""An agency's review: its queue, and approving, returning or rejecting one submission or many."""
