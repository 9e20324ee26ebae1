"""One module for each charge. A charge takes a stretch of days and gives its lines."""
