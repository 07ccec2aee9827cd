"""A facility as a whole: its summary, its permit limits and its open questions."""
