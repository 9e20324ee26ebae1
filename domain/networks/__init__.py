"""A network: its decisions on record, its levies and its low-tariff hours."""
