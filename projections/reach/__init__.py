"""Which bills a fact can move. Every shortcut of re-billing, previews and replay asks here."""
