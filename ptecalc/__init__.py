"""The site: settings, routes and the `ptecalc` command."""
