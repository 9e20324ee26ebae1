"""What a figure rests on, and how its sum is worded. Neither is worked out until someone reads it."""

from collections.abc import Iterator

from domain.kernel.messages import Message


class Provenance:
    """Clauses, our interpretations of them, positions of events, and notes for the bill. Joined with `|`."""

    __slots__ = ("_first", "_own", "_second")
    _first: "Provenance"
    _second: "Provenance"

    def __init__(
        self,
        clauses: tuple[str, ...] = (),
        interpretations: tuple[str, ...] = (),
        sources: frozenset[int] = frozenset(),
        notes: tuple[Message, ...] = (),
    ) -> None:
        self._own: _Own | None = clauses, interpretations, sources, notes

    def __or__(self, other: "Provenance") -> "Provenance":
        both = _blank(Provenance)
        both._own, both._first, both._second = None, self, other
        return both

    @property
    def clauses(self) -> tuple[str, ...]:
        return tuple(each for own in self._parts() for each in own[0])

    @property
    def interpretations(self) -> tuple[str, ...]:
        return tuple(each for own in self._parts() for each in own[1])

    @property
    def sources(self) -> frozenset[int]:
        return frozenset(each for own in self._parts() for each in own[2])

    @property
    def notes(self) -> tuple[Message, ...]:
        return tuple(each for own in self._parts() for each in own[3])

    def _parts(self) -> Iterator["_Own"]:
        waiting = [self]
        while waiting:
            provenance = waiting.pop()
            if provenance._own is not None:
                yield provenance._own
            elif isinstance(provenance, _Uncited):
                yield (), provenance._first.interpretations, provenance._first.sources, ()
            else:
                waiting += provenance._second, provenance._first


class _Uncited(Provenance):
    __slots__ = ()


_Own = tuple[tuple[str, ...], tuple[str, ...], frozenset[int], tuple[Message, ...]]
_blank = object.__new__

NO_PROVENANCE = Provenance()


def clause(text: str) -> Provenance:
    return Provenance((text,))


def events_at(*positions: int) -> Provenance:
    return Provenance((), (), frozenset(positions)) if positions else NO_PROVENANCE


def interpretation(text: str | None) -> Provenance:
    return Provenance((), (text,)) if text else NO_PROVENANCE


def uncited(provenance: Provenance) -> Provenance:
    """The interpretations and events alone, for a figure that is taken over from another line."""
    view = _blank(_Uncited)
    view._own, view._first, view._second = None, provenance, NO_PROVENANCE
    return view
