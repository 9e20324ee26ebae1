"""What a customer asks the operator to record."""
