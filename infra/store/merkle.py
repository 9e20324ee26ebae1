"""The Merkle tree of RFC 9162 over the events' hashes.

Each position keeps one node: the root of the largest perfect subtree that ends there. Those of a position's
binary prefixes are the peaks of the tree at that position, so any past digest takes a few rows.
"""

import hashlib
from collections.abc import Mapping


def peak_positions(size: int) -> list[int]:
    """Right to left."""
    positions = []
    while size:
        positions.append(size)
        size &= size - 1
    return positions


def node_at(position: int, leaf: bytes, nodes: Mapping[int, bytes]) -> bytes:
    """`nodes` holds at least the peaks of the position before."""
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


def _parent(left: bytes, right: bytes) -> bytes:
    return hashlib.sha256(b"\1" + left + right).digest()
