"""The parts of a workbook: its rows and formulas, and the checks that guard its verdict."""
