"""Who is calling: roles, the ledger's own tokens, and a provider's."""
