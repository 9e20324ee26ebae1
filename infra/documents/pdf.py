"""A document as a PDF. The template gets every text as data, so nothing in a name is ever read as markup."""

import json
from collections.abc import Iterator
from datetime import date
from importlib.resources import files

import typst
from stdnum import iban

from domain.invoicing.events import Document, NoteIssued
from domain.invoicing.frozen_line import FrozenLine
from domain.kernel.exact import Fraction
from domain.kernel.period import DAY, Period
from domain.metering.events import Energy, ReadingRecorded
from domain.parties.events import Party
from infra.documents.language import Language
from infra.documents.printable import Printable

QUANTITY_PLACES, PRICE_PLACES = 6, 8

Pairs = list[tuple[str, str]]


def as_pdf(printed: Printable, language: Language) -> bytes:
    document, words = printed.document, language.words
    sums = document.net, document.vat, document.gross
    data = {
        "language": language.code,
        "words": words,
        "title": words[document.kind.value],
        "number": document.number,
        "issued_on": document.issued_on.timetuple()[:3],
        "refers_to": _reference(printed, language),
        "seller": _party(printed.seller.party, language) | {"register": printed.seller.register},
        "buyer": _party(printed.buyer, language) | {"register": None},
        "facts": _facts(printed, language),
        "payment": _payment(printed, language),
        "lines": [_line(line, language) for line in document.lines],
        "vat": [f"{language.number(document.vat_percent, 4)} %", *map(language.euros, sums)],
        "settlement": _settlement(document, language),
        "payable": _payable(document, language),
        "dials": list(_dials(printed, language)),
        "readings": _readings(document, language),
        "remarks": [remark.words(language.locale) for remark in document.remarks],
        "checkpoint": printed.checkpoint,
    }
    template = (files("infra.documents") / "invoice.typ").read_bytes()
    return typst.compile(template, format="pdf", sys_inputs={"data": json.dumps(data)}, ignore_system_fonts=True)


def _reference(printed: Printable, language: Language) -> list[str]:
    if not isinstance(note := printed.document, NoteIssued):
        return []
    words, invoice = language.words, printed.invoice
    named = words["reverses" if note.reverses else "corrects"].format(
        invoice.number, language.locale.say(invoice.issued_on)
    )
    return [named, *([f"{words['reason']}: {printed.reason}"] if printed.reason else [])]


def _party(party: Party, language: Language) -> dict[str, object]:
    abroad = [] if party.country == "SK" else [party.country]
    ids = ((language.words[name], getattr(party, name)) for name in ("ico", "dic", "ic_dph", "email"))
    address = [party.street, f"{party.postcode} {party.city}", *abroad]
    return {"name": party.name, "address": address, "ids": [pair for pair in ids if pair[1]]}


def _facts(printed: Printable, language: Language) -> Pairs:
    document, words = printed.document, language.words
    return [
        (words["point"], document.point),
        (words["customer"], document.customer),
        (words["period"], language.locale.say(printed.supplied)),
        (words["delivered_on"], language.locale.say(printed.delivered_on)),
        (words["issued_on"], language.locale.say(document.issued_on)),
    ]


def _payment(printed: Printable, language: Language) -> Pairs:
    document, seller, words = printed.document, printed.seller, language.words
    if document.payable <= 0 or _reverses(document):
        return [(words["payment"], words["nothing_to_pay"]), (words["variable_symbol"], document.variable_symbol)]
    return [
        (words["due_on"], language.locale.say(document.due_on)),
        (words["payment"], words["transfer"]),
        ("IBAN", iban.format(seller.iban)),
        *([("BIC", seller.bic)] if seller.bic else []),
        (words["variable_symbol"], document.variable_symbol),
    ]


def _payable(document: Document, language: Language) -> tuple[str, str]:
    if _reverses(document):
        return language.words["cancelled"], language.euros(document.payable)
    return language.words["to_refund" if document.payable < 0 else "to_pay"], language.euros(abs(document.payable))


def _reverses(document: Document) -> bool:
    return isinstance(document, NoteIssued) and document.reverses


def _line(line: FrozenLine, language: Language) -> dict[str, object]:
    said = line.words(language.locale)
    marks = [language.words[mark] for mark in ("taken_back", "estimated") if getattr(line, mark)]
    return {
        "label": said.label + (f" ({', '.join(marks)})" if marks else ""),
        "period": language.locale.say(line.period),
        "quantity": language.number(line.quantity, QUANTITY_PLACES),
        "unit": language.unit(line.unit),
        "unit_price": language.number(line.unit_price, PRICE_PLACES),
        "amount": language.money(line.amount),
        "working": said.working,
        "events": ", ".join(map(str, line.sources)),
    }


def _settlement(document: Document, language: Language) -> Pairs:
    words, rows = language.words, []
    if rate := document.koruna_per_euro:
        koruna = language.money(Fraction(document.gross) * Fraction(rate))
        rows.append((words["koruna"].format(language.as_written(rate)), f"{koruna} Sk"))
    if document.set_off:
        months = ", ".join(dict.fromkeys(f"{advance.month.month}/{advance.month.year}" for advance in document.set_off))
        label = words["advances" if document.advances > 0 else "advances_back"]
        rows.append((f"{label} ({months})", language.euros(-document.advances)))
    return rows


def _dials(printed: Printable, language: Language) -> Iterator[str]:
    """Only on the customer's own days and their eve: a reading further off may be another tenant's."""
    words, own = language.words, Period(printed.supplied.first - DAY, printed.supplied.last)

    def shown(day: date, dials: Energy, how: str | None) -> Iterator[str]:
        figures = (f"{language.number(kwh, 3)} {band.upper() * (band != 'total')}" for band, kwh in dials.bands.items())
        if any(day in days or day + DAY in days for days in printed.own_days):
            yield f"{language.locale.say(day)}: {', '.join(map(str.strip, figures))}{f' ({words[how]})' if how else ''}"

    for fact in printed.dials:
        if isinstance(fact, ReadingRecorded):
            yield from shown(fact.day, fact.dials, "estimated" if fact.estimated_from else None)
            continue
        if fact.removed_dials:
            yield from shown(fact.day - DAY, fact.removed_dials, "removed") if fact.day > own.first + DAY else ()
        if fact.day <= own.last:
            yield words["meter"].format(fact.serial, fact.multiplier)
            yield from shown(fact.day, fact.dials, "installed")


def _readings(document: Document, language: Language) -> list[str]:
    numbers: dict[str, list[str]] = {}
    for number, line in enumerate(document.lines, 1):
        for reading in line.words(language.locale).readings:
            numbers.setdefault(reading, []).append(str(number))
    return [f"{reading} ({language.words['of_lines']}: {', '.join(lines)})" for reading, lines in numbers.items()]
