"""Issuing invoices and notes, and work on all the bills of a network."""
