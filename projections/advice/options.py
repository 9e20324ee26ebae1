"""The other terms that a decision allows for a load, cheapest first."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import Enum
from itertools import groupby

from domain.contracts.admission import MONTHS_SEARCHED
from domain.contracts.changes import RateChanged, RkChanged
from domain.contracts.connection import Rk
from domain.contracts.rules.objection import Severity
from domain.contracts.rules.verdict import verdict_on
from domain.contracts.terms import Terms
from domain.kernel.errors import LimitExceeded, Refused
from domain.kernel.exact import decimal, total
from domain.kernel.grid import Voltage
from domain.kernel.messages import Message, listed
from domain.kernel.period import DAY, Period, first_of_month
from domain.ledger.repository import Repository
from domain.networks.tariff import Tariff
from projections.advice.assuming import Assumption, assumed_bill, changed_bill
from projections.advice.rk_costs import RkCosts, sized
from projections.advice.schedule import cheapest_schedule
from projections.billing.bill import Bill, Subject

LONGEST_DAYS = 1096
CAVEAT = Message("This is hindsight: it prices the load that was measured, and a future load will differ.")


class OptionKind(Enum):
    RATE = "RATE"
    CONSTANT_RK = "CONSTANT_RK"
    RK_SCHEDULE = "RK_SCHEDULE"


@dataclass(frozen=True)
class Option:
    kind: OptionKind
    bill: Bill
    saving: Decimal
    schedule: list[tuple[Period, Rk | None]]
    """Empty for another rate."""

    @property
    def tariff(self) -> Tariff:
        return self.bill.segments[-1].tariff

    @property
    def description(self) -> Message:
        return Message("In hindsight: {terms}.", self._terms)

    @property
    def _terms(self) -> Message:
        if self.kind is OptionKind.CONSTANT_RK:
            return Message("an RK of {rk} throughout", self.schedule[0][1])
        if self.kind is OptionKind.RK_SCHEDULE:
            whole = Message("the whole MRK")
            steps = (Message("{rk} from {day}", rk or whole, days.first) for days, rk in self.schedule)
            return Message("an RK of {steps}", listed(steps))
        parts, use = [Message("rate {rate}", self.tariff.code)], self.tariff.rate.yearly_use
        if use and use.under_kwh is not None:
            parts.append(Message("which is for under {kwh} kWh a year", decimal(use.under_kwh)))
        if use and use.over_kwh is not None:
            parts.append(Message("which is for over {kwh} kWh a year", decimal(use.over_kwh)))
        return listed(parts)


def options(repo: Repository, subject: Subject, billed: Bill) -> list[Option]:
    if subject.period.days > LONGEST_DAYS:
        raise LimitExceeded("Advice covers at most three years; {period} is longer.", subject.period)
    if not billed.segments:
        return []
    found = [*_other_rates(repo, subject, billed), *_other_rks(repo, subject, billed)]
    return sorted(found, key=lambda option: option.bill.net)


def _option(kind: OptionKind, other: Bill, billed: Bill, schedule: list[tuple[Period, Rk | None]]) -> Option:
    return Option(kind, other, total([billed.net, -other.net]), schedule)


def _other_rates(repo: Repository, subject: Subject, billed: Bill) -> Iterator[Option]:
    """The other rates of the same voltage and class.

    One that is reserved for a use is offered only to a point that had it.
    """
    last, had = billed.segments[-1], {segment.tariff.code for segment in billed.segments}
    for code in last.contract.network.rate_codes if last.rate.kind in ("business", "household") else ():
        tariff = last.contract.network.tariff(code, last.period.last)
        if (
            not tariff
            or had == {code}
            or (tariff.rate.voltage, tariff.rate.kind) != (last.rate.voltage, last.rate.kind)
        ):
            continue
        if tariff.rate.reserved_for and code not in had:
            continue
        try:
            yield _option(OptionKind.RATE, assumed_bill(repo, subject, Assumption(rate=code)), billed, [])
        except Refused:
            continue  # Such as two bands for a meter that has one.


def _other_rks(repo: Repository, subject: Subject, billed: Bill) -> Iterator[Option]:
    costs = RkCosts(repo, subject, billed)
    months, kinds = costs.months, costs.kinds
    constants: list[list[Rk | None]] = [[rk] * len(months) for rk in filter(None, map(costs.best_constant, kinds))]
    schedules = sorted(_schedules(costs, billed), key=lambda rks: sum(map(costs.cost, months, rks)))[:1]
    for rks in (*constants, *(each for each in schedules if len(set(each)) > 1 or _is_cheaper(costs, each, constants))):
        if rks == [month.terms.rk for month in months]:
            continue
        by_month = {month.days.first.replace(day=1): rk for month, rk in zip(months, rks, strict=True)}

        def change(terms: Terms, day: date, by_month: dict[date, Rk | None] = by_month) -> Terms:
            return replace(terms, rk=by_month[day.replace(day=1)])

        steps = [list(same) for _, same in groupby(zip(months, rks, strict=True), key=lambda pair: pair[1])]
        schedule = [(Period(step[0][0].days.first, step[-1][0].days.last), step[0][1]) for step in steps]
        kind = OptionKind.CONSTANT_RK if rks in constants else OptionKind.RK_SCHEDULE
        yield _option(kind, changed_bill(repo, subject, change, list(by_month)), billed, schedule)


def _is_cheaper(costs: RkCosts, rks: list[Rk | None], others: list[list[Rk | None]]) -> bool:
    nets = [sum(map(costs.cost, costs.months, each)) for each in (rks, *others)]
    return all(nets[0] < net for net in nets[1:])


def _schedules(costs: RkCosts, billed: Bill) -> Iterator[list[Rk | None]]:
    """The cheapest RKs by month, from the terms that the period really began with. On NN an RK keeps its unit."""
    first = costs.months[0]
    if not costs.kinds or len({segment.terms.connected_on for segment in billed.segments}) > 1:
        return
    is_new = first.terms.connected_on == first.days.first
    before = None if is_new else billed.segments[0].contract.terms_on(first.days.first - DAY)
    if first.terms.voltage is Voltage.VN:
        choices = [costs.kinds]
    else:
        choices = [[kind] for kind in costs.kinds if not (before and before.rk) or sized(before.rk, 1) == kind]
    yield from filter(None, (cheapest_schedule(costs, kinds, before) for kinds in choices))


def earliest(repo: Repository, option: Option, today: date) -> date | None:
    """The first day that a request made today could take effect on; for a schedule, its first RK that still can."""
    rks: list[Rk | None] = [rk for _, rk in option.schedule if rk] if option.schedule else [None]
    return next(filter(None, (_earliest(repo, option, rk, today) for rk in rks)), None)


def _earliest(repo: Repository, option: Option, rk: Rk | None, today: date) -> date | None:
    point, customer = option.bill.point, option.bill.customer
    contract = repo.require_contract(point)
    for day in (first_of_month(today, months) for months in range(1, MONTHS_SEARCHED)):
        terms = contract.terms_on(day)
        if terms is None or terms.customer != customer:
            return None
        fact = (
            RkChanged(point=point, day=day, rk=rk, requested_on=today)
            if rk
            else RateChanged(point=point, day=day, rate=option.tariff.code, requested_on=today)
        )
        try:
            upheld = verdict_on(fact, repo.position + 1, repo).upheld
        except Refused:
            return None
        if all(objection.severity is Severity.REMARK for objection in upheld):
            return day
    return None
