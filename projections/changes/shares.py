"""Who pays for which days and kWh around a move."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from domain.contracts.changes import ContractFact, day_of_move
from domain.contracts.contract import Contract
from domain.kernel.events import Fact
from domain.kernel.exact import decimal
from domain.kernel.period import DAY, Period, hull, joined
from domain.ledger.repository import Repository
from domain.metering.meter import Meter
from projections.billing.periods import billing_periods


@dataclass(frozen=True)
class Share:
    point: str
    customer: str | None
    """None while the point is empty: what it uses then is the operator's own."""
    period: Period
    kwh: Decimal | None
    """None while those days have no meter data."""
    is_shared_out: bool = False
    """The kWh are an estimate, or a part of a longer span's by days."""


def shares_around(facts: Iterable[Fact], repo: Repository) -> Iterator[Share]:
    """The billing periods on both sides of each move, as the repository has them."""
    moves: dict[str, list[date]] = {}
    for fact in facts:
        if isinstance(fact, ContractFact) and (day := day_of_move(fact)):
            moves.setdefault(fact.point, []).append(day)
    for point, days in moves.items():
        if contract := repo.contract(point):
            for around in joined(filter(None, (_around(contract, day) for day in days))):
                yield from _shares(contract, repo.meter(point), around)


def _around(contract: Contract, day: date) -> Period | None:
    """The billing periods that hold the day and its eve, with the empty days that a move in ends."""
    periods = [each.period for each in billing_periods(contract, Period(day - DAY, day))]
    if day in contract.reconnections:
        periods.append(Period(max(days.last for days in contract.supply() if days.last < day) + DAY, day))
    return hull(periods) if periods else None


def _shares(contract: Contract, meter: Meter, around: Period) -> Iterator[Share]:
    found = [Share(contract.point, None, days, _own_use(meter, days)) for days in around.without(contract.supply())]
    for customer in {spell.terms.customer for spell in contract.spells_in(around)}:
        for days in filter(None, map(around.overlap, contract.supply(customer))):
            unread = days.without(span.period for span in meter.spans_in(days))
            found += (Share(contract.point, customer, each, None) for each in unread)
            for each in days.without(unread):
                used = meter.usage(each).kwh()
                found.append(Share(contract.point, customer, each, decimal(used.value), used.estimated))
    yield from sorted(found, key=lambda share: share.period)


def _own_use(meter: Meter, empty: Period) -> Decimal | None:
    spans = [span for span in meter.stated_spans if empty.covers(span.period)]
    if empty.without(span.period for span in spans):
        return None
    return sum((kwh for span in spans for kwh in span.kwh.bands.values()), Decimal())
