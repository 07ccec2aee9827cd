"""The wizard, and the other pages of one worksheet."""
