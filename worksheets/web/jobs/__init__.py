"""The pages that start long work and show its progress."""
