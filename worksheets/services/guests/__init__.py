"""Work done without an account. A guest is a user who cannot sign in, so every service treats them as a member."""
