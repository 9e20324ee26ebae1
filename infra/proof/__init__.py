"""Proving that the log is untouched: as a whole, or the events of one dispute."""
