"""Issuing all that is due in a network. Each point is one transaction, so a run can be stopped and run again."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from domain.invoicing.events import Document
from domain.kernel.errors import LedgerError
from domain.kernel.events import Event
from domain.kernel.period import Period
from domain.kernel.values import check_text
from infra.commands.invoicing import issue_invoice, issue_note
from infra.ledger import Session
from infra.store.repository import StoredRepository
from infra.store.writer import Origin, Writer
from projections.billing.bill import Subject
from projections.invoicing.drafts import draft_correction
from projections.invoicing.due import not_invoiced
from projections.invoicing.outstanding import Stale, stale_invoices, subject_of


@dataclass(frozen=True)
class Skipped:
    subject: Subject
    problem: LedgerError
    invoice: str | None = None
    more: int = 0

    @property
    def message(self) -> str:
        return f"{self.problem} Later periods that fail alike: {self.more}." if self.more else str(self.problem)


@dataclass
class Run:
    issued: list[int] = field(default_factory=list)
    """Positions."""
    skipped: list[Skipped] = field(default_factory=list)

    def attempt(self, issue: Callable[[], Event[Document]], subject: Subject, invoice: str | None = None) -> None:
        """A refusal comes before anything is written, so the transaction can go on."""
        try:
            self.issued.append(issue().position)
        except LedgerError as error:
            if error.is_about_the_store:
                raise
            self.skip(Skipped(subject, error.with_traceback(None), invoice))

    def skip(self, new: Skipped) -> None:
        """Periods in a row that fail alike are listed once, with the first one's reason."""
        last = self.skipped[-1] if self.skipped and not new.invoice else None
        if (
            last
            and (replace(last.subject, period=new.subject.period), last.problem.code) == (new.subject, new.problem.code)
            and last.subject.period.is_followed_by(new.subject.period)
        ):
            days = Period(last.subject.period.first, new.subject.period.last)
            self.skipped[-1] = replace(last, subject=replace(last.subject, period=days), more=last.more + 1)
        else:
            self.skipped.append(new)


def issue_due_invoices(session: Session, origin: Origin, network: str, within: Period) -> Run:
    """For each billing period that ends within these days."""
    run, start = Run(), session.at()
    start.require_network(network)
    for _, point in start.each_point(network):
        with session.writing() as writer:
            for subject in _due(writer.repo, network, point, within):
                run.attempt(partial(issue_invoice, writer, origin, point, subject.period), subject)
    return run


def issue_due_notes(session: Session, origin: Origin, network: str | None, point: str | None, within: Period) -> Run:
    check_text(origin.reason, "reason")
    run = Run()
    for name in dict.fromkeys(each.invoiced.latest.point for each in stale(session.at(), network, point, within)):
        with session.writing() as writer:
            _correct(writer, origin, run, list(stale_invoices(writer.repo, name, network, within)))
    return run


def stale(
    repo: StoredRepository, network: str | None, point: str | None, within: Period, first: str = ""
) -> Iterator[Stale]:
    """By point, from the point `first` on."""
    if network is not None:
        repo.require_network(network)
    if point is not None and not repo.book(point).invoices:
        repo.require_contract(point)
    for batch, name in repo.each_point(network, first) if point is None else [(repo, point)]:
        yield from stale_invoices(batch, name, network, within)


def _due(repo: StoredRepository, network: str, point: str, within: Period) -> list[Subject]:
    contract = repo.contract(point)
    if contract is None or contract.network.id != network:
        return []
    return [subject for subject in not_invoiced(repo, contract, within) if subject.period.last in within]


def _correct(writer: Writer, origin: Origin, run: Run, invoices: list[Stale]) -> None:
    # An invoice that gains days from another waits for that one to give them up.
    for each in sorted(invoices, key=lambda each: _gains_days(writer.repo, each)):
        subject, number = subject_of(each.invoiced), each.invoiced.invoice.fact.number
        if each.problem:
            run.skip(Skipped(subject, each.problem, number))
        else:
            run.attempt(partial(issue_note, writer, origin, number, draft_correction), subject, number)


def _gains_days(repo: StoredRepository, each: Stale) -> bool:
    days = [] if each.problem else subject_of(each.invoiced).bill(repo).days
    return any(period.without(each.invoiced.latest.days) for period in days)
