"""A facility as a whole: which worksheets count, its limits, its open questions and its plant file."""
