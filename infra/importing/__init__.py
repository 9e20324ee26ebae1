"""Importing files into the ledger, all or nothing."""
