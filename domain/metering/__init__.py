"""What a supply point used: from totals, register readings and quarter-hours."""
