"""The one gate that every fact passes before it is recorded."""

from collections.abc import Sequence
from itertools import combinations

from domain.contracts.changes import ContractFact, PointConnected
from domain.contracts.regimes import TrialGranted
from domain.contracts.rules.connection import offered_tariff
from domain.contracts.rules.verdict import refuse_if_barred
from domain.invoicing import admission as accounts
from domain.invoicing.events import AdvanceRecorded, Document, VatRateRecorded
from domain.kernel.errors import Conflict, listed
from domain.kernel.events import Event, Fact, Retracted, of_kind, pending, retractions, standing
from domain.kernel.period import OPEN_END, Period
from domain.kernel.values import check_point_id, check_text, check_values
from domain.ledger.repository import Repository
from domain.metering.admission import admit_meter_data, unchanged
from domain.metering.events import MeterFact, UsageRecorded
from domain.networks.events import DecisionRecorded, LevyRecorded, NetworkHoursRecorded
from domain.parties.events import CustomerRecorded, OperatorRecorded


def admit(fact: Fact, reason: str | None, repo: Repository) -> Event[Fact] | None:
    """Raise if the fact may not be recorded. If it is on record already, return that event."""
    check_text(reason, "reason")
    if isinstance(fact, Document):
        return None
    check_values(fact)
    match fact:
        case VatRateRecorded():
            return accounts.admit_vat_rate(fact, repo)
        case OperatorRecorded():
            return accounts.admit_operator(fact, repo)
        case CustomerRecorded():
            versions = of_kind(CustomerRecorded, standing(repo.stream(fact.stream)))
            return versions[-1] if versions and versions[-1].fact == fact else None
        case AdvanceRecorded():
            accounts.admit_advance(fact, reason, repo)
        case DecisionRecorded():
            return _decision(fact, reason, repo)
        case LevyRecorded():
            earlier = repo.require_network(fact.network).levies.get((fact.code, fact.day))
            return earlier if earlier and earlier.fact == fact else None
        case NetworkHoursRecorded():
            offered_tariff(repo.require_network(fact.network), fact.rate, fact.day)
        case MeterFact():
            return admit_meter_data(fact, reason, repo)
        case Retracted():
            accounts.refuse_to_retract_the_settled(fact, repo)
            _retraction(fact, repo)
        case ContractFact():
            _contract_conflicts(fact, repo)
            refuse_if_barred(fact, repo)
    return None


def _decision(fact: DecisionRecorded, reason: str | None, repo: Repository) -> Event[Fact] | None:
    number, network = fact.decision.number, fact.decision.network
    if (earlier := repo.decision(number)) is None:
        return None
    if (other := earlier.fact.decision.network) != network:
        raise Conflict(f"Decision {number} is on record for network {other}. Retract event {earlier.position} first.")
    return unchanged(earlier, fact, reason, f"Other content of decision {number}")


def _contract_conflicts(fact: ContractFact, repo: Repository) -> None:
    contract = repo.contract(fact.point)
    if isinstance(fact, PointConnected):
        check_point_id(fact.point)
        if contract and contract.spells_in(Period(fact.day, OPEN_END)):
            raise Conflict(f"Point {fact.point} exists already. It is supplied for {listed(contract.supply())}.")
        if contract and contract.network.id != fact.network:
            raise Conflict(f"Point {fact.point} exists already, in network {contract.network.id}.")
    elif contract and isinstance(fact, TrialGranted):
        for other in contract.regimes(TrialGranted, fact.period):
            raise Conflict(
                f"Point {fact.point} has a trial for {other.fact.period} already, by event {other.position}."
            )


def _retraction(fact: Retracted, repo: Repository) -> None:
    events = repo.stream(fact.stream)
    if by := retractions(events).get(fact.target):
        raise Conflict(f"Event {fact.target} was retracted already, by event {by}.")
    counted = {event.position for event in standing(events)}
    after = standing([*events, pending(fact, repo.position + 1)])
    for restored in after:
        if restored.position not in counted:
            _check_restored(restored, after, repo)


def _check_restored(restored: Event[Fact], events: Sequence[Event[Fact]], repo: Repository) -> None:
    """Retracting a retraction brings an event back, perhaps beside others that were recorded in its place."""
    clashes = [
        *((a, b) for a, b in combinations(of_kind(PointConnected, events), 2) if a.fact.network != b.fact.network),
        *((a, b) for a, b in combinations(of_kind(TrialGranted, events), 2) if a.fact.period.touches(b.fact.period)),
        *(
            (a, b)
            for a, b in combinations(of_kind(UsageRecorded, events), 2)
            if a.fact.period != b.fact.period and a.fact.period.touches(b.fact.period)
        ),
    ]
    positions = [a.position + b.position - restored.position for a, b in clashes]
    if isinstance(restored.fact, DecisionRecorded):
        other = repo.decision(restored.fact.decision.number)
        positions += [other.position] if other and other.fact.stream != restored.fact.stream else []
    if positions:
        raise Conflict(f"That would bring back event {restored.position}, which clashes with event {positions[0]}.")
