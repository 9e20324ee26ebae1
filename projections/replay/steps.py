"""A bill after each event that bears on it."""

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass

from domain.invoicing.frozen_line import figures
from domain.kernel.errors import LedgerError
from domain.kernel.events import Event, Fact
from domain.ledger.repository import Repository
from projections.billing.bill import Bill, Subject
from projections.replay.filtered import FilteredRepository, Folded

Outcome = Bill | LedgerError


@dataclass(frozen=True)
class Step:
    """An event, and the bill right after it or why there was none."""

    event: Event[Fact]
    outcome: Outcome
    """Just after the event."""


class Replay:
    """Runs the ordinary billing code at each position where something that it read has changed."""

    def __init__(self, repo: Repository, subject: Subject) -> None:
        self._repo, self._subject = repo, subject
        self._folded: Folded = {}
        self.events: dict[int, Event[Fact]] = {}
        """Every event of the streams that were read so far."""
        self._streams: set[str] = set()

    def at(self, position: int, without: Set[int] = frozenset()) -> Outcome:
        filtered = FilteredRepository(self._repo, position, without, folded=self._folded)
        outcome = self._subject.outcome(filtered)
        for name in filtered.read.keys() - self._streams:
            self._streams.add(name)
            self.events |= {event.position: event for event in self._repo.stream(name)}
        return outcome

    def steps(self, since: int = 0) -> Iterator[Step]:
        """Up to the repository's position. While there is no bill, the events that the next one needs count too."""
        position, before = since, self.at(since)
        gap_after, marked = since, set[int]()
        while following := min((later for later in self.events if later > position), default=None):
            position, outcome = following, self.at(following)
            if told(outcome) != told(before):
                marked.add(position)
            if isinstance(outcome, Bill):
                yield from self._gap(gap_after, position, outcome, marked)
                gap_after, marked = position, set()
            before = outcome
        if isinstance(before, LedgerError):
            yield from self._gap(gap_after, position, before, marked)

    def _gap(self, after: int, end: int, outcome: Outcome, marked: set[int]) -> Iterator[Step]:
        others = sorted(each for each in self.events if after < each < end and each not in marked)
        spare = dispensable(others, lambda without: told(self.at(end, without)) == told(outcome))
        for position in sorted(marked.union(others) - spare):
            yield Step(self.events[position], outcome if position == end else self.at(position))


def dispensable(positions: Sequence[int], is_same_without: Callable[[Set[int]], bool]) -> set[int]:
    """As many of them as can be left out together. Most can, so they are tried in halves."""
    spare: set[int] = set()
    untried = [positions] if positions else []
    while untried:
        some = untried.pop()
        if is_same_without(spare.union(some)):
            spare.update(some)
        elif len(some) > 1:
            untried += [some[len(some) // 2 :], some[: len(some) // 2]]
    return spare


def told(outcome: Outcome) -> object:
    """All that a reader could tell two outcomes apart by."""
    if isinstance(outcome, LedgerError):
        return str(outcome)
    return outcome.customer, outcome.days, [(figures(line), line.sources) for line in outcome.lines]
