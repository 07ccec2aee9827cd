"""Views, forms and routes: one module for each part of the site."""
