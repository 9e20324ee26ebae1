"""What a decision that is not recorded yet would do to a network's bills."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from domain.kernel.errors import LedgerError
from domain.kernel.events import pending
from domain.kernel.exact import total
from domain.kernel.period import Period
from domain.ledger.repository import Repository
from domain.networks.events import DecisionRecorded
from projections.billing.bill import Subject
from projections.billing.periods import not_invoiced
from projections.invoicing.corrections import subject_of
from projections.reach.rule import Exposure, days_moved
from projections.replay.filtered import FilteredRepository


@dataclass(frozen=True)
class Effect:
    """What a decision would do to one invoice or billing period."""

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


def effects(repo: Repository, fact: DecisionRecorded, point: str, within: Period, *, beyond: bool) -> Iterator[Effect]:
    """What a decision would do to a point's invoices in these days, and to its billing periods there without one.

    With `beyond`, also to the invoices outside those days that it moves, as by what it makes of an earlier change.
    """
    contract, position = repo.contract(point), repo.position + 1
    if contract is None or contract.network.id != fact.decision.network:
        return
    event = pending(fact, position)
    supposing = FilteredRepository(repo, position, supposed=[event])
    exposure = Exposure(repo, supposing, point, days_moved(event, repo.stream)) if beyond else None
    subjects: list[tuple[Subject, str | None]] = [
        (subject_of(each), each.invoice.fact.number) for each in repo.book(point).in_force
    ]
    subjects += ((subject, None) for subject in not_invoiced(repo, contract, within))
    for subject, number in sorted(subjects, key=lambda pair: pair[0].period):
        if (is_within := subject.period.touches(within)) or (exposure and subject in exposure):
            effect = Effect(subject, number, _net(subject, repo), _net(subject, supposing))
            if is_within or effect.is_change:
                yield effect


def _net(subject: Subject, repo: Repository) -> Decimal | LedgerError:
    outcome = subject.outcome(repo)
    return outcome if isinstance(outcome, LedgerError) else outcome.net
