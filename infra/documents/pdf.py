"""A document as a PDF. The template gets every text as data, so nothing in a name is ever read as markup."""

import json
from collections.abc import Iterator, Sequence
from importlib.resources import files
from itertools import groupby

import typst
from stdnum import iban

from domain.charges.line import ChargeKind
from domain.invoicing.events import Document, InvoiceKind, NoteIssued, VatSum
from domain.invoicing.frozen_line import FrozenLine
from domain.invoicing.layouts import Layout
from domain.kernel.exact import Fraction, total
from domain.parties.events import Party
from infra.documents.items import MOST_PLACES, Item, items
from infra.documents.language import Language
from infra.documents.metering import chart, meter_lines
from infra.documents.payment_code import payment_code
from infra.documents.printable import Printable, information

FIRST_LAYOUT_PLACES = 6, 8
"""Of a quantity and of a price. Later layouts show all the places that an item has."""
_PARTS = {ChargeKind.ELECTRICITY: "electricity", ChargeKind.ELECTRICITY_FEE: "electricity", ChargeKind.LEVY: "levies"}
_PART_ORDER = "electricity", "distribution", "levies"

Pairs = list[tuple[str, str]]


def as_pdf(printed: Printable, language: Language) -> bytes:
    return typeset(page_data(printed, language))


def typeset(data: str) -> bytes:
    """Make a PDF from the template's data. It reads no ledger and lets other threads run."""
    template = (files("infra.documents") / "invoice.typ").read_bytes()
    return typst.compile(template, format="pdf", sys_inputs={"data": data}, ignore_system_fonts=True)


def page_data(printed: Printable, language: Language) -> str:
    document, words = printed.document, language.words
    rows = items(printed, language)
    if document.bundled:
        rows.sort(key=lambda item: _PART_ORDER.index(_part(item)))
    lines = [item.line for item in rows if item.line]
    data = {
        "language": language.code,
        "words": words,
        "title": words[document.kind.value],
        "subject": words["subject_bundled" if document.bundled else "subject"],
        "number": document.number,
        "issued_on": document.issued_on.timetuple()[:3],
        "refers_to": _reference(printed, language),
        "seller": _seller(printed, language),
        "buyer": _party(printed.buyer, language) | {"register": None},
        "facts": _facts(printed, language),
        "payment": _payment(printed, language),
        "code": payment_code(document, printed.seller)
        if document.layout >= Layout.WITH_ELECTRICITY and _is_to_pay(document)
        else None,
        "parts": list(_parts(document, rows, language)),
        "deducted": _deducted(printed, language),
        "vat": [_vat_row(each, language) for each in document.vat_summary],
        "settlement": _settlement(printed, language),
        "payable": _payable(document, language),
        "workings": [_working(line, language) for line in lines],
        "dials": meter_lines(printed, language),
        "chart": chart(printed, language) if document.bundled and document.days else [],
        "information": list(information(printed, language)),
        "readings": _readings(lines, language),
        "remarks": [remark.words(language.locale) for remark in document.remarks],
        "checkpoint": printed.checkpoint,
    }
    return json.dumps(data)


def _reference(printed: Printable, language: Language) -> list[str]:
    if not isinstance(note := printed.document, NoteIssued):
        return []
    words, invoice = language.words, printed.invoice
    named = words["reverses" if note.reverses else "corrects"].format(
        invoice.number, language.locale.say(invoice.issued_on)
    )
    return [named, *([f"{words['reason']}: {printed.reason}"] if printed.reason else [])]


def _seller(printed: Printable, language: Language) -> dict[str, object]:
    seller, words = printed.seller, language.words
    contacts = (
        [(words["phone"], seller.phone), (words["website"], seller.website)]
        if printed.document.layout >= Layout.WITH_ELECTRICITY
        else []
    )
    return _party(seller.party, language, contacts) | {"register": seller.register}


def _party(party: Party, language: Language, more: Sequence[tuple[str, str | None]] = ()) -> dict[str, object]:
    abroad = [] if party.country == "SK" else [party.country]
    ids = ((language.words[name], getattr(party, name)) for name in ("ico", "dic", "ic_dph", "email"))
    address = [party.street, f"{party.postcode} {party.city}", *abroad]
    return {"name": party.name, "address": address, "ids": [pair for pair in (*ids, *more) if pair[1]]}


def _facts(printed: Printable, language: Language) -> Pairs:
    document, words = printed.document, language.words
    taxed_on = "paid_on" if printed.invoiced.is_advance else "delivered_on"
    return [
        (words["point"], document.point),
        (words["customer"], document.customer),
        (words["period"], language.locale.say(printed.supplied)),
        (words[taxed_on], language.locale.say(printed.invoiced.taxed_on)),
        (words["issued_on"], language.locale.say(document.issued_on)),
        *(_tariffs(printed, language) if document.layout >= Layout.WITH_ELECTRICITY else ()),
        *([(words["vat_rate"], f"{language.number(document.vat_percent, 4)} %")] if printed.advances_taken_off else []),
    ]


def _tariffs(printed: Printable, language: Language) -> Pairs:
    document, contract = printed.document, printed.then.contract(printed.document.point)
    if contract is None:
        return []
    spells, lists = (
        [spell for days in document.days for spell in contract.spells_in(days)],
        contract.network.price_lists,
    )
    prices = (
        lists[code].on(days.first)
        for spell in spells
        if (code := spell.terms.price_list) in lists and code
        for days in spell.period.cut_at(lists[code].edges)
    )
    names = {"rate": [spell.terms.rate for spell in spells], "price_list": [each.fact.name for each in prices if each]}
    return [(language.words[word], ", ".join(dict.fromkeys(own))) for word, own in names.items() if own]


