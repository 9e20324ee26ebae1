"""What some events change, for a clerk who checks them before they are recorded."""
