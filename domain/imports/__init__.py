"""What the ledger keeps of imported tables: their doubts, and the layouts that a clerk has confirmed."""
