"""A worksheet before it is signed: starting it, saving its answers, and its moves between states."""
