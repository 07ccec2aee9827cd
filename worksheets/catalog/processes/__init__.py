"""What our worksheets for equipment that burns no fuel are made of."""
