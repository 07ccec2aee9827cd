"""A facility as a whole: which worksheets count, its summary, its permit limits and its open questions."""
