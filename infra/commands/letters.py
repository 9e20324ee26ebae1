"""Recording a fact whose words are kept beside the log."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar, cast

from domain.kernel.events import Event, Fact
from domain.kernel.values import check_values
from domain.ledger.facts import AnyFact
from domain.parties.correspondence import Correspondence
from infra.store import customers
from infra.store.customers import Letter
from infra.store.writer import Origin, Writer, key_reused
from projections.visibility.policy import Visibility

C = TypeVar("C", bound=Correspondence)


def record_with(writer: Writer, letter: Letter, make_fact: Callable[[], C], origin: Origin) -> Event[C]:
    check_values(letter)
    details, start = None if letter == Letter() else customers.salted(letter), writer.repo.position
    seal = customers.seal_of(details) if details else None
    event = cast("Event[C]", writer.record(lambda _: cast(AnyFact, replace(make_fact(), seal=seal)), origin))
    if event.position > start and details:
        customers.keep(writer.connection, event.position, event.fact.customer, details)
    # The key's digest is in the log for good, so it leaves the words out. Erased ones cannot be compared.
    elif event.position <= start and origin.key:
        kept = writer.repo.letter(event)
        if kept != letter and not (event.fact.seal and kept == Letter()):
            raise key_reused(origin.key, event.position)
    return event


def event_named(sees: Visibility, kind: type[C], id: str) -> Event[C] | None:
    """The event that a request's or a dispute's id names, unless the caller may not see it."""
    event: Event[Fact] | None = sees.then.event(int(id)) if id.isascii() and id.isdigit() and len(id) < 16 else None
    return cast("Event[C]", event) if event and isinstance(event.fact, kind) and sees.event(event) else None
