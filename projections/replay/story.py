"""The story of a bill for an investigator: its steps, with the invoices and notes among them."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from domain.events import Event, Fact
from domain.exact import total
from domain.facts.invoicing import Document
from domain.invoicing.book import Invoiced
from domain.invoicing.vat import VatRates
from domain.knowledge import Knowledge
from domain.streams import VAT_STREAM
from projections.bill import Bill, Subject
from projections.replay.difference import LineChange, line_changes
from projections.replay.steps import Outcome, Replay, Step
from projections.tariff_state import TariffState, tariff_state


@dataclass(frozen=True)
class Chapter:
    event: Event[Fact]
    outcome: Outcome
    moved: list[LineChange] | None
    """Against the last bill that could be computed. None without a bill, and for the first one."""

    @property
    def net_moved(self) -> Decimal | None:
        return None if self.moved is None else total(change.net for change in self.moved)


def invoices_of(knowledge: Knowledge, subject: Subject) -> list[Invoiced]:
    invoices = knowledge.book(subject.point).invoices.values()
    on_these_days = (each for each in invoices if each.invoice.fact.claim.touches(subject.period))
    return [each for each in on_these_days if subject.customer in (None, each.latest.customer)]


def documents_of(knowledge: Knowledge, subject: Subject) -> list[Event[Document]]:
    return [document for invoiced in invoices_of(knowledge, subject) for document in invoiced.documents]


def story(knowledge: Knowledge, subject: Subject) -> Iterator[Chapter]:
    replay = Replay(knowledge, subject)
    steps = {step.event.position: step for step in replay.steps()}
    bills = [step.outcome for step in steps.values() if isinstance(step.outcome, Bill)]
    # A source may have moved nothing in its own time, as before the customer had a day of supply.
    sources = (replay.events[source] for bill in bills for line in bill.lines for source in line.sources)
    for event in [*sources, *documents_of(knowledge, subject), *_vat_events(knowledge, subject)]:
        if event.position not in steps:
            steps[event.position] = Step(event, replay.at(event.position))
    last: Bill | None = None
    for step in map(steps.__getitem__, sorted(steps)):
        bill = step.outcome if isinstance(step.outcome, Bill) and (last or step.outcome.days) else None
        yield Chapter(step.event, step.outcome, line_changes(last.lines, bill.lines) if last and bill else None)
        last = bill or last


def _vat_events(knowledge: Knowledge, subject: Subject) -> Iterator[Event[Fact]]:
    """The rate that each invoice took, and what has changed that day's rate since."""
    stream = knowledge.stream(VAT_STREAM)
    for invoice in (each.invoice for each in invoices_of(knowledge, subject)):
        day, before = invoice.fact.days[-1].last, [event for event in stream if event.position < invoice.position]
        rates = [VatRates(stream[:count]).in_force(day) for count in range(len(before), len(stream) + 1)]
        yield from filter(None, rates[:1])
        for event, earlier, later in zip(stream[len(before) :], rates, rates[1:], strict=False):
            if earlier is not later:
                yield event


def state_after(knowledge: Knowledge, subject: Subject) -> TariffState | None:
    """On the subject's last day of supply."""
    contract = knowledge.contract(subject.point)
    runs = contract.runs_in(subject.period) if contract else []
    own = [run for run in runs if subject.customer in (None, run.terms.customer)]
    return tariff_state(contract, own[-1].period.last) if contract and own else None
