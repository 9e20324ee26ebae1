"""A short way to describe a field, since every field has a description."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import strawberry

from api.graphql.access import Access

Resolver = TypeVar("Resolver", bound=Callable[..., object])


def about(description: str, access: Access | None = None, **options: Any) -> Any:
    return strawberry.field(description=description, metadata={"access": access}, **options)


def computed(description: str, access: Access | None = None, **options: Any) -> Callable[[Resolver], Resolver]:
    """Declare a field that has a resolver, with its description and who may read it."""
    decorator: Callable[[Resolver], Resolver] = about(description, access, **options)
    return decorator


def optional(description: str) -> Any:
    return about(description, default=None)


def first_day(description: str) -> Any:
    """Declare the field `from`, whose name is a keyword of Python."""
    return about(description, name="from")


First = Annotated[int | None, strawberry.argument(description="The page's size, at most 1000. Left out: 100.")]
NewestFirst = Annotated[bool, strawberry.argument(description="From the last that was recorded.")]
After = Annotated[str | None, strawberry.argument(description="The `endCursor` of the page before.")]
