"""Reading a safety data sheet from its PDF: the name, the ingredients, the density, the VOC and the solids."""
