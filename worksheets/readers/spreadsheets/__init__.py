"""CSV and spreadsheet files, read as sheets of plain cells."""
