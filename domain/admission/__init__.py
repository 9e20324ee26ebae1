"""Whether a fact may be recorded, given what the ledger knows."""
