"""A document's lines as the PDF and the UBL show them."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from math import ceil

from domain.invoicing.events import Document
from domain.invoicing.frozen_line import FrozenLine
from domain.invoicing.layouts import Layout
from domain.kernel.exact import Fraction, cents, rounded_fraction, total
from domain.kernel.period import Period, month_of
from infra.documents.language import Language
from infra.documents.printable import Printable

LEAST_PLACES, MOST_PLACES = 6, 15


@dataclass(frozen=True)
class Item:
    label: str
    period: Period
    quantity: Fraction
    unit: str
    unit_price: Fraction
    amount: Decimal
    percent: Decimal
    """Its VAT rate."""
    line: FrozenLine | None = None
    """None for an advance."""


def items(printed: Printable, language: Language) -> list[Item]:
    document = printed.document
    if not printed.invoiced.is_advance:
        return [_item(document, line, language) for line in document.lines]
    label = language.words["advance_bundled" if document.bundled else "advance"]
    return [_sum(label, document.period, document.net, document.vat_percent)]


def deductions(printed: Printable, language: Language) -> Iterator[Item]:
    """The items that take advances off. With these, the lines of each VAT rate add up to what the document declares."""
    document, words = printed.document, language.words
    for advance in document.set_off if printed.advances_taken_off else ():
        if advance.taxed:
            label, net = words["advance_document"].format(advance.taxed.number), advance.taxed.declared.net
            yield _sum(label, month_of(advance.month), -net, document.vat_percent)
    for other in (each for each in document.vat_summary if each.percent != document.vat_percent):
        label = words["advances_own_rate"].format(language.number(other.percent, 4))
        yield _sum(label, printed.supplied, -other.net, document.vat_percent)
        yield _sum(label, printed.supplied, other.net, other.percent)


def _sum(label: str, period: Period, net: Decimal, percent: Decimal) -> Item:
    return Item(label, period, Fraction(-1 if net < 0 else 1), "", Fraction(abs(net)), total([net]), percent)


def _item(document: Document, line: FrozenLine, language: Language) -> Item:
    label, quantity, unit, price = line.words(language.locale).label, line.quantity, line.unit, line.unit_price
    if document.layout >= Layout.WITH_ELECTRICITY:
        places = LEAST_PLACES
        if unit == "%":
            # As a sum in euros and a plain factor, so that nobody need wonder whether to divide by 100.
            label = f"{label}, {language.number(abs(quantity), 4)}\u00a0%"
            quantity, unit, price, places = price * (-100 if quantity < 0 else 100), "€", abs(quantity) / 100, 2
        quantity = _shortest(quantity, price, line.amount, places)
    return Item(label, line.period, quantity, unit, price, line.amount, document.vat_percent, line)


def _shortest(quantity: Fraction, price: Fraction, amount: Decimal, least_places: int) -> Fraction:
    """The quantity with as few places as still give the amount. At exactly half a cent, only rounding it up does."""
    for places in range(least_places, MOST_PLACES):
        if cents((shown := rounded_fraction(quantity, places)) * price) == amount:
            return shown
    ups = (Fraction(ceil(abs(quantity) * 10**places), 10**places) for places in range(least_places, MOST_PLACES))
    return next(
        (each for each in (-up if quantity < 0 else up for up in ups) if cents(each * price) == amount), quantity
    )
