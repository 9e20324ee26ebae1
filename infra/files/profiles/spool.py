"""A file's rows on disk, sorted by point, so that memory holds one point at a time whatever the rows' order."""

import io
from collections.abc import Iterator, Sequence
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from domain.kernel.errors import LimitExceeded
from domain.metering.series import Channel, Integers

BUFFERED_ROWS = 200_000
MOST_POINTS = 100_000
MOST_ROWS_OF_A_POINT = 1_500_000

# What a stamp says besides its time.
SECOND_PASS, WRITTEN_24, STARTS = 1, 2, 4
DIRECTION = 16
"""Where each direction has rows of its own, the flags above this count it."""

Records = NDArray[np.void]


def by_direction(records: Records) -> list[Records]:
    """Split the records into offtake and export, since each has its own run of stamps."""
    directions = records["flags"] // DIRECTION
    return [records[directions == each] for each in np.unique(directions)] if directions.any() else [records]


class Spool:
    def __init__(self, file: IO[bytes], channels: Sequence[Channel]) -> None:
        self._file, self.channels = file, list(channels)
        self._base = file.seek(0, io.SEEK_END)
        """Several files' spools share one scratch file, one after the other."""
        shape = (len(channels),)
        stamp: list[Any] = [("wall", "i4"), ("offset", "i2"), ("flags", "u1"), ("line", "u4")]
        self._type = np.dtype([*stamp, ("quality", "u1", shape), ("values", "i8", shape)])
        self.points: dict[str, int] = {}
        self.rows = 0
        self._buffer: list[tuple[Integers, Records]] = []
        self._buffered = 0
        self._segments: list[Integers] = []

    def new_records(self, count: int) -> Records:
        return np.zeros(count, self._type)

    def number_of(self, point: str) -> int:
        if point not in self.points and len(self.points) >= MOST_POINTS:
            raise LimitExceeded("A file has at most {limit} points. Split it.", MOST_POINTS)
        return self.points.setdefault(point, len(self.points))

    def add(self, points: Integers, records: Records) -> None:
        self._buffer.append((points, records))
        self._buffered += len(records)
        if self._buffered >= BUFFERED_ROWS:
            self.flush()

    def by_point(self) -> Iterator[tuple[str, Records]]:
        """Each point's rows, in the file's order."""
        self.flush()
        for point, number in self.points.items():
            spans = [bounds[number : number + 2].tolist() for bounds in self._segments if number + 1 < len(bounds)]
            if sum(last - first for first, last in spans) > MOST_ROWS_OF_A_POINT:
                raise LimitExceeded("A file has at most {limit} rows for one point. Split it.", MOST_ROWS_OF_A_POINT)
            if parts := [self._read(first, last) for first, last in spans if last > first]:
                yield point, np.frombuffer(b"".join(parts), self._type)

    def _read(self, first: int, last: int) -> bytes:
        self._file.seek(self._base + first * self._type.itemsize)
        return self._file.read((last - first) * self._type.itemsize)

    def flush(self) -> None:
        if self._buffer:
            points = np.concatenate([some for some, _ in self._buffer])
            # As plain bytes, which numpy copies far faster than fields.
            parts = [some.view(f"V{self._type.itemsize}") for _, some in self._buffer]
            if (points[1:] < points[:-1]).any():
                order = np.argsort(points, kind="stable")
                points, parts = points[order], [np.concatenate(parts).take(order)]
            self._file.seek(self._base + self.rows * self._type.itemsize)
            self._file.writelines(np.ascontiguousarray(part).view(np.uint8).data for part in parts)
            self._segments.append(self.rows + np.searchsorted(points, np.arange(len(self.points) + 1)))
            self.rows, self._buffer, self._buffered = self.rows + len(points), [], 0
