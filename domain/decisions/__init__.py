"""A price decision as data: its prices, and the rule shapes that it picks."""
