"""The network aggregate: its decisions, levies and price lists."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache, partial
from itertools import groupby
from operator import attrgetter
from typing import Any, assert_never

from domain.kernel.events import Event, Stream, standing
from domain.kernel.lazy import once
from domain.kernel.period import edges
from domain.networks.events import (
    AnyNetworkFact,
    DecisionRecorded,
    LevyRecorded,
    NetworkHoursRecorded,
    PriceListRecorded,
)
from domain.networks.prices import Levy, P, Prices
from domain.networks.tariff import Tariff


class Network:
    """A fold of one network's stream."""

    def __init__(self, network_id: str, events: Stream) -> None:
        self.id, self.events = network_id, events
        self.decisions: dict[str, Event[DecisionRecorded]] = {}
        self.levy_prices: dict[tuple[str, str, date], Event[LevyRecorded]] = {}
        """By code, group (empty for none) and day."""
        self.list_prices: dict[tuple[str, date], Event[PriceListRecorded]] = {}
        self.low_tariff_hours: list[Event[NetworkHoursRecorded]] = []
        for event in standing(events):
            self._take(event.fact, event)
        self._latest_first = sorted(self.decisions.values(), key=lambda e: e.fact.decision.precedence, reverse=True)
        self.decision_edges = edges(event.fact.decision.validity for event in self._latest_first)
        self._edges_in_order = sorted(self.decision_edges)
        self._in_force_from: dict[int, dict[str, Tariff]] = {}
        """The tariffs between two edges of decisions, by how many edges come before."""
        self._tariffs: dict[str, list[tuple[str, Tariff]]] = {}
        for event in self._latest_first:
            for name, part in event.fact.decision.parts.items():
                for code, rate in part.rates.items():
                    tariff = Tariff(event.fact.decision, event.position, part, code, rate)
                    self._tariffs.setdefault(code, []).append((name, tariff))

    def _take(self, fact: AnyNetworkFact, event: Event[Any]) -> None:
        match fact:
            case DecisionRecorded():
                # A later transcription of the same number replaces the earlier one.
                self.decisions[fact.decision.number] = event
            case LevyRecorded():
                self.levy_prices[fact.code, fact.group or "", fact.day] = event
            case PriceListRecorded():
                self.list_prices[fact.code, fact.day] = event
            case NetworkHoursRecorded():
                self.low_tariff_hours.append(event)
            case _:
                assert_never(fact)

    @property
    def rate_codes(self) -> list[str]:
        return sorted(self._tariffs)

    def in_force(self, part: str, day: date) -> Event[DecisionRecorded] | None:
        """The latest-issued decision that covers the day and replaces the part."""
        for event in self._latest_first:
            decision = event.fact.decision
            if part in decision.parts and decision.valid_from <= day <= decision.valid_to:
                return event
        return None

    def governing(self, rate: str, day: date) -> Event[DecisionRecorded] | None:
        """The decision in force for the rate's part, even if it has dropped the rate."""
        if tariff := self.tariff(rate, day):
            return self.decisions[tariff.decision.number]
        return next(filter(None, (self.in_force(part, day) for part, _ in self._tariffs.get(rate, ()))), None)

    def tariff(self, rate: str, day: date) -> Tariff | None:
        since = bisect_right(self._edges_in_order, day)
        if (tariffs := self._in_force_from.get(since)) is None:
            tariffs = self._in_force_from[since] = dict(self._tariffs_on(day))
        return tariffs.get(rate)

    def nearest_tariff(self, rate: str, day: date) -> Tariff | None:
        """The tariff in force, else that of the nearest day that has one."""
        if tariff := self.tariff(rate, day):
            return tariff
        ends = self._priced_ends.get(rate)
        return min(ends, key=lambda end: abs(end[0] - day))[1] if ends else None

    def _tariffs_on(self, day: date) -> Iterator[tuple[str, Tariff]]:
        in_force = cache(partial(self.in_force, day=day))
        for rate, candidates in self._tariffs.items():
            for part, tariff in candidates:
                if (event := in_force(part)) and event.position == tariff.position:
                    yield rate, tariff
                    break

    @once
    def _priced_ends(self) -> dict[str, list[tuple[date, Tariff]]]:
        """For each rate, the first and last days of its decisions, with the tariff then in force."""
        ends = {}
        for rate, candidates in self._tariffs.items():
            days = {day for _, each in candidates for day in (each.decision.valid_from, each.decision.valid_to)}
            ends[rate] = [(day, tariff) for day in sorted(days) if (tariff := self.tariff(rate, day))]
        return ends

    @once
    def levies(self) -> dict[str, Levy]:
        return {code: Levy(events) for code, events in _by_code(self.levy_prices.values())}

    @once
    def price_lists(self) -> dict[str, Prices[PriceListRecorded]]:
        return {code: Prices(events) for code, events in _by_code(self.list_prices.values())}


def _by_code(events: Iterable[Event[P]]) -> Iterator[tuple[str, list[Event[P]]]]:
    code = attrgetter("fact.code")
    return ((each, list(same)) for each, same in groupby(sorted(events, key=code), code))
