"""Reading the files that operators have: meter data and lists of points."""
