"""People and guests: who belongs where, who may sign, how they sign in, and their API tokens."""
