"""What other programs use: tokens, the feed of changes, and a facility added up from a file."""
