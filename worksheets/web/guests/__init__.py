"""The pages and the cookie of a visitor who has no account."""
