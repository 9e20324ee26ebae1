"""How a bill moved: line by line, and by the events that caused it."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TypeVar

from domain.contracts.changes import ContractFact
from domain.invoicing.frozen_line import AnyLine, figures
from domain.kernel.events import Event, Fact
from domain.kernel.exact import total
from domain.kernel.messages import Message, listed, sentences
from domain.kernel.period import Period
from domain.ledger.repository import Repository
from projections.billing.bill import Bill, Subject
from projections.replay.steps import Replay, dispensable

L = TypeVar("L", bound=AnyLine)


@dataclass(frozen=True)
class LineChange:
    """A line before and after. At least one of the two is there."""

    before: AnyLine | None
    after: AnyLine | None

    @property
    def line(self) -> AnyLine:
        line = self.after or self.before
        assert line is not None
        return line

    @property
    def net(self) -> Decimal:
        return total(
            [self.after.amount if self.after else Decimal(), -self.before.amount if self.before else Decimal()]
        )


@dataclass(frozen=True)
class Cause:
    """What some events did to a bill. With no event: the same events no longer give the lines that were invoiced."""

    events: list[Event[Fact]]
    lines: list[LineChange]
    days: list[Period]
    """The days of supply on the bill after it."""

    @property
    def net(self) -> Decimal:
        return total(change.net for change in self.lines)

    def summary(self, sees: Callable[[Event[Fact]], bool]) -> Message:
        """What happened, as far as its reader may know."""
        if seen := list(filter(sees, self.events)):
            return sentences(*(event.fact.summary for event in seen))
        return about_another(self.events[-1], self.days) if self.events else Message("A change in the calculation.")


def about_another(event: Event[Fact], days: Sequence[Period]) -> Message:
    """Words for another customer's event, such as a late handover: only what it did to the reader's own days."""
    left = Message("After it, the customer's days on this invoice are: {days}.", listed(days or [Message("none")]))
    return sentences(Message("A record that concerns another customer."), isinstance(event.fact, ContractFact) and left)


@dataclass(frozen=True, eq=False)
class Difference:
    repo: Repository
    subject: Subject
    since: int
    before: Sequence[AnyLine]
    after: Sequence[AnyLine]

    @property
    def net_before(self) -> Decimal:
        return total(line.amount for line in self.before)

    @property
    def net_after(self) -> Decimal:
        return total(line.amount for line in self.after)

    @property
    def net(self) -> Decimal:
        return total([self.net_after, -self.net_before])

    @property
    def lines(self) -> list[LineChange]:
        return line_changes(self.before, self.after)

    @cached_property
    def causes(self) -> list[Cause]:
        """The difference by cause. Each starts from the lines that the one before left, so they add up."""
        return [cause for cause in self._causes() if cause.net] if self.before or self.after else []

    def _causes(self) -> Iterator[Cause]:
        replay, lines = Replay(self.repo, self.subject), self.before
        if isinstance(start := replay.at(self.since), Bill):
            yield Cause([], line_changes(lines, start.lines), start.days)
            lines = start.lines
        events: list[Event[Fact]] = []
        for step in replay.steps(self.since):
            events.append(step.event)
            if isinstance(billed := step.outcome, Bill):
                yield Cause(_that_count(replay, events, billed), line_changes(lines, billed.lines), billed.days)
                events, lines = [], billed.lines


def _that_count(replay: Replay, events: list[Event[Fact]], billed: Bill) -> list[Event[Fact]]:
    """The two that took the bill away and brought it back, and those between that its net depends on."""

    def is_same_without(positions: Set[int]) -> bool:
        return isinstance(other := replay.at(events[-1].position, positions), Bill) and other.net == billed.net

    spare = dispensable([event.position for event in events[1:-1]], is_same_without)
    return [event for event in events if event.position not in spare]


def difference(then: Repository, now: Repository, subject: Subject) -> Difference:
    after = subject.bill(now).lines
    return Difference(now, subject, then.position, subject.bill(then).lines, after)


def unmatched(lines: Sequence[L], others: Sequence[AnyLine]) -> list[L]:
    """The lines that have no equal among the others."""
    left, found = Counter(map(figures, others)), []
    for line in lines:
        left[figures(line)] -= 1
        if left[figures(line)] < 0:
            found.append(line)
    return found


def line_changes(before: Sequence[AnyLine], after: Sequence[AnyLine]) -> list[LineChange]:
    """A new line is paired with a lost one of its kind that shares days with it, by the same label if it can be."""
    lost, changes = unmatched(before, after), []
    for line in unmatched(after, before):
        alike = [old for old in lost if old.kind is line.kind and old.period.touches(line.period)]
        old = next((old for old in alike if str(old.label) == str(line.label)), alike[0] if len(alike) == 1 else None)
        if old:
            lost.remove(old)
        changes.append(LineChange(old, line))
    changes += (LineChange(old, None) for old in lost)
    return sorted(changes, key=lambda change: change.line.period.first)
