"""The Merkle tree of RFC 9162 over the events' hashes.

Each position keeps one node: the root of the largest perfect subtree that ends there. Those of a position's
binary prefixes are the peaks of the tree at that position, so any past digest takes a few rows.
"""

import hashlib
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from typing import Protocol


class Stored(Protocol):
    def __call__(self, position: int, *, leaf: bool) -> bytes:
        """A position's node, or its event's own hash."""


def peak_positions(size: int) -> list[int]:
    """Right to left."""
    positions = []
    while size:
        positions.append(size)
        size &= size - 1
    return positions


def node_at(position: int, leaf: bytes, nodes: Mapping[int, bytes]) -> bytes:
    """The tree's node that is stored at a position. `nodes` holds at least the peaks of the position before."""
    node, width = leaf, 1
    while position % (2 * width) == 0:
        node = _parent(nodes[position - width], node)
        width *= 2
    return node


def root(size: int, nodes: Mapping[int, bytes]) -> bytes:
    if size == 0:
        return hashlib.sha256().digest()
    rightmost, *others = (nodes[position] for position in peak_positions(size))
    for peak in others:
        rightmost = _parent(peak, rightmost)
    return rightmost


def proof(size: int, positions: Sequence[int], stored: Stored) -> list[bytes]:
    """The hashes that, with the leaves at these sorted positions, give the root."""

    def subtree(after: int, last: int) -> bytes:
        width = last - after
        if width == 1 or width == last & -last:
            return stored(last, leaf=width == 1)
        return _parent(subtree(after, _split(after, last)), subtree(_split(after, last), last))

    def beside(after: int, last: int) -> Iterator[bytes]:
        if not _holds_any(positions, after, last):
            yield subtree(after, last)
        elif last - after > 1:
            yield from beside(after, _split(after, last))
            yield from beside(_split(after, last), last)

    return list(beside(0, size)) if size else []


def root_with(size: int, leaves: Mapping[int, bytes], hashes: Sequence[bytes]) -> bytes | None:
    """The root that a proof gives for these leaves, or None if it has too few or too many hashes."""
    positions, unused = sorted(leaves), list(reversed(hashes))

    def subtree(after: int, last: int) -> bytes:
        if not _holds_any(positions, after, last):
            return unused.pop()
        if last - after == 1:
            return leaves[last]
        return _parent(subtree(after, _split(after, last)), subtree(_split(after, last), last))

    try:
        found = subtree(0, size) if size else root(0, {})
    except IndexError:
        return None
    return None if unused else found


def _holds_any(positions: Sequence[int], after: int, last: int) -> bool:
    return bisect_right(positions, last) > bisect_right(positions, after)


def _split(after: int, last: int) -> int:
    """The left part is the largest power of two that leaves a right one."""
    return after + (1 << (last - after - 1).bit_length() - 1)


def _parent(left: bytes, right: bytes) -> bytes:
    return hashlib.sha256(b"\1" + left + right).digest()
