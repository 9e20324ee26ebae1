"""The fewest events that tell one customer's dispute as the whole ledger tells it."""

from collections.abc import Sequence, Set
from dataclasses import replace
from functools import partial

from domain.kernel.events import Event, Fact, Retracted
from domain.ledger.repository import Repository
from domain.metering.events import MeterFact
from projections.billing.bill import Bill, Subject
from projections.billing.segments import sole_customer
from projections.invoicing.corrections import subject_of
from projections.invoicing.recheck import discrepancies
from projections.replay.filtered import FilteredRepository
from projections.replay.in_memory import InMemoryRepository
from projections.replay.steps import Replay, dispensable, told
from projections.replay.story import documents_of, invoices_of, story


def one_customers(repo: Repository, subject: Subject) -> Subject:
    """The same bill with its customer named."""
    customer = subject.customer or sole_customer(repo.require_contract(subject.point), subject.period)
    return replace(subject, customer=customer)


def evidence(repo: Repository, subject: Subject) -> list[Event[Fact]]:
    read: dict[int, Event[Fact]] = {event.position: event for event in documents_of(repo, subject)}
    bearing = {chapter.event.position for chapter in story(repo, subject)}
    invoices = invoices_of(repo, subject)
    for each in {subject, *(subject_of(each) for each in invoices if not each.is_advance)}:
        replay = Replay(repo, each)
        for step in replay.steps():
            lines = step.outcome.lines if isinstance(step.outcome, Bill) else []
            bearing.update([step.event.position], *(line.sources for line in lines))
        read |= replay.events
    for network in {each.latest.network for each in invoices}:
        read |= {event.position: event for event in repo.vat_rates(network).events}
    for position in sorted(read):
        if isinstance(fact := read[position].fact, Retracted) and fact.target in bearing:
            bearing.add(position)
    whole = _account(repo, subject)

    def is_same_without(positions: Set[int]) -> bool:
        kept = (event for position, event in read.items() if position not in positions)
        return _account(InMemoryRepository(kept, repo.position), subject) == whole

    spare = dispensable(sorted(read.keys() - bearing), is_same_without)
    return [read[position] for position in sorted(read.keys() - spare)]


def shared_with_others(repo: Repository, subject: Subject, events: Sequence[Event[Fact]]) -> list[Event[Fact]]:
    """Meter data that the bill needs, though it is also about days that are another customer's."""

    def is_shared(fact: Fact) -> bool:
        contract = repo.contract(fact.point) if isinstance(fact, MeterFact) else None
        spells = contract.spells_in(fact.about) if contract and fact.about else []
        return any(spell.terms.customer != subject.customer for spell in spells)

    return [event for event in events if is_shared(event.fact)]


def _account(repo: Repository, subject: Subject) -> object:
    steps = [(chapter.event.position, told(chapter.outcome)) for chapter in story(repo, subject)]
    as_of = partial(FilteredRepository, repo)
    return steps, [list(discrepancies(as_of, invoiced)) for invoiced in invoices_of(repo, subject)]
