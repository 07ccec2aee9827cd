"""Where a facility is, and the major-source thresholds that follow from that."""
