"""An agency's own thresholds and factor tables."""
