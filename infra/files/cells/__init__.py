"""A file's cells, and the numbers, dates and units that are written in them."""
