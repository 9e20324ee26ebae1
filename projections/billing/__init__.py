"""Bills, terms and loads as of one position."""
