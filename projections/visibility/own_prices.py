"""Which of an operator's prices a customer may know. A list, or a levy's group, may be one tenant's own."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from domain.contracts.terms import Terms
from domain.kernel.period import DAY, OPEN_END, Period
from domain.ledger.repository import Repository
from domain.networks.events import LevyRecorded, PriceFact, PriceListRecorded

Key = tuple[str, str | None]
"""A price list's code with no group, or a levy's code with its group."""


def hidden_prices(now: Repository, network: str, customer: str) -> frozenset[int]:
    """The positions of those that are neither for any of their days, as now known, nor on one of their documents."""
    known = now.network(network)
    facts = {event.position: event.fact for event in known.events if isinstance(event.fact, PriceFact)}
    prices = {position: (key, fact) for position, fact in facts.items() if (key := _key(fact))}
    if not prices:
        return frozenset()
    firsts, paid_on, invoiced = defaultdict[Key, list[date]](list), defaultdict[Key, list[Period]](list), set[int]()
    for standing in (*known.list_prices.values(), *known.levy_prices.values()):
        if key := _key(standing.fact):
            firsts[key].append(standing.fact.day)
    for point in now.points_naming(customer):
        for spell in contract.spells if (contract := now.contract(point)) else ():
            for key in _keys(spell.terms) if (spell.terms.network, spell.terms.customer) == (network, customer) else ():
                paid_on[key].append(spell.period)
        documents = (event.fact for each in now.book(point).issued for event in each.documents)
        invoiced.update(*(line.sources for each in documents if each.customer == customer for line in each.lines))

    def is_theirs(key: Key, first: date, last: date | None) -> bool:
        last = min([last or OPEN_END, *(later - DAY for later in firsts[key] if later > first)])
        return any(map(Period(first, last).touches, paid_on[key]))

    return frozenset(
        position
        for position, (key, price) in prices.items()
        if position not in invoiced and not is_theirs(key, price.day, price.last_day)
    )


def _key(fact: PriceFact) -> Key | None:
    if isinstance(fact, PriceListRecorded):
        return fact.code, None
    return (fact.code, fact.group) if isinstance(fact, LevyRecorded) and fact.group else None


def _keys(terms: Terms) -> Iterator[Key]:
    if terms.price_list:
        yield terms.price_list, None
    yield from ((code, status.group) for code, status in terms.levies.items() if status.group)
