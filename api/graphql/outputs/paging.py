"""Cursor pages. A cursor names the last item, so a page is the same whatever has been recorded since."""

import base64
from collections.abc import Callable, Iterable
from itertools import islice
from typing import TypeVar

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.described import about, computed
from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.values import is_storable

T = TypeVar("T")

USUAL_PAGE, LARGEST_PAGE = 100, 1000


@open_to(READERS, "Where a page ends.")
class PageInfo:
    has_next_page: bool = about("Whether more items follow.")
    end_cursor: str | None = about("Pass it as `after` for the next page. Null on an empty page.")


@strawberry.type
class Counted:
    """A base of pages that can tell the length of their whole list. It is found only when asked for."""

    count: strawberry.Private[Callable[[], int]]

    @computed("How many items there are on all the pages together.")
    def total_count(self) -> int:
        return self.count()


def page_size(first: int | None) -> int:
    size = USUAL_PAGE if first is None else first
    if size < 0:
        raise InvalidInput("first must not be negative, and is {size}.", size, field="first")
    if size > LARGEST_PAGE:
        raise LimitExceeded("A page has at most {limit} items, not {size}.", LARGEST_PAGE, size)
    return size


def page(
    items: Iterable[T], first: int | None, kind: str, key: Callable[[T], object]
) -> tuple[list[tuple[str, T]], PageInfo]:
    """One page of the items, each with its cursor."""
    size = page_size(first)
    taken = list(islice(items, size + 1))
    edges = [(base64.urlsafe_b64encode(f"{kind}:{key(item)}".encode()).decode(), item) for item in taken[:size]]
    return edges, PageInfo(has_next_page=len(taken) > size, end_cursor=edges[-1][0] if edges else None)


def key_in(cursor: str | None, kind: str, read: Callable[[str], T]) -> T | None:
    """The key of the item that a cursor names."""
    if cursor is None:
        return None
    try:
        named, _, key = base64.urlsafe_b64decode(cursor).decode().partition(":")
        if named == kind and is_storable(key):
            return read(key)
    except ValueError:
        pass
    raise InvalidInput("after is not a cursor of this list.", field="after")
