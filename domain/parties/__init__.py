"""The operator and the customers, as documents name them."""
