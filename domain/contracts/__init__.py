"""A supply point's contract: its changes, its terms on each day, and the rules for changing them."""
