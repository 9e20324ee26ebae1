"""Prices that a network lacks, or soon will."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import partial

from domain.contracts.terms import ORDINARY, Terms
from domain.kernel.messages import Message
from domain.kernel.period import DAY, first_of_month
from domain.networks.events import PriceListRecorded
from domain.networks.network import Network
from projections.invoicing.doubts import Priced

InUse = Callable[[date], Iterable[Terms]]
"""The terms of the network's points, from a day on."""


def running_out(network: Network, today: date, in_use: InUse) -> Iterator[Message]:
    """Prices that are missing by the end of next month. One that ended earlier is named while somebody needs it."""
    recent, soon = first_of_month(today, -1), first_of_month(today, 2) - DAY

    def is_missed(last: date, is_needed: Callable[[Terms], bool]) -> bool:
        return last < soon and (last >= recent or any(map(is_needed, in_use(last + DAY))))

    last = max(event.fact.decision.valid_to for event in network.decisions.values())
    if is_missed(last, lambda _: True):
        yield Message("No decision is on record for the days after {day}.", last)
    for price in latest_prices(network):
        if price.last_day and is_missed(price.last_day, partial(_pays, price)):
            yield Message("No price of {name!r} is on record for the days after {day}.", price.name, price.last_day)


def _pays(price: Priced, terms: Terms) -> bool:
    if isinstance(price, PriceListRecorded):
        return terms.price_list == price.code
    status = terms.levies.get(price.code, ORDINARY)
    return status.group == price.group and not status.exempt and terms.is_bundled >= price.with_electricity_only


def left_out(network: Network, today: date, in_use: InUse) -> Iterator[Message]:
    """What the invoices of a network that is in use do not bill. That may be meant, so it stops nothing."""
    recent = first_of_month(today, -1)
    if not (any(each.fact.decision.valid_to >= recent for each in network.decisions.values()) and any(in_use(recent))):
        return
    if not network.levies:
        yield Message("No levy is on record, so invoices pass on none, not even the nuclear fund's.")
    if not any(terms.is_bundled for terms in in_use(recent)):
        yield Message("No tenant is on a price list, so invoices bill distribution and no electricity.")


def latest_prices(network: Network) -> list[Priced]:
    """The last price of each levy, group and price list."""
    latest: dict[object, Priced] = {key[:-1]: event.fact for key, event in sorted(network.levy_prices.items())}
    latest |= {key[:-1]: event.fact for key, event in sorted(network.list_prices.items())}
    return list(latest.values())
