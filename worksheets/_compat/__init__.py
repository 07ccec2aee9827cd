"""What keeps programs that were written against an earlier release working. Nothing in the product uses it.

`moved.toml` is the one table of released names that have moved, and `finder` serves them. The other modules hold the
released functions that the product no longer calls.
"""
