"""A bill after each event that bears on it."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass

from domain.invoicing.frozen_line import figures
from domain.kernel.errors import LedgerError, LimitExceeded
from domain.kernel.events import Event, Fact
from domain.ledger.repository import Repository
from projections.billing.bill import Bill, Subject
from projections.replay.narrowing import Narrowing

Outcome = Bill | LedgerError


@dataclass(frozen=True)
class Step:
    """An event, and the bill right after it or why there was none."""

    event: Event[Fact]
    outcome: Outcome
    then: Repository
    """What the bill read of the ledger."""


class Replay:
    """Runs the ordinary billing code at each position where something that it read has changed."""

    def __init__(self, repo: Repository, subject: Subject) -> None:
        self._repo, self._subject, self._narrowing = repo, subject, Narrowing(repo, subject)
        self.events: dict[int, Event[Fact]] = {}
        """Every event of the streams that were read so far."""
        self._positions: list[int] = []
        self._streams: set[str] = set()

    def at(self, position: int, without: Set[int] = frozenset()) -> Outcome:
        return self._tried(position, without)[0]

    def step(self, event: Event[Fact]) -> Step:
        return Step(event, *self._tried(event.position, frozenset()))

    def _tried(self, position: int, without: Set[int]) -> tuple[Outcome, Repository]:
        if self._narrowing.work > (most := self._subject.most_work or self._narrowing.work):
            raise LimitExceeded(
                "Stepping through this bill reads over {limit} events in all. Choose a shorter period.", most
            )
        outcome, then = self._narrowing.outcome(position, without)
        for name in then.read.keys() - self._streams:
            self._streams.add(name)
            self.events |= {event.position: event for event in self._repo.stream(name)}
            self._positions = sorted(self.events)
        return outcome, then

    def steps(self, since: int = 0) -> Iterator[Step]:
        """The bill after each event that moves it, up to the repository's position.

        While there is no bill, the events that the next one needs count too.
        """
        position, before = since, self.at(since)
        gap_after, marked, said = since, dict[int, Step](), told(before)
        while (index := bisect_right(self._positions, position)) < len(self._positions):
            position = self._positions[index]
            if self._narrowing.may_move(event := self.events[position]):
                step = self.step(event)
                before, earlier, said = step.outcome, said, told(step.outcome)
                if said != earlier:
                    marked[position] = step
            if isinstance(before, Bill):
                yield from self._gap(gap_after, position, before, marked)
                gap_after, marked = position, {}
        if isinstance(before, LedgerError):
            yield from self._gap(gap_after, position, before, marked)

    def _gap(self, after: int, end: int, outcome: Outcome, marked: dict[int, Step]) -> Iterator[Step]:
        between = self._positions[bisect_right(self._positions, after) : bisect_left(self._positions, end)]
        others = [each for each in between if each not in marked]
        spare: set[int] = set()
        if others:
            # What the bill names is needed, with no trial.
            named = {source for line in outcome.lines for source in line.sources} if isinstance(outcome, Bill) else ()
            doubtful, said = [each for each in others if each not in named], told(outcome)
            spare = dispensable(doubtful, lambda without: told(self.at(end, without)) == said)
        for position in sorted({*marked, *others} - spare):
            yield marked.get(position) or self.step(self.events[position])


def dispensable(positions: Sequence[int], is_same_without: Callable[[Set[int]], bool]) -> set[int]:
    """As many of these positions as can be left out together. Most can, so they are tried in halves."""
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
