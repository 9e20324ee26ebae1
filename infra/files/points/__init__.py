"""Reading a list of supply points, with their tenants and meters."""
