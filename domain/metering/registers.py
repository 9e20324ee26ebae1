"""Register meters: from dials read on some days to the energy between them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from domain.kernel.energy import Band, Energy
from domain.kernel.events import Event, Fact, of_kind
from domain.kernel.exact import Fraction, decimal
from domain.kernel.period import DAY, OPEN_END, Period
from domain.metering.events import MeterInstalled, ReadingRecorded
from domain.metering.usage import Span


@dataclass(frozen=True)
class Mark:
    """The dials at the end of a day."""

    day: date
    dials: Energy
    position: int
    rolled_over: bool = False
    estimated: bool = False


@dataclass(frozen=True)
class Register:
    """One meter, from its installation to the next one's."""

    installed: Event[MeterInstalled]
    marks: list[Mark]
    """Oldest first, beginning with the dials that it was installed with."""

    def advance(self, earlier: Mark, later: Mark) -> dict[Band, Fraction] | None:
        """How far each dial moved. None if the later dials cannot follow from the earlier ones."""
        before, after, digits = earlier.dials.bands, later.dials.bands, self.installed.fact.digits
        if before.keys() != after.keys():
            return None
        moves = {band: Fraction(after[band]) - Fraction(before[band]) for band in before}
        if min(moves.values()) >= 0:
            return moves
        return {band: move % 10**digits for band, move in moves.items()} if later.rolled_over and digits else None

    def fits_between(self, earlier: Mark, mark: Mark, later: Mark) -> bool:
        """Whether the mark divides the advance from one to the other without changing it."""
        first, second, whole = self.advance(earlier, mark), self.advance(mark, later), self.advance(earlier, later)
        return bool(first and second and whole and all(first[band] + second[band] == whole[band] for band in whole))

    @property
    def measured(self) -> list[Mark]:
        return [mark for mark in self.marks if not mark.estimated]

    @property
    def counted(self) -> list[Mark]:
        """An estimate counts until a reading shows that it cannot be right."""
        counted: list[Mark] = []
        for mark in self.marks:
            later = next((other for other in self.measured if other.day > mark.day), None) if mark.estimated else None
            if later is None or self.fits_between(counted[-1], mark, later):
                counted.append(mark)
        return counted

    def spans(self) -> Iterator[Span]:
        for earlier, later in pairwise(self.counted):
            if (moves := self.advance(earlier, later)) is not None:
                yield Span(
                    Period(earlier.day + DAY, later.day),
                    Energy(**{band: decimal(move * self.installed.fact.multiplier) for band, move in moves.items()}),
                    frozenset({self.installed.position, earlier.position, later.position}),
                    estimated=earlier.estimated or later.estimated,
                    is_read=True,
                )


def registers(events: Sequence[Event[Fact]]) -> list[Register]:
    """Each meter with its readings, from standing events. The latest installation or reading for a day holds."""
    installs = sorted({event.fact.day: event for event in of_kind(MeterInstalled, events)}.items())
    readings = [
        Mark(fact.day, fact.dials, event.position, fact.rolled_over, fact.measured_until is None)
        for event in of_kind(ReadingRecorded, events)
        if (fact := event.fact)
    ]
    found = []
    for index, (day, installed) in enumerate(installs):
        successor = installs[index + 1][1] if index + 1 < len(installs) else None
        marks = [mark for mark in readings if day <= mark.day < (successor.fact.day if successor else OPEN_END)]
        if successor and (removed := successor.fact.removed_dials):
            marks.append(
                Mark(successor.fact.day - DAY, removed, successor.position, successor.fact.removed_rolled_over)
            )
        latest = {mark.day: mark for mark in sorted(marks, key=lambda mark: mark.position)}
        first = Mark(day - DAY, installed.fact.dials, installed.position)
        found.append(Register(installed, [first, *(latest[day] for day in sorted(latest))]))
    return found
