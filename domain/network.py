"""The network aggregate: its decisions and levies."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby

from domain.events import Event, Fact, of_kind, standing
from domain.facts.low_tariff import NetworkHoursRecorded
from domain.facts.network import DecisionRecorded, LevyRecorded
from domain.lazy import once
from domain.period import DAY, OPEN_END, Period, edges
from domain.tariff import Tariff


class Network:
    """A fold of one network's stream."""

    def __init__(self, network_id: str, events: Sequence[Event[Fact]]) -> None:
        self.id, self.events = network_id, events
        counted = standing(events)
        # A later transcription of the same number replaces the earlier one.
        self.decisions = {event.fact.decision.number: event for event in of_kind(DecisionRecorded, counted)}
        self.levies = {(event.fact.code, event.fact.day): event for event in of_kind(LevyRecorded, counted)}
        self.low_tariff_hours = of_kind(NetworkHoursRecorded, counted)
        self._latest_first = sorted(self.decisions.values(), key=lambda e: e.fact.decision.precedence, reverse=True)
        self.decision_edges = edges(event.fact.decision.validity for event in self._latest_first)
        self._tariffs: dict[str, list[tuple[str, Tariff]]] = {}
        for event in self._latest_first:
            for name, part in event.fact.decision.parts.items():
                for code, rate in part.rates.items():
                    tariff = Tariff(event.fact.decision, event.position, part, code, rate)
                    self._tariffs.setdefault(code, []).append((name, tariff))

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
        for part, tariff in self._tariffs.get(rate, ()):
            if (event := self.in_force(part, day)) and event.position == tariff.position:
                return tariff
        return None

    def nearest_tariff(self, rate: str, day: date) -> Tariff | None:
        """The tariff in force, else that of the nearest day that has one."""
        if tariff := self.tariff(rate, day):
            return tariff
        validities = [tariff.decision.validity for _, tariff in self._tariffs.get(rate, ())]
        days = sorted({end for validity in validities for end in (validity.first, validity.last)})
        return next(filter(None, (self.tariff(rate, near) for near in sorted(days, key=lambda d: abs(d - day)))), None)

    def levy_prices(self, period: Period) -> Iterator[tuple[Period, Event[LevyRecorded]]]:
        """Each levy's prices within the period. A repeated price runs on."""
        for whole, event in self._levy_spells:
            if days := period.overlap(whole):
                yield days, event

    @once
    def _levy_spells(self) -> list[tuple[Period, Event[LevyRecorded]]]:
        spells = []
        for _, keys in groupby(sorted(self.levies), key=lambda key: key[0]):
            prices = [next(same) for _, same in groupby(map(self.levies.__getitem__, keys), _levy_price)]
            ends = [*(following.fact.day - DAY for following in prices[1:]), OPEN_END]
            spells += [(Period(event.fact.day, end), event) for event, end in zip(prices, ends, strict=True)]
        return spells


def _levy_price(event: Event[LevyRecorded]) -> object:
    return event.fact.eur_per_mwh
