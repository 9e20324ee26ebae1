"""The same load under other terms, priced by the ordinary billing code."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Annotated

from domain.contracts.connection import Rk
from domain.contracts.contract import Contract, Spell
from domain.contracts.reserved_capacity import within_range
from domain.contracts.rules.connection import check_fit
from domain.contracts.rules.rk import rk_limits
from domain.contracts.terms import Terms
from domain.kernel.errors import AgainstDecision
from domain.kernel.events import Event, Fact
from domain.kernel.grid import Breaker
from domain.kernel.lazy import once
from domain.kernel.messages import Formula, Message, listed
from domain.kernel.period import Period, edges
from domain.kernel.values import check_values
from domain.ledger.repository import Repository
from domain.metering.meter import Meter
from domain.metering.month import MonthSummary
from domain.networks.admission import offered_tariff
from domain.networks.network import Network
from projections.billing.bill import Bill, Subject

Change = Callable[[Terms, date], Terms]


@dataclass(frozen=True)
class Assumption:
    """Holds for the whole period; records nothing."""

    rate: Annotated[str | None, "Another rate."] = None
    breaker: Annotated[Breaker | None, "Another main breaker. An RK outside its range moves to the nearer end."] = None
    rk: Annotated[Rk | None, "Another RK, within the decision's range."] = None
    price_list: Annotated[str | None, "Another of the operator's price lists for electricity."] = None

    @property
    def message(self) -> Message | None:
        parts = Message("rate {rate}", self.rate), Message("breaker {breaker}", self.breaker), Formula("RK {}", self.rk)
        given = [part for part in (*parts, Message("price list {code}", self.price_list)) if part.values[0]]
        return listed(given) if given else None

    def apply(self, terms: Terms, network: Network, day: date) -> Terms:
        """Waits do not count, since nothing is changed. Limits on values do."""
        tariff = offered_tariff(network, self.rate or terms.rate, day)
        replaced = {"rate": self.rate, "mrk": self.breaker, "rk": self.rk, "price_list": self.price_list}
        set_by = {aspect: provenance for aspect, provenance in terms.set_by.items() if not replaced.get(aspect)}
        terms = replace(terms, rate=tariff.code, rk=self.rk or terms.rk, set_by=set_by)
        if self.price_list:
            terms = replace(terms, price_list=self.price_list)
        if self.breaker:
            terms = replace(terms, breaker=self.breaker, agreed_mrk_kw=None)
        check_fit(terms, tariff)
        for objection in rk_limits(self.rk, terms, tariff) if self.rk else ():
            raise AgainstDecision(objection.message, tariff.decision.number, objection.clause, None)
        return replace(terms, rk=within_range(terms.rk, terms, tariff.part)) if terms.rk and self.breaker else terms


def assumed_bill(repo: Repository, subject: Subject, assumption: Assumption) -> Bill:
    check_values(assumption, ("assume",))
    network = repo.require_contract(subject.point).network
    billed = changed_bill(repo, subject, lambda terms, day: assumption.apply(terms, network, day))
    return replace(billed, assumed=assumption.message)


def changed_bill(repo: Repository, subject: Subject, change: Change, cuts: Sequence[date] = ()) -> Bill:
    """The bill under other terms. `change` gives the terms from a day on. It is asked again at each of the cuts."""
    contract = _ChangedContract(repo.require_contract(subject.point), subject.period, change, cuts)
    return subject.bill(_WithContract(repo, contract))


class _ChangedContract(Contract):
    def __init__(self, real: Contract, period: Period, change: Change, cuts: Sequence[date]) -> None:
        self.events, self.network, self.point = real.events, real.network, real.point
        self._real, self._period, self._change, self._cuts = real, period, change, {*cuts, *edges([period])}

    @once
    def spells(self) -> list[Spell]:
        return [
            Spell(
                days,
                self._change(spell.terms, days.first) if days.first in self._period else spell.terms,
                spell.ended_by if days.last == spell.period.last else None,
            )
            for spell in self._real.spells
            for days in spell.period.cut_at(self._cuts)
        ]

    def terms_on(self, day: date) -> Terms | None:
        return next((spell.terms for spell in self.spells if day in spell.period), None)


class _WithContract(Repository):
    def __init__(self, real: Repository, contract: Contract) -> None:
        super().__init__(real.position)
        self._real, self._contract = real, contract

    def contract(self, point: str) -> Contract | None:
        return self._contract if point == self._contract.point else self._real.contract(point)

    def meter(self, point: str) -> Meter:
        return self._real.meter(point)

    def stream(self, name: str) -> Sequence[Event[Fact]]:
        return self._real.stream(name)

    def event(self, position: int) -> Event[Fact] | None:
        return self._real.event(position)

    def points_naming(self, customer: str) -> Sequence[str]:
        return self._real.points_naming(customer)

    def networks_naming(self, decision: str | None = None) -> Sequence[str]:
        return self._real.networks_naming(decision)

    def month_summaries(self, point: str, year: int | None) -> Mapping[date, MonthSummary]:
        return self._real.month_summaries(point, year)
