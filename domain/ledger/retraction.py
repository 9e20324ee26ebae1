"""What may be retracted."""

from domain.invoicing.events import AdvanceRecorded, Document
from domain.kernel.errors import Conflict
from domain.kernel.events import Event, Fact, Retracted, Stream, of_kind, pending, retractions, standing
from domain.ledger.repository import Repository
from domain.networks.events import DecisionRecorded
from domain.parties.events import CustomerErased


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


def _refuse_to_retract_the_settled(fact: Retracted, repo: Repository) -> None:
    """Also by way of retractions, of which every second one takes its event away again."""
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
    if isinstance(target.fact, CustomerErased):
        raise Conflict("An erasure cannot be undone. Record the details anew.")
    if isinstance(target.fact, AdvanceRecorded) and (
        invoice := repo.book(target.fact.point).set_off_in(target.position)
    ):
        raise Conflict("That advance is set off in {number}. Reverse the invoice first.", invoice.number)


def _check_restored(restored: Event[Fact], events: Stream, repo: Repository) -> None:
    """Retracting a retraction brings an event back, perhaps beside others that were recorded in its place."""
    alike = (other for other in of_kind(type(restored.fact), events) if other is not restored)
    positions = [other.position for other in alike if restored.fact.clashes_with(other.fact)]
    if isinstance(restored.fact, DecisionRecorded):
        other = repo.decision(restored.fact.decision.number)
        positions += [other.position] if other and other.fact.stream != restored.fact.stream else []
    if positions:
        raise Conflict(
            "That would bring back event {position}, which clashes with event {other}.", restored.position, positions[0]
        )
