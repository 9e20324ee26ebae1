"""Values that are computed once."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Generic, TypeVar

T = TypeVar("T")
Owner = TypeVar("Owner")
Other = TypeVar("Other")


class once(Generic[T]):  # noqa: N801  (a decorator)
    """A property that is computed once.

    Before Python 3.12, `functools.cached_property` takes a lock that costs more than most.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self._name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, instance: object, _: object = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._name] = self._compute(instance)
        return value


def once_for_pair(compute: Callable[[Owner, Other], T]) -> Callable[[Owner, Other], T]:
    """Remember a pure function of two frozen objects.

    The first keeps the result, for as long as the second is the same.
    """
    name = f"{compute.__module__}.{compute.__name__}"

    @wraps(compute)
    def kept(owner: Owner, other: Other) -> T:
        known: tuple[Other, T] | None = owner.__dict__.get(name)
        if known is None or known[0] is not other:
            known = owner.__dict__[name] = other, compute(owner, other)
        return known[1]

    return kept
