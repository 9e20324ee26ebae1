"""The story of a bill for an investigator: its steps, with the invoices and notes among them."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from domain.invoicing.book import Invoiced, taxed
from domain.invoicing.events import Document
from domain.kernel.events import Event, Fact
from domain.kernel.exact import total
from domain.ledger.repository import Repository
from projections.billing.bill import Bill, Subject
from projections.billing.tariff_state import TariffState, tariff_state
from projections.replay.difference import LineChange, line_changes
from projections.replay.steps import Outcome, Replay


@dataclass(frozen=True)
class Chapter:
    """One event of a story, with the bill after it and how that moved."""

    event: Event[Fact]
    outcome: Outcome
    then: Repository
    """Enough of the ledger at that event for the bill's days."""
    moved: list[LineChange] | None
    """Against the last bill that could be computed. None without a bill, and for the first one."""

    @property
    def net_moved(self) -> Decimal | None:
        return None if self.moved is None else total(change.net for change in self.moved)


def invoices_of(repo: Repository, subject: Subject) -> list[Invoiced]:
    """A bill's invoices, with the tax documents of the advances for its days and of those that they set off."""
    book = repo.book(subject.point)
    on_these_days = (each for each in book.issued if each.invoice.fact.claim.touches(subject.period))
    found = {
        each.invoice.fact.number: each for each in on_these_days if subject.customer in (None, each.latest.customer)
    }
    numbers = [advance.number for each in found.values() for advance in taxed(each.set_off)]
    return list((found | {n: book.advance_documents[n] for n in numbers if n in book.advance_documents}).values())


def documents_of(repo: Repository, subject: Subject) -> list[Event[Document]]:
    return [document for invoiced in invoices_of(repo, subject) for document in invoiced.documents]


def story(repo: Repository, subject: Subject) -> Iterator[Chapter]:
    replay = Replay(repo, subject)
    steps = {step.event.position: step for step in replay.steps()}
    bills = [step.outcome for step in steps.values() if isinstance(step.outcome, Bill)]
    # A source may have moved nothing in its own time, as before the customer had a day of supply.
    sources = (replay.events[source] for bill in bills for line in bill.lines for source in line.sources)
    for event in [*sources, *documents_of(repo, subject), *_vat_events(repo, subject)]:
        if event.position not in steps:
            steps[event.position] = replay.step(event)
    last: Bill | None = None
    for step in map(steps.__getitem__, sorted(steps)):
        bill = step.outcome if isinstance(step.outcome, Bill) and (last or step.outcome.days) else None
        yield Chapter(
            step.event, step.outcome, step.then, line_changes(last.lines, bill.lines) if last and bill else None
        )
        last = bill or last


def _vat_events(repo: Repository, subject: Subject) -> Iterator[Event[Fact]]:
    """The rate that each invoice took, and what has changed that day's rate since."""
    for invoiced in invoices_of(repo, subject):
        invoice = invoiced.invoice
        rates = repo.vat_rates(invoice.fact.network)
        since = [event for event in rates.events if event.position > invoice.position]
        taken = [
            rates.until(event.position).in_force(invoiced.taxed_on, bundled=invoice.fact.bundled)
            for event in (invoice, *since)
        ]
        yield from filter(None, taken[:1])
        for event, earlier, later in zip(since, taken, taken[1:], strict=False):
            if earlier is not later:
                yield event


def state_after(repo: Repository, subject: Subject) -> TariffState | None:
    """The tariff state on a bill's last day of supply."""
    contract = repo.contract(subject.point)
    spells = contract.spells_in(subject.period) if contract else []
    own = [spell for spell in spells if subject.customer in (None, spell.terms.customer)]
    return tariff_state(contract, own[-1].period.last) if contract and own else None
