"""An agency's own settings: joining the site, its thresholds, and its versions of factor tables."""
