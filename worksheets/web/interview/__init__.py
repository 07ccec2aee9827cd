"""The path from the front door to the answer: where the plant is, what it has, each unit, and whether that is all."""
