"""A customer's complaint about an invoice (reklamácia)."""
