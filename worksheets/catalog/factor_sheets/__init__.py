"""Forms that an agency defines itself, as a few settings and tables of factors. Nothing in one is run as code."""
