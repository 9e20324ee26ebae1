"""VAT rates, advances, and the documents that are sent to a customer."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import Enum
from typing import Annotated, Any, Self

from domain.invoicing.frozen_line import FrozenLine
from domain.invoicing.layouts import Layout
from domain.invoicing.numbers import document_number
from domain.kernel.events import LEFT_OUT_IF_EMPTY, NO_LINKS, Audience, Fact, never, same
from domain.kernel.exact import total
from domain.kernel.messages import ENGLISH, Locale, Message, month_name, sentences, signed
from domain.kernel.period import Period, month_of
from domain.kernel.streams import invoices_stream, vat_stream


@dataclass(frozen=True)
class VatRateRecorded(Fact):
    TOPIC = "VatRateRecorded"
    audience, links = Audience.EVERY_CUSTOMER, NO_LINKS
    supersedes, clashes_with = same("day", "bundled"), never
    day: date
    percent: Decimal
    network: Annotated[str | None, LEFT_OUT_IF_EMPTY] = None
    bundled: Annotated[bool, LEFT_OUT_IF_EMPTY] = False
    """For invoices with electricity."""

    @property
    def stream(self) -> str:
        return vat_stream(self.network)

    @property
    def about(self) -> Period:
        return Period(self.day, self.day)

    @property
    def summary(self) -> Message:
        return sentences(
            Message("VAT is {percent} % from {day}.", self.percent, self.day),
            self.network and Message("It is the rate of network {network}.", self.network),
            self.bundled and Message("It is for invoices with electricity."),
        )


@dataclass(frozen=True, kw_only=True)
class AccountFact(Fact):
    """A fact of the account between the operator and one customer, about one point."""

    audience, links = Audience.NAMED_CUSTOMER, NO_LINKS
    supersedes = never

    point: str
    customer: str

    def clashes_with(self, other: Any, /) -> bool:
        return False

    @property
    def stream(self) -> str:
        return invoices_stream(self.point)


@dataclass(frozen=True, kw_only=True)
class AdvanceRecorded(AccountFact):
    TOPIC = "AdvanceRecorded"
    month: date
    amount: Decimal
    """With VAT."""
    paid_on: date | None = None

    @property
    def about(self) -> Period:
        return month_of(self.month)

    @property
    def summary(self) -> Message:
        return Message(
            "{customer} paid an advance of {amount} € for {point}, for {month}.",
            self.customer,
            self.amount,
            self.point,
            month_name(self.month),
        )


@dataclass(frozen=True, kw_only=True)
class AdvanceRefunded(AccountFact):
    """An advance was paid back whole, so no document sets it off."""

    TOPIC = "AdvanceRefunded"
    advance: int
    amount: Decimal
    day: date

    def clashes_with(self, other: Self, /) -> bool:
        return self.advance == other.advance

    @property
    def about(self) -> Period:
        return Period(self.day, self.day)

    @property
    def summary(self) -> Message:
        values = self.amount, self.advance, self.customer, self.day
        return Message("The advance of {amount} € of event {advance} was paid back to {customer} on {day}.", *values)


class InvoiceKind(Enum):
    INVOICE = "INVOICE"
    CREDIT_NOTE = "CREDIT_NOTE"
    DEBIT_NOTE = "DEBIT_NOTE"
    ADVANCE = "ADVANCE"


@dataclass(frozen=True)
class VatSum:
    """A net and its VAT, at one rate."""

    percent: Decimal
    net: Decimal
    vat: Decimal

    def opposite(self) -> "VatSum":
        return VatSum(self.percent, total([-self.net]), total([-self.vat]))


@dataclass(frozen=True)
class Taxed:
    """What an advance's own tax document has declared."""

    number: str
    issued_on: date
    paid_on: date
    declared: VatSum


@dataclass(frozen=True)
class SetOff:
    """An advance on a document. A reversal gives it back, with the other sign."""

    advance: int
    month: date
    amount: Decimal
    taxed: Annotated[Taxed | None, LEFT_OUT_IF_EMPTY] = None

    def opposite(self) -> "SetOff":
        taxed = self.taxed and replace(self.taxed, declared=self.taxed.declared.opposite())
        return replace(self, amount=-self.amount, taxed=taxed)


@dataclass(frozen=True)
class Remark:
    """A bill's note as a document keeps it, in both languages."""

    english: str
    slovak: str

    def words(self, locale: Locale) -> str:
        return self.english if locale.code == ENGLISH.code else self.slovak


