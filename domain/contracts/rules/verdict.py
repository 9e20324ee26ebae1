"""A contract fact, held against the decision in force on its first day."""

from dataclasses import dataclass
from datetime import date
from typing import assert_never

from domain.contracts.assignments import LevyAssigned, PriceListAssigned
from domain.contracts.changes import (
    BreakerSwapped,
    Change,
    ContractFact,
    CustomerChanged,
    DetailsChanged,
    MrkChanged,
    PointConnected,
    PointDisconnected,
    RateChanged,
    Requested,
    RkChanged,
    TermsChange,
)
from domain.contracts.contract import Contract
from domain.contracts.events import AnyContractFact
from domain.contracts.regimes import CapacitorChecked, ElectricHeatingGranted, PointHoursRecorded, Regime
from domain.contracts.repository import ContractRepository
from domain.contracts.rules import assignments, changes, regimes
from domain.contracts.rules.connection import check_fit, check_linked_points, detail_limits
from domain.contracts.rules.objection import Objection, Objections, only_on_the_first
from domain.contracts.rules.rk import rk_change, rk_limits
from domain.contracts.terms import Terms
from domain.kernel.errors import InvalidInput
from domain.kernel.grid import Voltage
from domain.kernel.messages import Message
from domain.kernel.period import OPEN_END, Period, month_of, year_of
from domain.networks.admission import offered_tariff
from domain.networks.tariff import Tariff


@dataclass(frozen=True)
class Verdict:
    """What a decision has against a fact: the objections that stand, and those that its override lifts."""

    decision: str
    upheld: list[Objection]
    overridden: list[Objection]


def verdict_on(fact: AnyContractFact, position: int, repo: ContractRepository) -> Verdict:
    """Hold a fact against its decision. Raises for one that makes no sense under any decision."""
    if isinstance(fact, PointConnected):
        tariff = offered_tariff(repo.require_network(fact.network), fact.rate, fact.day)
        found = _connection(fact, position, tariff, repo)
    else:
        contract = repo.require_contract(fact.point)
        day, terms = _terms_found(fact, position, contract)
        tariff = _governing(fact, terms, day, contract)
        found = _objections(fact, position, terms, tariff, repo)
    objections = sorted(found, key=lambda objection: objection.severity)
    has_override = isinstance(fact, Requested) and fact.override is not None
    overridden = [objection for objection in objections if has_override and objection.severity.can_be_overridden]
    return Verdict(tariff.decision.number, [o for o in objections if o not in overridden], overridden)


def _terms_found(fact: ContractFact, position: int, contract: Contract) -> tuple[date, Terms]:
    assert fact.about is not None
    day = fact.about.first
    if isinstance(fact, Change):
        terms = contract.terms_before(fact, position)
    else:
        # A regime may begin on the 1st of the month, or of the year, in which the point is connected.
        # A capacitor may be checked before that.
        whole = year_of(day) if isinstance(fact, ElectricHeatingGranted) else month_of(day)
        last = OPEN_END if isinstance(fact, CapacitorChecked) else min(whole.last, fact.about.last)
        spells = contract.spells_in(Period(day, last))
        day, terms = (spells[0].period.first, spells[0].terms) if spells else (day, None)
    if terms is None:
        raise contract.no_supply_on(day)
    return day, terms


def _governing(fact: ContractFact, terms: Terms, day: date, contract: Contract) -> Tariff:
    network = contract.network
    if isinstance(fact, RateChanged):
        return network.tariff(terms.rate, day) or offered_tariff(network, fact.rate, day)
    return network.nearest_tariff(terms.rate, day) or offered_tariff(network, terms.rate, day)


def _connection(fact: PointConnected, position: int, tariff: Tariff, repo: ContractRepository) -> Objections:
    terms = fact.terms(position)
    check_fit(terms, tariff)
    check_linked_points(terms, fact.day, repo)
    assignments.check_cycle(fact.details.billing, terms)
    yield from detail_limits(terms, tariff)
    if fact.rk:
        yield from rk_limits(fact.rk, terms, tariff)
    yield from changes.temporary_connection(fact, tariff, repo.contract(fact.point))


def _objections(
    fact: AnyContractFact, position: int, terms: Terms, tariff: Tariff, repo: ContractRepository
) -> Objections:
    contract = repo.require_contract(fact.point)
    network = contract.network
    after = fact.apply(terms, position, tariff.part) if isinstance(fact, TermsChange) else terms
    match fact:
        case RkChanged():
            yield from rk_change(fact, terms, tariff)
        case MrkChanged():
            yield from only_on_the_first(Message("An MRK"), fact.day, terms, tariff.part.changes.mrk_day)
            yield from changes.lower_mrk_on_nn(fact.day, terms, after, tariff)
        case BreakerSwapped():
            if terms.voltage is Voltage.VN:
                raise InvalidInput(
                    "Point {point} is on VN and has no main breaker. Change its MRK instead.", fact.point
                )
            check_fit(after, tariff)
            yield from changes.breaker_swap(fact, terms, tariff)
        case RateChanged():
            chosen = offered_tariff(network, fact.rate, fact.day)
            check_fit(after, chosen)
            yield from detail_limits(after, chosen)
            is_withdrawn = network.tariff(terms.rate, fact.day) is None and bool(
                network.governing(terms.rate, fact.day)
            )
            yield from changes.rate_change(fact, terms, tariff, is_withdrawn=is_withdrawn)
        case DetailsChanged():
            if not fact.changes:
                raise InvalidInput("Give at least one detail to change.")
            check_fit(after, tariff)
            check_linked_points(after, fact.day, repo)
            assignments.check_cycle_change(fact, after)
            yield from detail_limits(after, tariff)
            yield from changes.details_change(fact, terms, after, tariff, contract)
        case PriceListAssigned():
            assignments.check_price_list(fact, contract)
        case LevyAssigned():
            assignments.check_levy(fact, terms, contract)
        case PointDisconnected():
            yield from changes.temporary_stay(fact, terms, tariff)
        case Regime():
            yield from regimes.regime(fact, terms, tariff, contract)
        case CapacitorChecked():
            if terms.details.transformer is None:
                raise InvalidInput(
                    "Point {point} is not metered behind a transformer on {delivered_on}.",
                    fact.point,
                    fact.delivered_on,
                )
            if len(fact.phase_amps) != 3:
                raise InvalidInput(
                    "phaseAmps needs the current of each of 3 phases, and has {count}.", len(fact.phase_amps)
                )
        case PointConnected() | CustomerChanged() | PointHoursRecorded():
            pass  # A connection has no terms before it, and no decision restricts the other two.
        case _:
            assert_never(fact)
