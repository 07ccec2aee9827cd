"""The product: potential-to-emit worksheets, from questions to sealed records."""
