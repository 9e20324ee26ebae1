"""The layouts of documents. A document stores its own, and prints that way for good."""

from enum import IntEnum


class Layout(IntEnum):
    """The number of a document's layout.

    To change what documents show, add one, and keep the earlier ones as they are.
    """

    FIRST = 0
    WITH_ELECTRICITY = 1
    """Adds the payment code, the tariffs, the meters, the operator's contacts and the day of supply."""
    SENDABLE = 2
    """A note's kind follows what it declares. The payment code has no accents. Every address is one of Peppol's."""


LAYOUT = max(Layout)
"""That of new documents."""
