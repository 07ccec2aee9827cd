"""A plant file, which holds a whole facility as JSON. Start at `reader`."""
