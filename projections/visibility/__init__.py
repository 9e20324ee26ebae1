"""What a customer may see of the ledger."""
