"""CSV and spreadsheet files in, plain rows out. No Django."""
