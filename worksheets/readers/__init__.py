"""People's files in, plain data out. No Django."""
