"""A whole facility: each unit's share, the sum, the verdict and the way out.

Nothing here asks which form, fuel or kind it is looking at. A result says what it rests on, and this only adds.
"""
