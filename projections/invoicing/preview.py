"""What a decision that is not recorded yet would do to a network's bills."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from domain.errors import LedgerError
from domain.events import pending
from domain.exact import total
from domain.facts.network import DecisionRecorded
from domain.knowledge import Knowledge
from domain.period import Period
from projections.bill import Subject
from projections.invoicing.due import not_invoiced
from projections.invoicing.outstanding import subject_of
from projections.replay.selection import Selection


@dataclass(frozen=True)
class Effect:
    subject: Subject
    invoice: str | None
    before: Decimal | LedgerError
    after: Decimal | LedgerError

    @property
    def net(self) -> Decimal | None:
        if isinstance(self.before, Decimal) and isinstance(self.after, Decimal):
            return total([self.after, -self.before])
        return None

    @property
    def is_change(self) -> bool:
        return bool(self.net) or isinstance(self.before, Decimal) != isinstance(self.after, Decimal)


def effects(knowledge: Knowledge, fact: DecisionRecorded, point: str, within: Period) -> Iterator[Effect]:
    """For each of a point's invoices, and each of its billing periods without one."""
    contract, position = knowledge.contract(point), knowledge.position + 1
    if contract is None or contract.network.id != fact.decision.network:
        return
    supposing = Selection(knowledge, position, supposed=[pending(fact, position)])
    invoices = (each for each in knowledge.book(point).in_force if each.latest.period.touches(within))
    subjects: list[tuple[Subject, str | None]] = [(subject_of(each), each.invoice.fact.number) for each in invoices]
    subjects += ((subject, None) for subject in not_invoiced(knowledge, contract, within))
    for subject, number in sorted(subjects, key=lambda pair: pair[0].period):
        yield Effect(subject, number, _net(subject, knowledge), _net(subject, supposing))


def _net(subject: Subject, knowledge: Knowledge) -> Decimal | LedgerError:
    outcome = subject.outcome(knowledge)
    return outcome if isinstance(outcome, LedgerError) else outcome.net
