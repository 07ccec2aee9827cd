"""An equipment list as people keep it, read as units. Start at `reader`."""
