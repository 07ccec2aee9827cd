"""An agency's pages for a whole facility, and for its own figures."""
