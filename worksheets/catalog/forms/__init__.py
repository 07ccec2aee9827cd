"""One module per form, written to be checked line by line against the paper."""
