"""Taking items some at a time."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")


def batches_of(items: Iterable[T], size: int) -> Iterator[list[T]]:
    """It reads no further than the batch that it gives. Python has `itertools.batched` only from 3.12."""
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch
