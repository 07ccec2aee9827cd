"""Steps of importing an equipment list; `imports` puts them together."""
