"""One module for each charge. A charge takes a segment and gives its lines."""
