"""Invoices and notes as files, and lists of them as CSV."""
