"""The pages of a facility as a whole: its verdict, open questions, thresholds and permit limits."""
