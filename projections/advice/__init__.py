"""What-if bills, and the cheapest terms for a load in hindsight."""
