"""What a figure rests on, and how its sum is worded."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

from domain.exact import plain
from domain.local_time import spoken_time

SHOWN_PLACES = 9


@dataclass(frozen=True, slots=True)
class Grounds:
    """Clauses of the decision, our readings of it, positions of events, and notes for the bill. Joined with `|`."""

    clauses: tuple[str, ...] = ()
    readings: tuple[str, ...] = ()
    sources: frozenset[int] = frozenset()
    notes: tuple["Phrase", ...] = ()

    def __or__(self, other: "Grounds") -> "Grounds":
        return Grounds(
            self.clauses + other.clauses,
            self.readings + other.readings,
            self.sources | other.sources,
            self.notes + other.notes,
        )


NO_GROUNDS = Grounds()


def clause(text: str) -> Grounds:
    return Grounds(clauses=(text,))


def events_at(*positions: int) -> Grounds:
    return Grounds(sources=frozenset(positions))


def reading(text: str | None) -> Grounds:
    return Grounds(readings=(text,) if text else ())


class Phrase:
    """A template and its values, kept apart so that text is made only when someone reads it."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, *values: object) -> None:
        self.template, self.values = template, values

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
