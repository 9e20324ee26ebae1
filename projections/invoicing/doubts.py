"""What the rules accept, but a clerk should look at again before it is recorded."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from domain.contracts.changes import CustomerChanged, DetailsChanged, PointConnected, TermsChange
from domain.contracts.contract import Contract
from domain.invoicing.events import AdvanceRecorded
from domain.kernel.events import Audience, Event, Fact, of_kind
from domain.kernel.exact import Fraction
from domain.kernel.messages import Message, listed, sentences
from domain.kernel.period import DAY, Period
from domain.ledger.repository import Repository
from domain.metering.events import ReadingRecorded
from domain.networks.events import LevyRecorded, PriceListRecorded
from domain.networks.network import Network
from domain.parties.events import OperatorRecorded, Party
from projections.billing.periods import billing_periods

# In €/MWh. Below these, it is likely a price for a kWh.
LEAST_FOR_ELECTRICITY, LEAST_FOR_A_LEVY = Decimal(5), Decimal("0.1")
FAR_TIMES = 3
USUAL_DELAY = 14 * DAY
SLOVAK_VAT_SCHEME = "9950"

Priced = LevyRecorded | PriceListRecorded
DOUBTED = LevyRecorded, PriceListRecorded, AdvanceRecorded, OperatorRecorded
"""The kinds of fact that `doubts_about` looks at."""


def doubts_about(fact: Fact, before: Repository) -> Iterator[Message]:
    if isinstance(fact, Priced):
        yield from per_kwh(fact) or _against_the_last(fact, before.network(fact.network))
    if isinstance(fact, LevyRecorded):
        yield from _about_levy(fact, before.network(fact.network))
    if isinstance(fact, AdvanceRecorded):
        yield from _about_advance(fact, before)
    if isinstance(fact, OperatorRecorded):
        yield from lacking_for_electricity(fact)
        yield from about_operator(fact)


def about_operator(operator: OperatorRecorded) -> Iterator[Message]:
    if not operator.register:
        yield Message("The operator's entry in the commercial or trade register is missing. An invoice must state it.")
    yield from about_address(operator.party)


def about_address(party: Party) -> Iterator[Message]:
    if party.country == "SK" and party.peppol_id and party.peppol_id.startswith(f"{SLOVAK_VAT_SCHEME}:"):
        yield Message(
            "{name} has a Peppol address of scheme 9950, and Slovakia asks for 0245 with the DIČ."
            " Leave peppolId out, and give the DIČ.",
            party.name,
        )


def _about_advance(advance: AdvanceRecorded, before: Repository) -> Iterator[Message]:
    if advance.paid_on is None:
        yield Message("It has no day of payment, so it can have no tax document.")
    book = before.book(advance.point)
    for twin in book.twins_of(advance)[-1:]:
        document, invoice = book.tax_document(twin.position), book.set_off_in(twin.position)
        yield sentences(
            Message(
                "An advance of {amount} € for the same month is on record, and both would be set off.", twin.fact.amount
            ),
            Message("If this one corrects it, let it replace event {position}.", twin.position),
            invoice and Message("First reverse the invoice that sets it off, {number}.", invoice.number),
            document and Message("First reverse its tax document, {number}.", document.number),
        )


def about_newcomer(fact: PointConnected | CustomerChanged, position: int, after: Repository) -> Iterator[Message]:
    """What a newcomer would take over, though it was agreed with an earlier tenant."""
    contract = after.contract(fact.point)
    if contract is None or (terms := contract.terms_on(fact.day)) is None or terms.customer != fact.customer:
        return
    yield from inherited_vulnerability(contract, fact.day)
    own = next(days for days in contract.supply(fact.customer) if fact.day in days)
    for each in of_kind(TermsChange, contract.effective_events):
        if (
            each.position < position
            and fact.day < each.fact.day <= own.last
            and each.fact.audience is Audience.SUPPLIED_CUSTOMER
        ):
            yield Message("A later change is on record, and would now be the newcomer's: {change}", each.fact.summary)
    for point in filter(None, (terms.details.feeder_of, terms.details.traction_lead)):
        linked = other.terms_on(fact.day) if (other := after.contract(point)) else None
        if linked and linked.customer != fact.customer:
            yield Message(
                "{point} is billed as tied to {other}, which is another customer's. If that ends, change its details.",
                fact.point,
                point,
            )


def about_reading(reading: ReadingRecorded, after: Repository) -> Iterator[Message]:
    """A reading long after the end of an unread period was often meant for that period's last day."""
    contract, register = after.contract(reading.point), after.meter(reading.point).register_on(reading.day)
    if not (contract and register) or register.marks[-1].day != reading.day:
        return
    since = register.marks[-2].day + DAY if register.marks[1:] else reading.day
    ends = (subject.period.last for subject in billing_periods(contract, Period(since, reading.day)))
    for end in [end for end in ends if since <= end < reading.day - USUAL_DELAY][-1:]:
        yield Message(
            "{point} has no reading on {end}, when its billing period ended."
            " The use up to {day} would be shared out by days. Is that the right day?",
            reading.point,
            end,
            reading.day,
        )


