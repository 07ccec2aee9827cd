"""The pages of a facility as a whole: its open questions, limits, what-if and plant file."""
