"""Pure: from the events up to a position to tariff states, bills and findings."""
