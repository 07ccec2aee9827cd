"""Running a site: installing it, backing it up, watching its keys, and loading the demo."""
