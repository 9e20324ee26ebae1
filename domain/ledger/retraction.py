"""What may be retracted."""

from domain.invoicing.admission import require_unused
from domain.invoicing.events import AdvanceRecorded, AdvanceRefunded, Document
from domain.kernel.errors import Conflict
from domain.kernel.events import Event, Fact, Retracted, Stream, of_kind, pending, retractions, standing
from domain.ledger.repository import Repository
from domain.networks.events import DecisionRecorded
from domain.parties.admission import require_own_series
from domain.parties.correspondence import Correspondence
from domain.parties.events import CustomerErased, OperatorRecorded


def admit_retraction(fact: Retracted, repo: Repository) -> None:
    _refuse_to_retract_the_settled(fact, repo)
    events = repo.stream(fact.stream)
    if by := retractions(events).get(fact.target):
        raise Conflict("Event {target} was retracted already, by event {by}.", fact.target, by)
    counted = {event.position for event in standing(events)}
    after = standing([*events, pending(fact, repo.position + 1)])
    for restored in after:
        if restored.position not in counted:
            _check_restored(restored, after, repo)
    # The details before a retracted operator's hold again, and their series may have been taken since.
    for operator in of_kind(OperatorRecorded, after)[-1:]:
        require_own_series(operator.fact, repo)


def _refuse_to_retract_the_settled(fact: Retracted, repo: Repository) -> None:
    """Refuse to take away what documents rest on. In a chain of retractions, every second one does that."""
    target = repo.event(fact.target)
    while target and isinstance(target.fact, Retracted):
        target = repo.event(target.fact.target)
    if target is None:
        return
    if isinstance(target.fact, Document):
        raise Conflict(
            "Event {position} issued {number}, which cannot be retracted. Use correctInvoice or reverseInvoice.",
            target.position,
            target.fact.number,
        )
    if isinstance(target.fact, Correspondence):
        raise Conflict("Event {position} is part of a request or a dispute, and cannot be retracted.", target.position)
    if isinstance(target.fact, CustomerErased):
        raise Conflict("An erasure cannot be undone. Record the details anew.")
    if isinstance(target.fact, AdvanceRecorded) and target.position in _standing_advances(target.fact.point, repo):
        require_unused(repo.book(target.fact.point), target.position)


def _standing_advances(point: str, repo: Repository) -> set[int]:
    return {event.position for event in repo.book(point).advances}


def _check_restored(restored: Event[Fact], events: Stream, repo: Repository) -> None:
    """Retracting a retraction brings an event back, perhaps beside others that were recorded in its place."""
    alike = (other for other in of_kind(type(restored.fact), events) if other is not restored)
    positions = [other.position for other in alike if restored.fact.clashes_with(other.fact)]
    if isinstance(restored.fact, DecisionRecorded):
        other = repo.decision(restored.fact.decision.number)
        positions += [other.position] if other and other.fact.stream != restored.fact.stream else []
    if isinstance(restored.fact, AdvanceRefunded):
        require_unused(repo.book(restored.fact.point), restored.fact.advance)
    if positions:
        raise Conflict(
            "That would bring back event {position}, which clashes with event {other}.", restored.position, positions[0]
        )
