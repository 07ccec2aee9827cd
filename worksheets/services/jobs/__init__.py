"""Work that can outlast a request: it has a page with its progress, and a process of its own."""
