"""The pages of signed records."""
