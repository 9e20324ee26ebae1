"""The same load under other terms, priced by the ordinary billing code."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from domain.admission.connection import check_fit, offered_tariff
from domain.admission.rk import rk_limits
from domain.admission.values import check_values
from domain.connection import Breaker, Rk
from domain.contract import Contract, Run
from domain.errors import AgainstDecision, listed
from domain.events import Event, Fact
from domain.knowledge import Knowledge
from domain.lazy import once
from domain.metering.meter import Meter
from domain.metering.month import MonthSummary
from domain.network import Network
from domain.period import Period, edges
from domain.reserved_capacity import within_range
from domain.terms import Terms
from projections.bill import Bill, Subject

Change = Callable[[Terms, date], Terms]


@dataclass(frozen=True)
class Assumption:
    rate: str | None = None
    breaker: Breaker | None = None
    rk: Rk | None = None

    def __str__(self) -> str:
        return listed(
            f"{name} {value}"
            for name, value in zip(("rate", "breaker", "RK"), vars(self).values(), strict=True)
            if value
        )

    def apply(self, terms: Terms, network: Network, day: date) -> Terms:
        """Waits do not count, since nothing is changed. Limits on values do."""
        tariff = offered_tariff(network, self.rate or terms.rate, day)
        replaced = {"rate": self.rate, "mrk": self.breaker, "rk": self.rk}
        set_by = {aspect: grounds for aspect, grounds in terms.set_by.items() if not replaced.get(aspect)}
        terms = replace(terms, rate=tariff.code, rk=self.rk or terms.rk, set_by=set_by)
        if self.breaker:
            terms = replace(terms, breaker=self.breaker, agreed_mrk_kw=None)
        check_fit(terms, tariff)
        for objection in rk_limits(self.rk, terms, tariff) if self.rk else ():
            raise AgainstDecision(objection.message, tariff.decision.number, objection.clause, None)
        return replace(terms, rk=within_range(terms.rk, terms, tariff.part)) if terms.rk and self.breaker else terms


def assumed_bill(knowledge: Knowledge, subject: Subject, assumption: Assumption) -> Bill:
    check_values(assumption, ("assume",))
    network = knowledge.known_contract(subject.point).network
    billed = changed_bill(knowledge, subject, lambda terms, day: assumption.apply(terms, network, day))
    return replace(billed, assumed=str(assumption) or None)


def changed_bill(knowledge: Knowledge, subject: Subject, change: Change, cuts: Sequence[date] = ()) -> Bill:
    """`change` gives the terms from a day on. It is asked again at each of the cuts."""
    contract = _ChangedContract(knowledge.known_contract(subject.point), subject.period, change, cuts)
    return subject.bill(_WithContract(knowledge, contract))


class _ChangedContract(Contract):
    def __init__(self, real: Contract, period: Period, change: Change, cuts: Sequence[date]) -> None:
        self.events, self.network, self.point = real.events, real.network, real.point
        self._real, self._period, self._change, self._cuts = real, period, change, {*cuts, *edges([period])}

    @once
    def runs(self) -> list[Run]:
        return [
            Run(
                days,
                self._change(run.terms, days.first) if days.first in self._period else run.terms,
                run.ended_by if days.last == run.period.last else None,
            )
            for run in self._real.runs
            for days in run.period.cut_at(self._cuts)
        ]

    def terms_on(self, day: date) -> Terms | None:
        return next((run.terms for run in self.runs if day in run.period), None)


class _WithContract(Knowledge):
    def __init__(self, real: Knowledge, contract: Contract) -> None:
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
