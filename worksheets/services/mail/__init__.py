"""Getting the outbox's messages to a mail server, and saying so when that fails."""
