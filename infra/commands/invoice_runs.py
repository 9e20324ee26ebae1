"""Issuing all that is due in a network. A point is issued whole or not at all, so a run can be run again."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Annotated, TypeVar

from domain.invoicing.book import Invoiced
from domain.invoicing.events import Document, InvoiceIssued, NoteIssued
from domain.kernel.errors import Conflict, InvalidInput, LedgerError, Refused
from domain.kernel.events import Event, Fact, pending
from domain.kernel.messages import Message
from domain.kernel.period import DAY, Period, between
from domain.kernel.values import check_text, check_values
from domain.ledger.repository import Repository
from infra.batches import batches_of
from infra.commands.command import Id, Input
from infra.commands.invoicing import DraftNote, add_invoice, add_note, next_stamp
from infra.commands.use_case import UseCase
from infra.ledger import Session
from infra.rebilling import stale
from infra.store.repository import StoredRepository
from infra.store.writer import Origin, Writer
from projections.billing.adjustment import is_one_period
from projections.billing.bill import Subject
from projections.billing.periods import not_invoiced
from projections.invoicing.corrections import Stale, stale_invoices, subject_of
from projections.invoicing.drafts import Stamp, draft_correction, draft_invoice
from projections.invoicing.warnings import about_amount, about_document, about_network
from projections.replay.filtered import FilteredRepository

D = TypeVar("D", bound=Document)

POINTS_TOGETHER = 20


@dataclass(frozen=True)
class Skipped:
    """A bill that a run could not invoice, and why."""

    subject: Subject
    problem: LedgerError
    invoice: str | None = None
    more: int = 0

    @property
    def message(self) -> Message:
        return (
            Message("{problem} Later periods that fail alike: {more}.", self.problem, self.more)
            if self.more
            else self.problem.args[0]
        )


@dataclass
class Run:
    """The documents that a run issued, and what it left out."""

    issued: list[int] = field(default_factory=list)
    """Positions."""
    skipped: list[Skipped] = field(default_factory=list)
    not_yet_due: list[str] = field(default_factory=list)
    """Points with days of supply in the period whose billing cycle ends later."""

    def attempt(self, issue: Callable[[], Event[Document]], subject: Subject, invoice: str | None = None) -> None:
        """A refusal comes before anything is written, so the transaction can go on."""
        try:
            self.issued.append(issue().position)
        except Refused as error:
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


class ExpectedInvoice(Input):
    """An invoice as `dueInvoices` showed it."""

    point: Annotated[Id, "The supply point."]
    customer: Annotated[Id, "Whom it is addressed to."]
    from_: Annotated[date, "The first day."]
    to: Annotated[date, "The last day."]
    gross: Annotated[Decimal, "With VAT."]
    payable: Annotated[Decimal, "`gross` less its advances."]

    @classmethod
    def of(cls, draft: Document) -> "ExpectedInvoice":
        days = draft.period
        amounts = {"gross": draft.gross, "payable": draft.payable}
        return cls(point=draft.point, customer=draft.customer, from_=days.first, to=days.last, **amounts)


class ExpectedNote(Input):
    """A note as `rebill` showed it."""

    invoice: Annotated[Id, "The number of the invoice that it corrects."]
    net: Annotated[Decimal, "Its amount without VAT."]


def _as_expected(draft: D, own: object, expected: Collection[object] | None) -> D:
    if expected is not None and own not in expected:
        raise Conflict(
            "It has changed since it was shown, and would now have {payable} € to pay. Look at it again.", draft.payable
        )
    return draft


class IssueDueInvoices(Input):
    """Each point's billing periods that have ended: months, quarters or years, cut to one customer's days."""

    network: Annotated[Id, "Whose points to invoice."]
    from_: Annotated[date | None, "Leave out periods that ended before this day."] = None
    to: Annotated[date | None, "Leave out periods that end after this day. At the latest, yesterday."] = None
    points: Annotated[list[Id] | None, "Only these points, so that a large run can go in steps. Left out: all."] = None
    expected: Annotated[list[ExpectedInvoice] | None, "Issue only these. Any other is skipped, as a CONFLICT."] = None

    def each_point(self, repo: StoredRepository) -> Iterator[tuple[StoredRepository, str]]:
        repo.require_network(self.network)
        if self.points is None:
            return repo.each_point(self.network)
        check_values(tuple(self.points), ("points", "point"))
        chosen = sorted(set(self.points))
        repo.expect(chosen)
        return iter([(repo, repo.require_contract(point).point) for point in chosen])

    def within(self, today: date) -> Period:
        if self.from_ and self.from_ >= today:
            raise InvalidInput(
                "Only days that have ended can be invoiced, and {day} has not.", self.from_, field="from"
            )
        return between(self.from_, min(self.to or today - DAY, today - DAY))


@UseCase
def issue_due_invoices(session: Session, command: IssueDueInvoices, origin: Origin) -> Run:
    """Invoice all that is due. A point is issued whole or not at all; it is safe to run again."""
    run, start, within = Run(), session.at(), command.within(session.day_of(origin.stated_time))
    expected = None if command.expected is None else set(command.expected)

    def draft(repo: Repository, point: str, period: Period, stamp: Stamp) -> InvoiceIssued:
        invoice = draft_invoice(repo, point, period, stamp)
        return _as_expected(invoice, ExpectedInvoice.of(invoice), expected)

    for points in _transactions(session, (point for _, point in command.each_point(start))):
        with session.writing() as writer:
            writer.repo.expect(points)
            for point in points:
                for subject in _due(writer.repo, command.network, point, within, run):
                    run.attempt(partial(add_invoice, writer, origin, point, subject.period, draft), subject)
    return run


@dataclass(frozen=True)
class Due:
    """An invoice that a run would issue."""

    subject: Subject
    net: Decimal
    gross: Decimal
    payable: Decimal
    warnings: list[Message]


def due_invoices(start: StoredRepository, command: IssueDueInvoices, today: date) -> tuple[list[Due], Run]:
    """What `issue_due_invoices` would issue, and what it would leave out. It records nothing."""
    points = command.each_point(start)
    due, run, within = list[Due](), Run(), command.within(today)
    stamp, for_all = next_stamp(start, command.network, today), list(about_network(start, command.network))
    for stored, point in points:
        # A draft is taken as issued if it bears on the next: by its advances, or as a part of the same period.
        drafts: list[Event[Fact]] = []
        for subject in _due(stored, command.network, point, within, run):
            position = stored.position + len(drafts)
            repo = FilteredRepository(stored, position, supposed=drafts) if drafts else stored
            try:
                draft = draft_invoice(repo, point, subject.period, replace(stamp, sequence=stamp.sequence + len(due)))
            except Refused as error:
                run.skip(Skipped(subject, error.with_traceback(None)))
                continue
            warnings = [
                *for_all,
                *about_document(stored, draft, stored.customer(draft.customer)),
                *about_amount(stored, draft),
            ]
            due.append(Due(subject, draft.net, draft.gross, draft.payable, warnings))
            if draft.set_off or not is_one_period(stored.require_contract(point), draft.customer, draft.claim):
                drafts.append(pending(draft, position + 1))
    return due, run


class IssueDueNotes(Input):
    """The invoices that `rebill` lists. Give a network, a point, or neither for all."""

    reason: Annotated[str, "Printed on each note."]
    network: Annotated[Id | None, "Only this network's invoices."] = None
    point: Annotated[Id | None, "Only this point's invoices."] = None
    from_: Annotated[date | None, "Only invoices with a day from this one on."] = None
    to: Annotated[date | None, "Only invoices with a day up to this one."] = None
    expected: Annotated[list[ExpectedNote] | None, "Issue only these. Any other is skipped, as a CONFLICT."] = None


@UseCase
def issue_due_notes(session: Session, command: IssueDueNotes, origin: Origin) -> Run:
    """Correct every stale invoice, a point at a time. It is safe to run again."""
    run, network, within = Run(), command.network, between(command.from_, command.to)
    check_text(origin.reason, "reason")
    expected = None if command.expected is None else set(command.expected)

    def draft(repo: Repository, invoiced: Invoiced, stamp: Stamp) -> NoteIssued:
        note = draft_correction(repo, invoiced, stamp)
        return _as_expected(note, ExpectedNote(invoice=note.corrects, net=note.net), expected)

    found = stale(session, session.at(), network, command.point, within)
    for points in _transactions(session, dict.fromkeys(each.invoiced.latest.point for each in found)):
        with session.writing() as writer:
            writer.repo.expect(points)
            for point in points:
                _correct(writer, origin, run, list(stale_invoices(writer.repo, point, network, within)), draft)
    return run


def _transactions(session: Session, points: Iterable[str]) -> Iterator[list[str]]:
    """The points of each. Where other writers only try the lock now and then, it must be let go often."""
    return batches_of(points, POINTS_TOGETHER if session.queues_writers else 1)


def _due(repo: StoredRepository, network: str, point: str, within: Period, run: Run) -> list[Subject]:
    """The periods that have ended. If a later one has begun, the run notes the point."""
    contract = repo.contract(point)
    if contract is None or contract.network.id != network:
        return []
    subjects = list(not_invoiced(repo, contract, within))
    run.not_yet_due += [point] if any(subject.period.last > within.last for subject in subjects) else []
    return [subject for subject in subjects if subject.period.last in within]


def _correct(writer: Writer, origin: Origin, run: Run, invoices: list[Stale], draft: DraftNote) -> None:
    # An invoice that gains days from another waits for that one to give them up.
    for each in sorted(invoices, key=lambda each: _gains_days(writer.repo, each)):
        subject, number = subject_of(each.invoiced), each.invoiced.invoice.fact.number
        if each.problem:
            run.skip(Skipped(subject, each.problem, number))
        else:
            run.attempt(partial(add_note, writer, origin, number, draft), subject, number)


def _gains_days(repo: StoredRepository, each: Stale) -> bool:
    days = [] if each.problem else subject_of(each.invoiced).bill(repo).days
    return any(period.without(each.invoiced.latest.days) for period in days)
