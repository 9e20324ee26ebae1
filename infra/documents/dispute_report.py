"""A dispute's receipt and report as PDFs, for a reader who does not know the ledger."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from importlib.resources import files
from typing import Any

import typst

from domain.disputes.dispute import Dispute
from domain.invoicing.book import Invoiced
from domain.invoicing.events import Document
from domain.invoicing.frozen_line import FrozenLine
from domain.kernel.errors import LedgerError
from domain.kernel.events import Event, Fact
from domain.kernel.exact import total
from domain.kernel.local_time import local
from domain.kernel.messages import Formula, Message, listed, sentences
from domain.parties.events import Party
from infra.documents.language import Language
from infra.store.repository import StoredRepository
from projections.billing.bill import Bill, Subject
from projections.replay.difference import Cause, Difference, about_another
from projections.replay.story import Chapter, story

Block = dict[str, Any]
"""One of: a heading, a paragraph, a quotation, a line of code, pairs, or a table."""


@dataclass(frozen=True)
class Case:
    """A dispute as its customer may see it, whoever asks: the report is made to be handed over."""

    repo: StoredRepository
    dispute: Dispute
    subject: Subject
    sees: Callable[[Event[Fact]], bool]
    checkpoint: str
    """At the last event that bears on it. Every later evidence bundle has a proof for it."""

    @property
    def invoiced(self) -> Invoiced:
        return self.dispute.invoiced(self.repo.book(self.subject.point))


def receipt(case: Case, language: Language) -> bytes:
    promise = Message(
        "We confirm that this complaint came in on {day}. You will get a written answer with its reasons by {due_on}.",
        case.dispute.opened.fact.day,
        case.dispute.due_on,
    )
    blocks = [_facts(case, language), {"text": promise}, *_complaint(case), *_extension(case)]
    return _as_pdf(case, Message("Receipt of complaint {id}", case.dispute.opened.position), blocks, language)


def report(case: Case, language: Language) -> bytes:
    invoice, outcome = case.invoiced.invoice.fact, case.subject.outcome(case.repo)
    chapters = [] if case.invoiced.is_advance else list(story(case.repo, case.subject))
    blocks = [
        _facts(case, language),
        *_in_short(case, outcome, language),
        *_complaint(case),
        *_extension(case),
        *_outcome(case),
        *(() if case.invoiced.is_advance else _billed(invoice, language)),
        *(() if case.invoiced.is_advance else _learnt(case, chapters, language)),
        *(_causes(case, outcome, language) if isinstance(outcome, Bill) and not case.invoiced.is_advance else ()),
        *_notes(case, language),
        *_how_to_check(case),
    ]
    return _as_pdf(case, Message("Report on complaint {id}", case.dispute.opened.position), blocks, language)


def _as_pdf(case: Case, title: Message, blocks: list[Block], language: Language) -> bytes:
    """The template gets every text as data, so nothing that a customer wrote is ever read as markup."""
    last = case.repo.recorded_on
    footer = Message("As the ledger stood on {day}, after event {position}.", last, case.repo.position)
    data = {"language": language.code, "title": title, "footer": footer, "date": last.timetuple()[:3], "blocks": blocks}
    template = (files("infra.documents") / "report.typ").read_bytes()
    inputs = {"data": json.dumps(data, default=language.locale.say)}
    return typst.compile(template, format="pdf", sys_inputs=inputs, ignore_system_fonts=True)


def _named(party: Party | None, otherwise: str) -> str:
    if party is None:
        return otherwise
    return f"{party.name}, {party.street}, {party.postcode} {party.city}" + (f", IČO {party.ico}" if party.ico else "")


def _facts(case: Case, language: Language) -> Block:
    dispute, words = case.dispute, language.words
    document = dispute.document(case.repo.book(case.subject.point)).fact
    operator = case.repo.operator(document.network)
    pairs = [
        (Message("Operator"), _named(operator.fact.party if operator else None, document.network)),
        (Message("Customer"), _named(case.repo.customer(document.customer), document.customer)),
        (words["point"], document.point),
        (
            words[document.kind.value],
            Message("{number}, of {day}, for {period}", document.number, document.issued_on, document.period),
        ),
        (Message("Complaint received"), dispute.opened.fact.day),
        (Message("Answer due"), dispute.due_on),
    ]
    return {"pairs": pairs}


def _in_short(case: Case, outcome: Bill | LedgerError, language: Language) -> Iterator[Block]:
    invoiced, euros = case.invoiced, language.euros
    invoice = invoiced.invoice.fact
    told = [
        Message(
            "Document {number} was for {net} without VAT, or {gross} with it.",
            invoice.number,
            euros(invoice.net),
            euros(invoice.gross),
        )
    ]
    if invoiced.reversal:
        told.append(Message("It has since been reversed in full by {note}.", invoiced.reversal.fact.number))
    elif isinstance(outcome, Bill) and not invoiced.is_advance:
        told += _against_today(invoiced, outcome, language)
    elif not invoiced.is_advance:
        told.append(Message("Its bill cannot be computed at present: {problem}", outcome))
    yield from ({"heading": Message("In short")}, {"text": sentences(*told, _verdict(case.dispute))})


def _against_today(invoiced: Invoiced, billed: Bill, language: Language) -> Iterator[Message]:
    euros, first = language.euros, invoiced.invoice.fact.net
    moved, left = total([billed.net, -first]), total([billed.net, -invoiced.net])
    if not moved:
        yield Message("All that is on record today gives the same amount.")
    elif moved < 0:
        yield Message(
            "By what is known today it should be {net} without VAT, which is {by} less.",
            euros(billed.net),
            euros(-moved),
        )
    else:
        yield Message(
            "By what is known today it should be {net} without VAT, which is {by} more.",
            euros(billed.net),
            euros(moved),
        )
    if left < 0:
        yield Message("{amount} without VAT is still to be credited to the customer.", euros(-left))
    elif left > 0:
        yield Message("{amount} without VAT is still to be charged to the customer.", euros(left))
    elif invoiced.notes:
        yield Message("The corrections listed below settle that.")


def _verdict(dispute: Dispute) -> Message:
    if dispute.closed is None:
        return Message("The complaint is still open.")
    if dispute.closed.fact.upheld:
        return Message("The complaint was upheld on {day}.", dispute.closed.fact.day)
    return Message("The complaint was rejected on {day}.", dispute.closed.fact.day)


def _quoted(text: str | None) -> Block:
    return {"quote": text} if text else {"text": Message("The text was erased with the customer's personal data.")}


def _complaint(case: Case) -> Iterator[Block]:
    yield from ({"heading": Message("The complaint")}, _quoted(case.repo.letter(case.dispute.opened).text))


def _extension(case: Case) -> Iterator[Block]:
    if extended := case.dispute.extended:
        told = Message(
            "On {day} the operator announced that this case takes more than 30 days. The answer is due by {due_on}.",
            extended.fact.day,
            case.dispute.due_on,
        )
        yield from ({"heading": Message("More time")}, {"text": told}, _quoted(case.repo.letter(extended).text))


def _outcome(case: Case) -> Iterator[Block]:
    if case.dispute.closed:
        yield {"heading": Message("The outcome and its reasons")}
        yield from ({"text": _verdict(case.dispute)}, _quoted(case.repo.letter(case.dispute.closed).text))


def _table(headings: Message, rows: Sequence[Sequence[object]], last: list[object] | None = None) -> Block:
    """The headings are parted by |. One that starts with > is for amounts, and the one with * takes the spare width."""
    return {"table": headings, "rows": rows, "total": last}


def _billed(invoice: Document, language: Language) -> Iterator[Block]:
    said = ((line, line.words(language.locale)) for line in invoice.lines)
    rows = [[[words.label, words.working], language.euros(line.amount)] for line, words in said]
    yield {"heading": Message("What was billed")}
    yield _table(
        Message("*Item, and how it was worked out | >Without VAT"),
        rows,
        [Message("In all"), language.euros(invoice.net)],
    )


def _told(event: Event[Fact]) -> list[object]:
    reason = event.reason and Message("Reason given: {reason}", event.reason)
    return [event.fact.summary, sentences(reason, Message("(event {position})", event.position))]


def _learnt(case: Case, chapters: Sequence[Chapter], language: Language) -> Iterator[Block]:
    def rows() -> Iterator[list[object]]:
        before = None
        for chapter in chapters:
            billed = chapter.outcome if isinstance(chapter.outcome, Bill) else None
            day, net = (
                local(chapter.event.timestamp).date(),
                language.euros(billed.net) if billed and billed.days else "–",
            )
            if case.sees(chapter.event):
                yield [day, _told(chapter.event), net]
            elif billed and (billed.net, billed.days) != before:
                yield [
                    day,
                    [about_another(chapter.event, billed.days), Message("(event {position})", chapter.event.position)],
                    net,
                ]
            before = (billed.net, billed.days) if billed else before

    yield {"heading": Message("What was known, and when")}
    yield {
        "text": Message(
            "The ledger never changes a record: a correction is a new one. These are the records that bear on the"
            " invoice, each with the amount that followed from all that was known by then. A dash means that no amount"
            " could be computed yet."
        )
    }
    yield _table(Message("Recorded | *Record | >Amount then"), list(rows()))


def _causes(case: Case, billed: Bill, language: Language) -> Iterator[Block]:
    def change(net: Decimal) -> str:
        return "+" * (net > 0) + language.euros(net)

    def told(cause: Cause) -> list[object]:
        if seen := list(filter(case.sees, cause.events)):
            moved = (
                Formula(
                    "{} {}",
                    each.line.words(language.locale).label if isinstance(each.line, FrozenLine) else each.line.label,
                    change(each.net),
                )
                for each in cause.lines
            )
            details = sentences(Formula("{}.", listed(moved, "; ")), *(_told(event)[1] for event in seen))
            return [cause.summary(case.sees), details]
        return [cause.summary(case.sees)]

    invoice = case.invoiced.invoice.fact
    difference = Difference(case.repo, case.subject, invoice.computed_at, invoice.lines, billed.lines)
    if rows := [[told(cause), change(cause.net)] for cause in difference.causes]:
        yield {"heading": Message("Each cause's share of the difference")}
        yield _table(Message("*Cause | >Without VAT"), rows, [Message("In all"), change(difference.net)])


def _notes(case: Case, language: Language) -> Iterator[Block]:
    rows = [
        [
            note.fact.issued_on,
            [f"{language.words[note.fact.kind.value]} {note.fact.number}", note.reason or ""],
            *map(language.euros, (note.fact.net, note.fact.gross)),
        ]
        for note in case.invoiced.notes
    ]
    yield {"heading": Message("Corrections")}
    yield (
        _table(Message("Issued | *Document | >Without VAT | >With VAT"), rows)
        if rows
        else {"text": Message("None has been issued.")}
    )


def _how_to_check(case: Case) -> Iterator[Block]:
    invoice = case.invoiced.invoice.fact
    printed = f"{invoice.computed_at}:{invoice.digest}"
    yield {"heading": Message("How to check this")}
    yield {
        "text": Message(
            "Ask the operator for the evidence bundle of document {number}. It is one file with the records above."
            " The document itself prints a checkpoint: a fingerprint of the whole ledger on the day of issue. With the"
            " program Tariff Ledger, anyone can check the file against it, and compute the amounts again:",
            invoice.number,
        )
    }
    yield {"code": f"tariff-ledger evidence check FILE --checkpoint {printed}"}
    yield {"text": Message("The checkpoint of this report covers the later records too:")}
    yield {"code": case.checkpoint}
    yield {
        "text": Message(
            "A check that passes proves that those records have not been changed since the checkpoint was made, and"
            " that the amounts follow from them. It does not prove that a record is true, such as a reading, that the"
            " file leaves none out, or that the regulator reads its decision in the same way."
        )
    }
