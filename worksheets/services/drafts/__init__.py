"""Working on a worksheet: starting it, saving its answers, changing its state, and finding the one that counts."""
