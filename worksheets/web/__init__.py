"""Views, forms and routes, by the same subjects as `services`. `urls` lists every page."""