def _payment(printed: Printable, language: Language) -> Pairs:
    document, seller, words = printed.document, printed.seller, language.words
    if not _is_to_pay(document):
        return [(words["payment"], words["nothing_to_pay"]), (words["variable_symbol"], document.variable_symbol)]
    return [
        *([_payable(document, language)] if document.layout >= Layout.WITH_ELECTRICITY else []),
        (words["due_on"], language.locale.say(document.due_on)),
        (words["payment"], words["transfer"]),
        ("IBAN", iban.format(seller.iban)),
        *([("BIC", seller.bic)] if seller.bic else []),
        (words["variable_symbol"], document.variable_symbol),
    ]


def _payable(document: Document, language: Language) -> tuple[str, str]:
    if _only_cancels(document):
        return language.words["cancelled"], language.euros(document.payable)
    return language.words["to_refund" if document.payable < 0 else "to_pay"], language.euros(abs(document.payable))


def _only_cancels(document: Document) -> bool:
    """A reversal asks for no payment, unless it is a debit: then it takes back what the invoice had refunded."""
    if not (isinstance(document, NoteIssued) and document.reverses):
        return False
    return document.layout < Layout.SENDABLE or document.kind is InvoiceKind.CREDIT_NOTE


def _is_to_pay(document: Document) -> bool:
    return document.payable > 0 and not _only_cancels(document)


def _part(item: Item) -> str:
    return _PARTS.get(item.line.kind, "distribution") if item.line else "distribution"


def _parts(document: Document, rows: Sequence[Item], language: Language) -> Iterator[dict[str, object]]:
    """The sections of the table of lines.

    With electricity, the supply, the distribution and the levies each have a heading and a sum.
    """
    has_headings = document.bundled and bool(document.lines)
    for part, same in groupby(enumerate(rows, 1), lambda row: _part(row[1]) if has_headings else None):
        own = list(same)
        heading = part and (language.words[f"part_{part}"], language.money(total(item.amount for _, item in own)))
        yield {"heading": heading, "lines": [_line(document, number, item, language) for number, item in own]}


def _line(document: Document, number: int, item: Item, language: Language) -> dict[str, object]:
    quantity_places, price_places = (
        (MOST_PLACES, MOST_PLACES) if document.layout >= Layout.WITH_ELECTRICITY else FIRST_LAYOUT_PLACES
    )
    is_whole = item.line is not None and document.days == (item.period,)
    is_in_cents = document.layout >= Layout.WITH_ELECTRICITY and (item.unit_price * 100).denominator == 1
    return {
        "number": str(number),
        "label": _marked(item.label, item.line, language),
        "period": None if document.bundled and is_whole else language.locale.say(item.period),
        "quantity": language.number(item.quantity, quantity_places),
        "unit": language.unit(item.unit),
        "unit_price": language.money(item.unit_price)
        if is_in_cents
        else language.number(item.unit_price, price_places),
        "amount": language.money(item.amount),
    }


def _marked(label: str, line: FrozenLine | None, language: Language) -> str:
    marks = [language.words[mark] for mark in ("taken_back", "estimated") if line and getattr(line, mark)]
    return label + (f" ({', '.join(marks)})" if marks else "")


def _working(line: FrozenLine, language: Language) -> dict[str, str]:
    said = line.words(language.locale)
    events = ", ".join(map(str, line.sources))
    return {"label": _marked(said.label, line, language), "working": said.working, "events": events}


def _vat_row(sums: VatSum, language: Language) -> list[str]:
    return [f"{language.number(sums.percent, 4)} %", *map(language.euros, (sums.net, sums.vat, sums.net + sums.vat))]


def _deducted(printed: Printable, language: Language) -> list[list[str]]:
    """The rows that lead from the sum of the lines to the base that is left to tax."""
    words, say = language.words, language.locale.say
    rows = [
        [
            words["advance_document"].format(each.number),
            say(each.paid_on),
            *_vat_row(each.declared.opposite(), language),
        ]
        for each in printed.advances_taken_off
    ]
    whole = printed.document.net, printed.document.vat, printed.document.gross
    return rows and [[words["lines_net"], "", "", *map(language.euros, whole)], *rows]


def _settlement(printed: Printable, language: Language) -> Pairs:
    document, words, rows = printed.document, language.words, []
    if rate := document.koruna_per_euro:
        koruna = language.money(Fraction(document.gross) * Fraction(rate))
        rows.append((words["koruna"].format(language.as_written(rate)), f"{koruna} Sk"))
    if prepaid := printed.prepaid:
        months = ", ".join(dict.fromkeys(f"{advance.month.month}/{advance.month.year}" for advance in prepaid))
        paid = total(advance.amount for advance in prepaid)
        rows.append((f"{words['advances' if paid > 0 else 'advances_back']} ({months})", language.euros(-paid)))
    return rows


def _readings(lines: Sequence[FrozenLine], language: Language) -> list[str]:
    numbers: dict[str, list[str]] = {}
    for number, line in enumerate(lines, 1):
        for reading in line.words(language.locale).readings:
            numbers.setdefault(reading, []).append(str(number))
    return [f"{reading} ({language.words['of_lines']}: {', '.join(own)})" for reading, own in numbers.items()]
