"""Stepping a bill through the log: which events bear on it, and what each one moved."""
