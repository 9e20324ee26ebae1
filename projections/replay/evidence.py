"""The fewest events that tell one customer's dispute as the whole ledger tells it."""

from collections.abc import Sequence, Set
from dataclasses import replace
from functools import partial

from domain.events import Event, Fact, Retracted
from domain.facts.meter import MeterFact
from domain.knowledge import Knowledge
from domain.streams import VAT_STREAM
from projections.bill import Bill, Subject
from projections.invoicing.outstanding import subject_of
from projections.invoicing.recheck import discrepancies
from projections.replay.listed import Listed
from projections.replay.selection import Selection
from projections.replay.steps import Replay, dispensable, told
from projections.replay.story import documents_of, invoices_of, story
from projections.stretches import sole_customer


def one_customers(knowledge: Knowledge, subject: Subject) -> Subject:
    customer = subject.customer or sole_customer(knowledge.known_contract(subject.point), subject.period)
    return replace(subject, customer=customer)


def evidence(knowledge: Knowledge, subject: Subject) -> list[Event[Fact]]:
    read: dict[int, Event[Fact]] = {event.position: event for event in documents_of(knowledge, subject)}
    bearing = {chapter.event.position for chapter in story(knowledge, subject)}
    for each in {subject, *map(subject_of, invoices_of(knowledge, subject))}:
        replay = Replay(knowledge, each)
        for step in replay.steps():
            lines = step.outcome.lines if isinstance(step.outcome, Bill) else []
            bearing.update([step.event.position], *(line.sources for line in lines))
        read |= replay.events
    read |= {event.position: event for event in knowledge.stream(VAT_STREAM)}
    for position in sorted(read):
        if isinstance(fact := read[position].fact, Retracted) and fact.target in bearing:
            bearing.add(position)
    whole = _account(knowledge, subject)

    def is_same_without(positions: Set[int]) -> bool:
        kept = (event for position, event in read.items() if position not in positions)
        return _account(Listed(kept, knowledge.position), subject) == whole

    spare = dispensable(sorted(read.keys() - bearing), is_same_without)
    return [read[position] for position in sorted(read.keys() - spare)]


def shared_with_others(knowledge: Knowledge, subject: Subject, events: Sequence[Event[Fact]]) -> list[Event[Fact]]:
    """Meter data that the bill needs, though it is also about days that are another customer's."""

    def is_shared(fact: Fact) -> bool:
        contract = knowledge.contract(fact.point) if isinstance(fact, MeterFact) else None
        runs = contract.runs_in(fact.about) if contract and fact.about else []
        return any(run.terms.customer != subject.customer for run in runs)

    return [event for event in events if is_shared(event.fact)]


def _account(knowledge: Knowledge, subject: Subject) -> object:
    steps = [(chapter.event.position, told(chapter.outcome)) for chapter in story(knowledge, subject)]
    as_of = partial(Selection, knowledge)
    return steps, [list(discrepancies(as_of, invoiced)) for invoiced in invoices_of(knowledge, subject)]
