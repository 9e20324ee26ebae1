"""The rows of a bill run. Nothing is recorded."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from domain.kernel.errors import LedgerError
from domain.kernel.messages import Locale
from domain.kernel.period import Period
from infra.ledger import Session
from infra.store.repository import StoredRepository
from projections.billing.bill import Subject


class Row(NamedTuple):
    point: str
    network: str
    customer: str | None
    customer_name: str | None
    first: date
    last: date
    net: Decimal | None
    error: str | None
    message: str | None
    position: int


HEADINGS = [{"first": "from", "last": "to"}.get(name, name) for name in Row._fields]


def rows_of(
    period: Period, network: str | None, locale: Locale, _: Session, repo: StoredRepository, points: Sequence[str]
) -> list[Row]:
    """A bill run's rows for these points: by point, then by day."""
    return [row for point in points for row in _of_point(repo, point, period, network, locale)]


def _of_point(repo: StoredRepository, point: str, period: Period, network: str | None, locale: Locale) -> Iterator[Row]:
    contract = repo.contract(point)
    if contract is None or network not in (None, contract.network.id):
        return
    spells = contract.spells_in(period)
    for customer in dict.fromkeys(spell.terms.customer for spell in spells):
        own = [spell.period for spell in spells if spell.terms.customer == customer]
        party, outcome = repo.customer(customer), Subject(point, period, customer).outcome(repo)
        whose = point, contract.network.id, customer, party.name if party else None, own[0].first, own[-1].last
        if isinstance(outcome, LedgerError):
            yield Row(*whose, None, outcome.code, locale.say(outcome), repo.position)
        else:
            yield Row(*whose, outcome.net, None, None, repo.position)
