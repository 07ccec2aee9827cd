"""The outbox, getting its messages to a mail server, and saying so when that fails."""
