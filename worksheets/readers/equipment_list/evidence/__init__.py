"""Each column, phrase and code of a row offers readings. Where they agree they are one; otherwise, a question."""
