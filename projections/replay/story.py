"""The story of a bill for an investigator: its steps, with the invoices and notes among them."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from domain.events import Event, Fact
from domain.exact import total
from domain.facts.invoicing import Document
from domain.invoicing.book import Invoiced
from domain.knowledge import Knowledge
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
    steps = [*replay.steps(), *(Step(event, replay.at(event.position)) for event in documents_of(knowledge, subject))]
    last: Bill | None = None
    for step in sorted(steps, key=lambda step: step.event.position):
        bill = step.outcome if isinstance(step.outcome, Bill) else None
        yield Chapter(step.event, step.outcome, line_changes(last.lines, bill.lines) if last and bill else None)
        last = bill or last


def state_after(knowledge: Knowledge, subject: Subject) -> TariffState | None:
    """On the subject's last day of supply."""
    contract = knowledge.contract(subject.point)
    runs = contract.runs_in(subject.period) if contract else []
    own = [run for run in runs if subject.customer in (None, run.terms.customer)]
    return tariff_state(contract, own[-1].period.last) if contract and own else None
