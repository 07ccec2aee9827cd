"""What several forms share: questions, claims, the parts of our own worksheets, and each agency's arithmetic."""
