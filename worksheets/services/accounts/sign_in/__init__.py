"""How agency staff sign in: through their agency's provider, or with a password and perhaps an authenticator."""
