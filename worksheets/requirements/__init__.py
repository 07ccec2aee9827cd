"""Which permits and federal rules reach a facility. Nothing here changes a figure or the verdict."""
