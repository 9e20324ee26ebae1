"""The fewest events that tell one customer's dispute as the whole ledger tells it."""

from collections.abc import Sequence, Set
from functools import partial

from domain.disputes.dispute import Dispute, disputes_at
from domain.invoicing.events import Document, NoteIssued
from domain.kernel.events import Event, Fact, Retracted, of_kind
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
from projections.visibility.own_prices import hidden_prices


def one_customers(repo: Repository, subject: Subject) -> Subject:
    """The plain bill of the same days, with its customer named. That is all that a bundle can say it is about."""
    customer = subject.customer or sole_customer(repo.require_contract(subject.point), subject.period)
    return Subject(subject.point, subject.period, customer)


def evidence(repo: Repository, subject: Subject) -> list[Event[Fact]]:
    """The events for a bundle, oldest first. The subject is one that `one_customers` gave."""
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

    def kept(without: Set[int]) -> list[Event[Fact]]:
        """A note cannot be read without its invoice."""
        events = [read[position] for position in sorted(read.keys() - without)]
        numbers = {event.fact.number for event in of_kind(Document, events)}
        return [each for each in events if not isinstance(each.fact, NoteIssued) or each.fact.corrects in numbers]

    def is_same_without(positions: Set[int]) -> bool:
        return _account(InMemoryRepository(kept(positions), repo.position), subject) == whole

    return kept(dispensable(sorted(read.keys() - bearing), is_same_without))


def as_invoiced(repo: Repository, subject: Subject) -> Subject:
    """The bill to tell a bundle's reader of: that of its days' last invoice if that is adjusted, else the plain one."""
    own = (
        each for each in invoices_of(repo, subject) if not each.is_advance and each.invoice.fact.claim == subject.period
    )
    for invoice in [subject_of(each) for each in own][-1:]:
        if _steps(repo, invoice) != _steps(repo, subject):
            return invoice
    return subject


def _steps(repo: Repository, subject: Subject) -> list[tuple[int, object]]:
    return [(chapter.event.position, told(chapter.outcome)) for chapter in story(repo, subject)]


def turning_points(repo: Repository, dispute: Dispute) -> set[int]:
    """The positions of a dispute's own events, and of the later ones that moved its bill or corrected its invoice.

    A report prints the checkpoint at the last of them, and a bundle has a proof for each, however late it is made.
    """
    invoiced, opened = dispute.invoiced(repo.book(dispute.opened.fact.point)), dispute.opened.position
    events = [dispute.opened, dispute.extended, dispute.closed, *invoiced.documents]
    found = {event.position for event in events if event and event.position >= opened}
    if invoiced.is_advance:
        return found
    replay = Replay(repo, subject_of(invoiced))
    said = told(replay.at(opened))
    for step in replay.steps(opened):
        said, before = told(step.outcome), said
        found |= {step.event.position} if said != before else set()
    return found


def disputes_about(repo: Repository, subject: Subject) -> list[Dispute]:
    numbers = {document.fact.number for document in documents_of(repo, subject)}
    return [each for each in disputes_at(repo, subject.point).values() if each.opened.fact.invoice in numbers]


def shared_with_others(repo: Repository, subject: Subject, events: Sequence[Event[Fact]]) -> list[Event[Fact]]:
    """What the bill needs, though it is also another customer's: meter data of their days, or a price of their own."""
    contract = repo.contract(subject.point)
    prices = hidden_prices(repo, contract.network.id, subject.customer) if contract and subject.customer else ()

    def is_shared(fact: Fact) -> bool:
        contract = repo.contract(fact.point) if isinstance(fact, MeterFact) else None
        spells = contract.spells_in(fact.about) if contract and fact.about else []
        return any(spell.terms.customer != subject.customer for spell in spells)

    return [event for event in events if is_shared(event.fact) or event.position in prices]


def _account(repo: Repository, subject: Subject) -> object:
    """All that checking a bundle tells its reader."""
    steps = _steps(repo, subject)
    as_of = partial(FilteredRepository, repo)
    invoices = invoices_of(repo, subject)
    # Today's bills are computed the plain way, so that no shortcut of the replay can leave a cause out unnoticed.
    today = [told(each.outcome(repo)) for each in (subject, *(subject_of(i) for i in invoices if not i.is_advance))]
    return steps, today, [list(discrepancies(as_of, invoiced)) for invoiced in invoices]
