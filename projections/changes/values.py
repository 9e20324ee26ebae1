"""Each value that some events change, the old one beside the new."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, Protocol

from domain.contracts.changes import Change, PointConnected, PointDisconnected
from domain.decisions.price_names import price_name
from domain.invoicing.events import AdvanceRecorded, Document, VatRateRecorded
from domain.kernel.events import Event, Fact, Retracted, of_kind, standing
from domain.kernel.exact import Fraction
from domain.kernel.messages import Formula, Message, Words, listed, month_name
from domain.kernel.period import OPEN_END
from domain.kernel.streams import network_of, point_of
from domain.ledger.repository import Repository
from domain.metering.events import MeterInstalled, ProfileRecorded, ReadingRecorded, UsageRecorded
from domain.networks.events import DecisionRecorded, LevyRecorded, PriceListRecorded
from domain.parties.events import CustomerErased, CustomerRecorded, OperatorRecorded, Party
from projections.changes.labels import Values, labelled, of_terms


class Names(Protocol):
    """Customers' details are kept beside the log, so only the store knows them."""

    def __call__(self, customer: str, /) -> Party | None: ...


@dataclass(frozen=True)
class State:
    """The ledger on one side of a change."""

    repo: Repository
    details: Names

    def name(self, customer: str) -> str:
        return party.name if (party := self.details(customer)) else customer


@dataclass(frozen=True)
class ChangedValue:
    subject: Words
    label: Words
    before: object
    """None if there was none."""
    after: object


def changed_values(events: Iterable[Event[Fact]], before: State, after: State) -> Iterator[ChangedValue]:
    seen = set[tuple[str, Words]]()
    for event in (subject_of(event, after.repo) for event in events):
        subject, new = _values(event, after)
        if (event.originator_id, subject) in seen:
            continue
        seen.add((event.originator_id, subject))
        old = _values(event, before)[1]
        for label in dict.fromkeys([*new, *old]):
            if old.get(label) != new.get(label):
                yield ChangedValue(subject, label, old.get(label), new.get(label))


def subject_of(event: Event[Fact], repo: Repository) -> Event[Fact]:
    """The event itself, or the one that it retracts or brings back."""
    while isinstance(event.fact, Retracted) and (target := repo.event(event.fact.target)):
        event = target
    return event


def _values(event: Event[Any], state: State) -> tuple[Words, Values]:
    """What a fact is about, and the values that this has in one state of the ledger."""
    fact, repo = event.fact, state.repo
    match fact:
        case PointDisconnected():
            contract = repo.contract(fact.point)
            ends = [days.last for days in contract.supply() if fact.day in days] if contract else []
            subject = Message("{point} at the end of {day}", fact.point, fact.day)
            return subject, labelled(last_day=ends[-1] if ends and ends[-1] != OPEN_END else None)
        case Change():
            return _from(fact.point, fact.day), _terms(fact, state)
        case ReadingRecorded():
            register = repo.meter(fact.point).register_on(fact.day)
            dials = next((mark.dials for mark in register.marks if mark.day == fact.day), None) if register else None
            return Message("{point} at the end of {day}", fact.point, fact.day), labelled(dials=dials)
        case MeterInstalled():
            register = repo.meter(fact.point).register_on(fact.day)
            meter = register.installed.fact if register else None
            own = _of(meter, "serial", "multiplier", "digits")
            opening = (
                labelled(opening_dials=meter.dials, removed_dials=meter.removed_dials)
                if meter and meter.day == fact.day
                else {}
            )
            return _from(Message("The meter of {point}", fact.point), fact.day), own | opening
        case UsageRecorded():
            used = repo.meter(fact.point).totals.get(fact.period)
            names = "kwh", "peak_kw", "inductive_kvarh", "capacitive_kvarh", "export_peak_kw", "estimated"
            return Formula("{}, {}", fact.point, fact.period), _of(used.fact if used else None, *names)
        case ProfileRecorded():
            spans = repo.meter(fact.point).spans_in(fact.about)
            kwh = [kwh for span in spans if span.is_profile for kwh in span.kwh.bands.values()]
            return Formula("{}, {}", fact.point, fact.about), labelled(kwh=Fraction(sum(kwh)) if kwh else None)
        case CustomerRecorded() | CustomerErased():
            party = state.details(fact.customer)
            return Message("Customer {customer}", fact.customer), labelled(**vars(party)) if party else {}
        case OperatorRecorded():
            operator = repo.operator(fact.network)
            details = vars(operator.fact.party) | vars(operator.fact) if operator else {}
            return Message("The operator of {network}", fact.network), labelled(**details)
        case AdvanceRecorded():
            return Message("Advances of {point} for {month}", fact.point, month_name(fact.month)), _advances(
                fact, state
            )
        case Document():
            buyer = state.details(fact.customer)
            named = _of(buyer, "name", "street", "city", "ico") if buyer else labelled(customer=fact.customer)
            return fact.number, named | labelled(payable=fact.payable) if event.position <= repo.position else {}
        case _:
            return _prices(fact, repo) or _replaced(event, repo)


