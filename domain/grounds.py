"""What a figure rests on, and how its sum is worded. Neither is worked out until someone reads it."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from domain.exact import Fraction, plain
from domain.local_time import spoken_time

SHOWN_PLACES = 9


class Grounds:
    """Clauses of the decision, our readings of it, positions of events, and notes for the bill. Joined with `|`."""

    __slots__ = ("_first", "_own", "_second")
    _first: "Grounds"
    _second: "Grounds"

    def __init__(
        self,
        clauses: tuple[str, ...] = (),
        readings: tuple[str, ...] = (),
        sources: frozenset[int] = frozenset(),
        notes: tuple["Phrase", ...] = (),
    ) -> None:
        self._own: _Own | None = clauses, readings, sources, notes

    def __or__(self, other: "Grounds") -> "Grounds":
        both = _blank(Grounds)
        both._own, both._first, both._second = None, self, other
        return both

    @property
    def clauses(self) -> tuple[str, ...]:
        return tuple(each for own in self._parts() for each in own[0])

    @property
    def readings(self) -> tuple[str, ...]:
        return tuple(each for own in self._parts() for each in own[1])

    @property
    def sources(self) -> frozenset[int]:
        return frozenset(each for own in self._parts() for each in own[2])

    @property
    def notes(self) -> tuple["Phrase", ...]:
        return tuple(each for own in self._parts() for each in own[3])

    def _parts(self) -> Iterator["_Own"]:
        waiting = [self]
        while waiting:
            grounds = waiting.pop()
            if grounds._own is not None:
                yield grounds._own
            elif isinstance(grounds, _Uncited):
                yield (), grounds._first.readings, grounds._first.sources, ()
            else:
                waiting += grounds._second, grounds._first


class _Uncited(Grounds):
    __slots__ = ()


_Own = tuple[tuple[str, ...], tuple[str, ...], frozenset[int], tuple["Phrase", ...]]
_blank = object.__new__

NO_GROUNDS = Grounds()


def clause(text: str) -> Grounds:
    return Grounds((text,))


def events_at(*positions: int) -> Grounds:
    return Grounds((), (), frozenset(positions)) if positions else NO_GROUNDS


def reading(text: str | None) -> Grounds:
    return Grounds((), (text,)) if text else NO_GROUNDS


def uncited(grounds: Grounds) -> Grounds:
    """The readings and events alone, for a figure that is taken over from another line."""
    view = _blank(_Uncited)
    view._own, view._first, view._second = None, grounds, NO_GROUNDS
    return view


class Phrase:
    """A template and its values, kept apart so that text is made only when someone reads it."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, *values: object) -> None:
        self.template = template
        self.values = values

    def __str__(self) -> str:
        return self.template.format(*map(shown, self.values))


def sum_of(terms: Sequence[object]) -> Phrase:
    return Phrase(" + ".join("{}" for _ in terms), *terms)


def list_of(items: Sequence[object]) -> Phrase:
    return Phrase(", ".join("{}" for _ in items), *items)


def shown(value: object) -> object:
    if isinstance(value, Fraction):
        return plain(value, SHOWN_PLACES)
    if isinstance(value, datetime):
        return spoken_time(value)
    return f"{value:f}" if isinstance(value, Decimal) else value
