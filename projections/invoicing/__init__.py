"""Drafting invoices and notes, and finding those that are due."""