def _from(what: Words, day: date) -> Message:
    return Message("{what} from {day}", what, day)


def _of(holder: object, *names: str) -> Values:
    return labelled(**{name: getattr(holder, name) for name in names}) if holder else {}


def _terms(fact: Change, state: State) -> Values:
    contract = state.repo.contract(fact.point)
    if contract and (terms := contract.terms_on(fact.day)):
        return labelled(customer=state.name(terms.customer)) | of_terms(terms)
    # An empty point is held against the terms that it last had.
    earlier = [spell for spell in contract.spells if spell.period.last < fact.day] if contract else []
    return of_terms(earlier[-1].terms) if earlier and isinstance(fact, PointConnected) else {}


def _advances(fact: AdvanceRecorded, state: State) -> Values:
    paid: dict[str, list[object]] = {}
    for each in (event.fact for event in state.repo.book(fact.point).advances if event.fact.month == fact.month):
        amount = (
            Message("{amount} € paid on {day}", each.amount, each.paid_on)
            if each.paid_on
            else Formula("{} €", each.amount)
        )
        paid.setdefault(each.customer, []).append(amount)
    return {state.name(customer): listed(amounts, " + ") for customer, amounts in paid.items()}


def _prices(fact: Fact, repo: Repository) -> tuple[Words, Values] | None:
    match fact:
        case LevyRecorded():
            levy = repo.network(fact.network).levies.get(fact.code)
            price = levy.price(fact.group, fact.day) if levy else None
            names = "name", "eur_per_mwh", "last_day", "with_electricity_only", "spares_households"
            return _from(listed(filter(None, (fact.code, fact.group))), fact.day), _of(price and price.fact, *names)
        case PriceListRecorded():
            prices = repo.network(fact.network).price_lists.get(fact.code)
            own = prices.on(fact.day) if prices else None
            subject = _from(Message("Price list {code}", fact.code), fact.day)
            return subject, _of(own and own.fact, "name", "eur_per_mwh", "monthly_fee", "last_day")
        case VatRateRecorded():
            rate = repo.vat_rates(fact.network).in_force(fact.day, bundled=fact.bundled)
            what = Message("VAT with electricity") if fact.bundled else Message("VAT")
            return _from(what, fact.day), labelled(percent=rate.fact.percent if rate else None)
        case DecisionRecorded():
            return Message("Decision {number}", fact.decision.number), _decision(fact, repo)
    return None


def _decision(fact: DecisionRecorded, repo: Repository) -> Values:
    """The decision's own prices, or without it those of the network's decision before."""
    earlier = (each for each in repo.decisions(fact.decision.network) if each.fact.about.first <= fact.about.first)
    if (event := repo.decision(fact.decision.number) or next(reversed(list(earlier)), None)) is None:
        return {}
    decision = event.fact.decision
    prices: Values = {price_name(each.key): each.price.figure for each in decision.prices()}
    return labelled(validity=decision.validity) | prices


def _replaced(event: Event[Any], repo: Repository) -> tuple[Words, Values]:
    """For any other fact: the one of its kind that holds for the same days."""
    fact = event.fact
    if isinstance(fact, Retracted) or not fact.about:
        return "", {}
    alike = [each for each in of_kind(type(fact), standing(repo.stream(fact.stream))) if fact.supersedes(each.fact)]
    return Formula("{}, {}", point_of(fact.stream) or network_of(fact.stream), fact.about), labelled(
        on_record=alike[-1].fact.summary if alike else None
    )
