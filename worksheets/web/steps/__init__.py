"""What the wizard does for any step, whatever its questions."""
