"""A whole facility: each unit's share, the sum, the verdict and the way out."""