@dataclass(frozen=True, kw_only=True)
class Document(AccountFact):
    """An invoice, a note or an advance's tax document. It holds all that is printed but the parties' names."""

    network: str
    sequence: int
    issued_on: date
    due_on: date
    computed_at: int
    digest: str
    """Of the log up to `computed_at`."""
    period: Period
    """As it was asked for."""
    days: tuple[Period, ...]
    """The days of supply that stand invoiced with it."""
    lines: tuple[FrozenLine, ...]
    remarks: tuple[Remark, ...]
    net: Decimal
    vat_percent: Decimal
    vat: Decimal
    set_off: tuple[SetOff, ...] = ()
    koruna_per_euro: Decimal | None = None
    series: Annotated[int | None, LEFT_OUT_IF_EMPTY] = None
    bundled: Annotated[bool, LEFT_OUT_IF_EMPTY] = False
    """The operator supplied the electricity too."""
    declared: Annotated[tuple[VatSum, ...], LEFT_OUT_IF_EMPTY] = ()
    """Given where advances have tax documents, so that it declares less than its net and VAT."""
    layout: Annotated[int, LEFT_OUT_IF_EMPTY] = 0
    """A value of `Layout`. It prints for good as it did when it was issued."""
    calculation: Annotated[int, LEFT_OUT_IF_EMPTY] = 0
    """The version of the billing code that made it. 0 is that of the first release."""
    reach: Annotated[date | None, LEFT_OUT_IF_EMPTY] = None
    """The last day that its bill reads. None if it also reads other points."""

    @property
    def number(self) -> str:
        return document_number(self.network, self.series, self.issued_on.year, self.sequence)

    @property
    def variable_symbol(self) -> str:
        """A Slovak payment's reference has at most ten digits."""
        return self.number if self.series else f"{self.issued_on.year}{self.sequence:06}"[-10:]

    @property
    def vat_summary(self) -> tuple[VatSum, ...]:
        """What it declares for VAT, by rate."""
        return self.declared or (VatSum(self.vat_percent, self.net, self.vat),)

    @property
    def kind(self) -> InvoiceKind:
        return InvoiceKind.INVOICE

    @property
    def gross(self) -> Decimal:
        return self.net + self.vat

    @property
    def advances(self) -> Decimal:
        return sum((advance.amount for advance in self.set_off), Decimal("0.00"))

    @property
    def payable(self) -> Decimal:
        return self.gross - self.advances

    @property
    def about(self) -> Period:
        return self.period


@dataclass(frozen=True, kw_only=True)
class InvoiceIssued(Document):
    TOPIC = "InvoiceIssued"
    claim: Period
    """Any day in it that proves to be the customer's belongs on this invoice."""

    @property
    def summary(self) -> Message:
        return Message(
            "Invoice {number} charges {customer} {net} € net for {point}, {period}.",
            self.number,
            self.customer,
            self.net,
            self.point,
            self.period,
        )


@dataclass(frozen=True, kw_only=True)
class AdvanceInvoiceIssued(Document):
    """The tax document of one advance, which it also sets off. It has no lines, and invoices no days."""

    TOPIC = "AdvanceInvoiceIssued"
    paid_on: date

    @property
    def kind(self) -> InvoiceKind:
        return InvoiceKind.ADVANCE

    @property
    def advance(self) -> int:
        return self.set_off[0].advance

    @property
    def claim(self) -> Period:
        """The days whose bill it belongs with. It keeps them from no invoice."""
        return self.period

    @property
    def taxed(self) -> Taxed:
        return Taxed(self.number, self.issued_on, self.paid_on, self.vat_summary[0])

    @property
    def summary(self) -> Message:
        return Message(
            "Tax document {number} declares {vat} € of VAT in the advance of {amount} € that {customer} paid on {day}.",
            self.number,
            self.vat,
            self.gross,
            self.customer,
            self.paid_on,
        )


@dataclass(frozen=True, kw_only=True)
class NoteIssued(Document):
    """A credit or debit note was issued. Its lines take back those that changed, and charge them anew."""

    TOPIC = "NoteIssued"
    corrects: str
    reverses: bool = False

    @property
    def kind(self) -> InvoiceKind:
        """Taking back an invoice that its advances exceeded raises the tax, so that is a debit."""
        declared = total(each.net + each.vat for each in self.vat_summary)
        is_debit = (declared if self.layout >= Layout.SENDABLE else self.net) > 0
        return InvoiceKind.DEBIT_NOTE if is_debit else InvoiceKind.CREDIT_NOTE

    @property
    def summary(self) -> Message:
        name = Message("Debit note") if self.kind is InvoiceKind.DEBIT_NOTE else Message("Credit note")
        values = name, self.number, self.corrects, signed(self.net)
        if self.reverses:
            return Message("{note} {number} reverses invoice {invoice} by {net} € net.", *values)
        return Message("{note} {number} corrects invoice {invoice} by {net} € net.", *values)


AnyInvoicingFact = (
    VatRateRecorded | AdvanceRecorded | AdvanceRefunded | InvoiceIssued | AdvanceInvoiceIssued | NoteIssued
)
DOCUMENT_TYPES = InvoiceIssued.TOPIC, AdvanceInvoiceIssued.TOPIC, NoteIssued.TOPIC
