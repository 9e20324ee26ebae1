"""The rules for a price list, a levy's group and a billing cycle. No decision restricts them."""

from collections.abc import Collection
from datetime import date

from domain.contracts.assignments import LevyAssigned, PriceListAssigned
from domain.contracts.changes import DetailsChanged
from domain.contracts.connection import BillingCycle
from domain.contracts.contract import Contract
from domain.contracts.terms import Terms
from domain.kernel.errors import InvalidInput, NotFound, did_you_mean
from domain.kernel.messages import Message


def check_price_list(fact: PriceListAssigned, contract: Contract) -> None:
    if fact.code is not None:
        _check_known(Message("price list"), fact.code, contract.network.price_lists, contract.network.id)


def check_levy(fact: LevyAssigned, terms: Terms, contract: Contract) -> None:
    if fact.group and fact.exempt:
        raise InvalidInput("Give a group or an exemption, not both.", field="exempt")
    if fact.customer != terms.customer:
        raise InvalidInput("That customer is not supplied there on {day}, so it has no effect.", fact.day, field="from")
    _check_day(fact.day, terms, contract)
    _check_known(Message("levy"), fact.code, contract.network.levies, contract.network.id)


def check_cycle(cycle: BillingCycle | None, terms: Terms) -> None:
    if cycle and cycle is not terms.billing:
        raise InvalidInput("A point with metering A or B is billed by the month.", field="billing")


def check_cycle_change(fact: DetailsChanged, after: Terms) -> None:
    check_cycle(fact.changes.get("billing"), after)
    if "billing" in fact.changes and fact.day.day != 1 and fact.day != after.connected_on:
        raise InvalidInput("A billing cycle changes on the 1st of a month, not on {day}.", fact.day, field="from")


def _check_day(day: date, terms: Terms, contract: Contract) -> None:
    firsts = terms.connected_on, *(days.first for days in contract.supply(terms.customer))
    if day.day != 1 and day not in firsts:
        raise InvalidInput(
            "It takes effect on the 1st of a month or on the customer's first day, not on {day}.", day, field="from"
        )


def _check_known(what: Message, code: str, known: Collection[str], network: str) -> None:
    if code not in known:
        values = what, code, network, did_you_mean(code.upper(), known)
        raise NotFound("The {what} {code} has no price on record in {network}.{hint}", *values, field="code")
