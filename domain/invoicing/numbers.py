"""The numbers of documents."""

LONGEST_NUMBER = 32
"""What the VAT control statement takes."""
LAST_IN_SERIES = 999_999


def document_number(network: str, series: int | None, year: int, sequence: int) -> str:
    return f"{year % 100:02}{series:02}{sequence:06}" if series else f"{network}-{year}-{sequence:06}"
