"""What the ledger can tell of the names in a table."""

import re
from typing import Protocol


class Names(Protocol):
    def role_of(self, text: str) -> str | None:
        """Whether a text names a "point", a "meter" or a "tenant" that is on record."""

    def only_point(self, text: str) -> str | None:
        """The point that it names, or the only one that has had this meter or tenant."""


def owner_in(heading: str, names: Names) -> tuple[str, str] | None:
    """The point that a heading begins or ends with, and the heading's other words."""
    words = re.findall(r"\S+", heading)[:8]
    cuts = (
        (part, rest)
        for at in range(len(words), 0, -1)
        for part, rest in ((words[:at], words[at:]), (words[-at:], words[:-at]))
    )
    for part, rest in ((" ".join(part), " ".join(rest)) for part, rest in cuts):
        if point := names.only_point(part):
            # Its tenant's name may follow it.
            return point, "" if names.only_point(rest) == point else rest
    return None
