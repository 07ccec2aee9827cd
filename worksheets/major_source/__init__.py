"""Whether a facility is a major source: each unit's emissions, the totals, the verdict and the open questions."""
