"""Taking items some at a time."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")


def batches_of(items: Iterable[T], size: int) -> Iterator[list[T]]:
    """Cut items into lists of a size, reading no further than the one that it gives.

    `itertools.batched` needs Python 3.12.
    """
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch
