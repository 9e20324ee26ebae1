"""Reading quarter-hours."""
