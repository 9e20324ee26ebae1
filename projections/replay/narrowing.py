"""The ledger at any earlier position, as far as one bill can tell. So a step costs no more in a long history."""

from collections.abc import Callable, Sequence, Set
from datetime import date
from operator import attrgetter
from typing import Any, TypeVar

from domain.invoicing.events import Document
from domain.kernel.errors import DataMissing, LedgerError
from domain.kernel.events import Event, Fact, Retracted, Stream, of_kind, retractions
from domain.kernel.lazy import once
from domain.kernel.period import hull, whole_months, year_of
from domain.kernel.streams import contract_stream, invoices_stream, meter_stream, network_of, network_stream, point_of
from domain.ledger.repository import Repository
from projections.billing.bill import Bill, Subject
from projections.reach.nearby import MeterStream, NetworkStream
from projections.reach.rule import days_charged
from projections.reach.slots import Moment
from projections.replay.filtered import FilteredRepository, Folded

T = TypeVar("T")

FOLDS_KEPT = 32
WORK_OF_A_MONTH = 20
"""Billing one takes about as long as reading so many events."""
OUTLINED_FROM = 20
"""Events. Fewer are quickly added up."""


class Narrowing:
    """Gives each step only the meter data and the prices that the bill reaches."""

    def __init__(self, source: Repository, subject: Subject) -> None:
        self.source, self._subject = source, subject
        self._days = whole_months(subject.period)
        """It widens whenever a step's bill reads further."""
        self.folded: Folded = {}
        self.folds: dict[object, Any] = {}
        self.work = 0
        """How many events its bills have read so far, with their months."""
        self._streams: dict[str, MeterStream | NetworkStream] = {}
        self._retractions: dict[str, list[Event[Retracted]]] = {}
        self._contracts: set[str] = set()
        self._change_days: set[date] = set()
        self._needs_all_decisions = False
        self._note_contract(contract_stream(subject.point))

    def outcome(self, position: int, without: Set[int]) -> tuple[Bill | LedgerError, FilteredRepository]:
        if self._has_outline:
            outcome, repo = self._tried(position, without, outline=True)
            if isinstance(outcome, DataMissing):
                return outcome, repo
        return self._tried(position, without, outline=False)

    def may_move(self, event: Event[Fact]) -> bool:
        """Whether the event may move the bill.

        False only if the bill just after it is certainly the bill just before it.
        """
        name, fact = event.originator_id, event.fact
        if name == invoices_stream(self._subject.point):
            # Only an adjustment reads this stream, and of it only the same customer's invoices of the year.
            year = year_of(self._subject.period.first)
            return isinstance(fact, Document) and fact.customer == self._subject.customer and fact.period.touches(year)
        if (stream := self._narrowed(name)) is None or fact.about is None or fact.about.touches(self._days):
            return True
        # Beside totals, readings far from the days can count too, and an outline would leave those out.
        outline = not (isinstance(stream, MeterStream) and stream.has_both_forms)
        before, after = (self.events(name, event.position - back, frozenset(), outline=outline) for back in (1, 0))
        return _key(before or ()) != _key(after or ())

    def events(self, name: str, position: int, without: Set[int], *, outline: bool) -> list[Event[Fact]] | None:
        """The events of a stream that the bill reaches. None for a stream that is read whole."""
        if (stream := self._narrowed(name)) is None:
            return None
        undoing = [
            each for each in self._retractions[name] if each.position <= position and each.position not in without
        ]
        moment = Moment(position, without, retractions(undoing).keys())
        if isinstance(stream, MeterStream):
            found = stream.events(self._days, moment, outline=outline)
        else:
            found = stream.events(moment, all_decisions=self._needs_all_decisions)
        return sorted(found, key=attrgetter("position"))

    @once
    def _has_outline(self) -> bool:
        name = meter_stream(self._subject.point)
        own = self._narrowed(name) if len(self.source.stream(name)) >= OUTLINED_FROM else None
        return (
            isinstance(own, MeterStream)
            and own.outline_covers_the_same_days
            and not self.source.month_summaries(self._subject.point, None)
        )

    def _tried(
        self, position: int, without: Set[int], *, outline: bool
    ) -> tuple[Bill | LedgerError, FilteredRepository]:
        """Compute the bill, and again if it proves to need more days or decisions than it was given."""
        while True:
            repo = _NarrowedRepository(self, position, without, meter_stream(self._subject.point) if outline else None)
            if self._widen(repo):
                continue
            outcome = self._subject.outcome(repo)
            self.work += sum(map(len, repo.read.values()))
            self.work += WORK_OF_A_MONTH * len(outcome.segments) if isinstance(outcome, Bill) else 0
            has_new_days = [
                name for name in repo.read if name.startswith(contract_stream("")) and self._note_contract(name)
            ]
            if repo.needs_all_decisions and not self._needs_all_decisions:
                self._needs_all_decisions = True
            elif not has_new_days:
                return outcome, repo

    def _widen(self, repo: Repository) -> bool:
        """Take in the days that the bill reads at this step. True if some of them are new."""
        if self.source.ignores_looking_back or self._days.covers(days := days_charged(repo, self._subject)):
            return False
        self._days = hull([self._days, days])
        self._streams = {name: each for name, each in self._streams.items() if isinstance(each, MeterStream)}
        return True

    def _note_contract(self, name: str) -> bool:
        if name in self._contracts:
            return False
        self._contracts.add(name)
        self._change_days.update(event.fact.about.first for event in self.source.stream(name) if event.fact.about)
        for stream in self._streams.values():
            if isinstance(stream, NetworkStream):
                stream.also_on(self._change_days)
        return True

    def _narrowed(self, name: str) -> MeterStream | NetworkStream | None:
        if name not in self._streams:
            if name == meter_stream(point_of(name) or ""):
                self._streams[name] = MeterStream(self.source.stream(name))
            elif name == network_stream(network_of(name) or ""):
                self._streams[name] = network = NetworkStream(self.source.stream(name), self._days)
                network.also_on(self._change_days)
            else:
                return None
            self._retractions[name] = of_kind(Retracted, self.source.stream(name))
        return self._streams[name]


class _NarrowedRepository(FilteredRepository):
    def __init__(self, narrowing: Narrowing, position: int, without: Set[int], outlined: str | None) -> None:
        super().__init__(narrowing.source, position, without, folded=narrowing.folded)
        self._narrowing, self._outlined = narrowing, outlined

    @property
    def needs_all_decisions(self) -> bool:
        return any(each and each.has_change_without_tariff for each in self._contracts.values())

    def stream(self, name: str) -> Sequence[Event[Fact]]:
        if name not in self.read:
            found = self._narrowing.events(name, self.position, self._without, outline=name == self._outlined)
            if found is not None:
                self.read[name] = found
        return super().stream(name)

    def folded(self, name: str, fold: Callable[[], T], *streams: Stream) -> T:
        """A fold of these streams, kept across steps.

        Most steps change one stream, and leave the others' folds as they were.
        """
        if not streams[0]:
            return fold()
        folds, key = self._narrowing.folds, (name, *map(_key, streams))
        if key not in folds:
            if len(folds) >= FOLDS_KEPT:
                folds.clear()
            folds[key] = fold()
        value: T = folds[key]
        return value


def _key(events: Stream) -> tuple[int, ...]:
    return tuple(event.position for event in events)
