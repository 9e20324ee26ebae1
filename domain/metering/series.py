"""A run of quarter-hours, and its packed form. A value is a mean power in billionths of a kW or kVAr."""

import struct
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import IntEnum
from math import gcd
from typing import Self

import numpy as np
from isal import isal_zlib
from numpy.typing import NDArray

from domain.kernel.errors import InvalidInput
from domain.kernel.exact import UNROUNDED, Fraction
from domain.kernel.messages import Message, Worded
from domain.kernel.period import Period
from domain.kernel.slots import day_of, slots_of

PLACES = 9
# A month of such values still sums within 64 bits.
LARGEST_KW = 1_000_000

Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


class Channel(Worded, IntEnum):
    ACTIVE = 0
    INDUCTIVE = 1
    CAPACITIVE = 2
    EXPORT = 3

    @property
    def message(self) -> Message:
        return (Message("active"), Message("inductive"), Message("capacitive"), Message("export"))[self]

    def __str__(self) -> str:
        return self.name.lower()


class Quality(IntEnum):
    MISSING = 0
    MEASURED = 1
    ESTIMATED = 2


def units(value: Decimal, name: str) -> int:
    """An input in kW or kVAr as whole billionths. Refuses one that cannot be kept exactly."""
    scaled = Fraction(value) * 10**PLACES
    if not 0 <= value <= LARGEST_KW or scaled.denominator != 1:
        raise InvalidInput(
            "{name} must lie between 0 and {limit}, with at most {places} places, not at {value}.",
            name,
            LARGEST_KW,
            PLACES,
            value,
            field=name,
        )
    return int(scaled)


def power(value: int) -> Decimal:
    """Whole billionths as kW or kVAr."""
    return _trimmed(int(value), PLACES)


def energy(total: int) -> Decimal:
    """The kWh of quarter-hours whose values add up to this."""
    return _trimmed(int(total) * 25, PLACES + 2)


def exact_sum(values: Integers) -> int:
    """Summed in halves, so that years of values cannot overflow."""
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum())


def runs_of(mask: Mask) -> list[tuple[int, int]]:
    """The runs in which the mask holds: each one's first index, and the one after its last."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _trimmed(units: int, places: int) -> Decimal:
    whole, rest = divmod(units, 10**places)
    return UNROUNDED.normalize(UNROUNDED.scaleb(units, -places)) if rest else Decimal(whole)


def _without_trailing_zeros(values: Integers) -> tuple[int, Integers]:
    """How many trailing zeros all the values have, and the values without them.

    The first few show how many there can be.
    """
    common = gcd(*values[:16].tolist())
    for zeros in range(PLACES, 0, -1):
        if common % 10**zeros == 0 and ((reduced := values // 10**zeros) * 10**zeros == values).all():
            return zeros, reduced
    return 0, values


@dataclass(frozen=True, eq=False)
class Series:
    """Consecutive quarter-hours, a row for each channel. A missing value is held as 0."""

    start: int
    values: Integers
    quality: NDArray[np.uint8]

    @classmethod
    def empty(cls, slots: range) -> Self:
        shape = (len(Channel), len(slots))
        return cls(slots.start, np.zeros(shape, np.int64), np.zeros(shape, np.uint8))

    @property
    def slots(self) -> range:
        return range(self.start, self.start + self.values.shape[1])

    @property
    def days(self) -> Period:
        return Period(day_of(self.start), day_of(self.slots[-1]))

    @property
    def present(self) -> Mask:
        return self.quality > 0

    @property
    def channels(self) -> list[Channel]:
        return [channel for channel in Channel if self.quality[channel].any()]

    def part(self, slots: range) -> "Series":
        """A view of the slots that it shares with these."""
        first = max(slots.start, self.start)
        columns = slice(first - self.start, max(slots.stop, first) - self.start)
        return Series(first, self.values[:, columns], self.quality[:, columns])

    def lay(self, later: "Series") -> None:
        """Take the values that the later one holds."""
        source = later.part(self.slots)
        target = self.part(source.slots)
        np.copyto(target.values, source.values, where=(present := source.present))
        np.copyto(target.quality, source.quality, where=present)

    def by_month(self, also_cut_at: Sequence[date] = ()) -> Iterator["Series"]:
        """The months that hold a value, each cut to its first and last."""
        for month in (days for whole in self.days.by_month() for days in whole.cut_at(also_cut_at)):
            part = self.part(slots_of(month))
            if (held := np.flatnonzero(part.quality.any(axis=0))).size:
                yield part.part(range(part.start + int(held[0]), part.start + int(held[-1]) + 1))

    def pack(self) -> bytes:
        """The stored bytes.

        For each channel: trailing zeros dropped, bytes in a value, the qualities, then the values byte by byte.
        """
        parts = []
        for channel in self.channels:
            zeros, reduced = _without_trailing_zeros(self.values[channel])
            width = (int(reduced.max()).bit_length() + 7) // 8
            planes = reduced.astype("<i8").view(np.uint8).reshape(-1, 8)[:, :width].T
            parts += [struct.pack("BBB", channel, zeros, width), self.quality[channel].tobytes(), planes.tobytes()]
        # It writes zlib's format, several times as fast. The low bytes are noise, so harder packing gains little.
        return isal_zlib.compress(b"".join(parts), 1)

    @classmethod
    def unpack(cls, slots: range, packed: bytes) -> Self:
        series, data, count = cls.empty(slots), np.frombuffer(zlib.decompress(packed), np.uint8), len(slots)
        while data.size:
            channel, zeros, width = data[:3].tolist()
            series.quality[channel] = data[3 : 3 + count]
            planes, data = data[3 + count : 3 + count * (1 + width)], data[3 + count * (1 + width) :]
            whole = np.zeros((count, 8), np.uint8)
            for index, plane in enumerate(planes.reshape(width, count)):
                whole[:, index] = plane
            series.values[channel] = whole.view("<i8")[:, 0] * 10**zeros
        return series