def inherited_vulnerability(contract: Contract, first: date) -> Iterator[Message]:
    """Being vulnerable is a point's detail, so it stays when the point is handed over on that day."""
    earlier, own = contract.terms_on(first - DAY), contract.terms_on(first)
    if not (earlier and own) or earlier.customer == own.customer or own.connected_on == first:
        return
    changes = (event.fact for event in of_kind(DetailsChanged, contract.events))
    is_stated = any(each.day == first and "vulnerable" in each.changes for each in changes)
    if earlier.details.vulnerable and own.details.vulnerable and not is_stated:
        yield Message(
            "{customer} takes over the standing of a vulnerable customer, who is spared some charges."
            " If they are not one, change the point's details from the day of the handover.",
            own.customer,
        )


def per_kwh(price: Priced) -> list[Message]:
    least = LEAST_FOR_A_LEVY if isinstance(price, LevyRecorded) else LEAST_FOR_ELECTRICITY
    return [
        Message(
            "{name}: {price} €/MWh looks like the price of a kWh. For a MWh that is {times}.",
            price.name,
            each,
            Fraction(each) * 1000,
        )
        for each in _figures(price)[:1]
        if 0 < each < least
    ]


def lacking_for_electricity(operator: OperatorRecorded) -> Iterator[Message]:
    needed = {"phone": operator.phone, "email": operator.party.email, "invoiceText": operator.invoice_text}
    if lacking := [name for name, value in needed.items() if not value]:
        yield Message("An invoice with electricity needs these details of the operator: {names}.", listed(lacking))


def _figures(price: Priced) -> list[Decimal]:
    return [price.eur_per_mwh] if isinstance(price, LevyRecorded) else list(price.eur_per_mwh.bands.values())


def _against_the_last(price: Priced, network: Network) -> Iterator[Message]:
    if isinstance(price, LevyRecorded):
        own = network.levies[price.code].groups.get(price.group) if price.code in network.levies else None
        last: Event[Priced] | None = own.latest(price.day) if own else None
    else:
        last = network.price_lists[price.code].latest(price.day) if price.code in network.price_lists else None
    new, old = max(_figures(price)), max(_figures(last.fact)) if last else Decimal()
    if new and old and not old / FAR_TIMES <= new <= old * FAR_TIMES:
        yield Message("{name}: {price} €/MWh is far from the price before, {old}.", price.name, new, old)


def _about_levy(price: LevyRecorded, network: Network) -> Iterator[Message]:
    levy = network.levies.get(price.code)
    if levy is None:
        for code in {
            e.fact.code for e in network.levy_prices.values() if e.fact.name.casefold() == price.name.casefold()
        }:
            yield Message("The levy {code} has the same name, and both would be billed.", code)
    elif price.day >= levy.since.first:
        yield from _about_payers(levy.latest(price.group, price.day).fact, price)


def _about_payers(earlier: LevyRecorded, price: LevyRecorded) -> Iterator[Message]:
    name, day = price.name, price.day
    if price.with_electricity_only > earlier.with_electricity_only:
        yield Message(
            "{name}: until now everyone paid it. From {day}, only those who buy their electricity here would.",
            name,
            day,
        )
    if price.with_electricity_only < earlier.with_electricity_only:
        yield Message(
            "{name}: until now only those who buy their electricity here paid it. From {day}, everyone would.",
            name,
            day,
        )
    if price.spares_households < earlier.spares_households:
        yield Message("{name}: until now households did not pay it. From {day}, they would.", name, day)
    if price.spares_households > earlier.spares_households:
        yield Message("{name}: until now households paid it. From {day}, they would not.", name, day)
