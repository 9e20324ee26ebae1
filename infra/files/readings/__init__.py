"""Reading a register meter's dials, and the kWh of whole months."""
