"""OBIS codes, by which meters name what they measure: 1.5.0 is the mean offtake of a quarter-hour."""

import re
from typing import NamedTuple

_LONG = re.compile(r"(?<![\d.])(\d\d?)\.(\d\d?)\.(\d)(?![\d.])")
_SHORT = re.compile(r"(?<![^\s:(\[])([1-8])\.(4|5|6|8|9|29)(?![^\s*)\]])")
# The other two quadrants, 6 and 7, belong to the export, whose reactive energy no decision prices.
_CHANNELS = {1: "active", 2: "export", 3: "inductive", 5: "inductive", 4: "capacitive", 8: "capacitive"}
_POWER, _COUNTER, _ENERGY = (4, 5), 8, (9, 29)


class Obis(NamedTuple):
    quantity: int
    processing: int
    band: int = 0

    @property
    def channel(self) -> str | None:
        """The code's channel.

        None for what the ledger does not keep, such as a month's maximum, one phase or a voltage.
        """
        return _CHANNELS.get(self.quantity) if self.processing in (*_POWER, _COUNTER, *_ENERGY) else None

    @property
    def is_counter(self) -> bool:
        return self.processing == _COUNTER

    @property
    def is_energy(self) -> bool:
        return self.processing not in _POWER


def obis_in(text: str, *, may_be_short: bool = True) -> Obis | None:
    """The OBIS code in a text, if any. Only in a heading is 1.5 a code and not a number."""
    match = _LONG.search(text) or (may_be_short and _SHORT.search(text))
    return Obis(*map(int, match.groups())) if match else None
