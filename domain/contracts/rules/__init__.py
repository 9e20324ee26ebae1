"""What a decision has against a change to a contract."""
