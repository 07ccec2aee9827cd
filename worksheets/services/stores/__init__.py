"""Django's cache and sessions, kept in a database that is not trusted with them."""
