"""What to tell a clerk about an event that is, or would be, recorded."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from domain.contracts.changes import CustomerChanged, PointConnected
from domain.kernel.events import Event, Fact, of_kind
from domain.kernel.messages import Message, listed
from domain.parties.events import CustomerRecorded, OperatorRecorded, Party, PartyFact
from infra.store.repository import StoredRepository
from projections.invoicing.doubts import DOUBTED, about_address, about_newcomer, doubts_about

MOST_NAMED = 10
WARNED_OF = [kind.TOPIC for kind in (*DOUBTED, CustomerChanged, CustomerRecorded)]
"""The types of event that can have a warning."""


def warnings_about(event: Event[Fact], before: StoredRepository, after: StoredRepository) -> Iterator[Message]:
    """What to tell a clerk about an event. `before` is the ledger without the event, and `after` the ledger with it."""
    yield from doubts_about(event.fact, before)
    if isinstance(event.fact, PointConnected | CustomerChanged):
        yield from about_newcomer(event.fact, event.position, after)
    if isinstance(event.fact, CustomerRecorded) and (party := after.customer(event.fact.customer)):
        yield from about_address(party)
    yield from _about_correction(event, before, after)


def _about_correction(event: Event[Fact], before: StoredRepository, after: StoredRepository) -> Iterator[Message]:
    """Names the issued documents that a party's correction changes, and those whose ids it cannot."""
    changed, kept = _effect_on_documents(event, before, after)
    if changed:
        yield Message("It changes the details on these issued documents: {numbers}.", _some_of(changed))
    if kept:
        yield Message(
            "These documents keep the ids and the account that they were issued with: {numbers}."
            " To change those, reverse them and issue new ones.",
            _some_of(kept),
        )


def corrected_documents(event: Event[Fact], before: StoredRepository, after: StoredRepository) -> list[str]:
    """The numbers of the issued documents whose printed details the event has changed, oldest first."""
    return _effect_on_documents(event, before, after)[0]


def _effect_on_documents(
    event: Event[Fact], before: StoredRepository, after: StoredRepository
) -> tuple[list[str], list[str]]:
    fact, changed, kept = event.fact, list[str](), list[str]()
    if not (isinstance(fact, OperatorRecorded | CustomerRecorded) and fact.correction):
        return changed, kept
    positions = [each.position for each in after.stream(fact.stream)]
    corrected = of_kind(PartyFact, before.stream(fact.stream))
    since = max((each.position for each in corrected[1:] if not each.fact.correction), default=0)

    @cache
    def printed(era: int) -> tuple[object, object]:
        """What documents print before and after. All those between two of the party's events print the same."""
        return _printed(before, fact, positions[era] - 1), _printed(after, fact, positions[era] - 1)

    wanted = _ids(fact if isinstance(fact, OperatorRecorded) else after.customer(fact.customer))
    for position, number in _documents(before, fact):
        old, new = printed(bisect_left(positions, position))
        changed += [number] if old != new else []
        kept += [number] if position > since and _ids(new) != wanted else []
    return changed, kept


def _printed(repo: StoredRepository, fact: OperatorRecorded | CustomerRecorded, position: int) -> object:
    if isinstance(fact, CustomerRecorded):
        return repo.buyer(fact.customer, position)
    seller = repo.seller(fact.network, position)
    return seller and replace(seller, correction=False)


def _ids(details: object) -> object:
    if isinstance(details, OperatorRecorded):
        return _ids(details.party), details.iban, details.bic
    return isinstance(details, Party) and (details.ico, details.dic, details.ic_dph, details.peppol_address)


def _documents(repo: StoredRepository, fact: OperatorRecorded | CustomerRecorded) -> list[tuple[int, str]]:
    if isinstance(fact, OperatorRecorded):
        return repo.numbers.of_network(fact.network)
    issued = (each for point in repo.points_naming(fact.customer) for each in repo.book(point).issued)
    own = (event for each in issued for event in each.documents if event.fact.customer == fact.customer)
    return sorted((event.position, event.fact.number) for event in own)


def _some_of(numbers: list[str]) -> Message:
    more = [Message("and {count} more", len(numbers) - MOST_NAMED)] if numbers[MOST_NAMED:] else []
    return listed([*numbers[:MOST_NAMED], *more])
