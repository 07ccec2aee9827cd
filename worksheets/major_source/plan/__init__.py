"""The plan: one set of permit conditions that together make a facility minor, with the least restriction."""
