"""The ledger application: the store, settings, tokens and file readers."""
