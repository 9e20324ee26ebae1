"""Events, aggregates, decisions, contract rules and charges. No I/O and no clock."""
