"""A document as UBL 2.1, to Peppol BIS Billing 3.0. The schema fixes the order of the elements."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Element, indent, tostring

from domain.invoicing.events import Document, InvoiceKind, VatSum
from domain.invoicing.layouts import Layout
from domain.kernel.errors import DataMissing, InvalidInput
from domain.kernel.exact import PLACES, cents, plain, total
from domain.kernel.messages import SHOWN_PLACES, Message
from domain.kernel.period import Period
from domain.parties.details import fault_in
from domain.parties.events import OperatorRecorded, Party
from infra.documents.items import MOST_PLACES, Item, deductions, items
from infra.documents.language import Language
from infra.documents.printable import Printable, information

_UBL = "urn:oasis:names:specification:ubl:schema:xsd"
_BILLING = "urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:billing:3.0"
_PROFILE = "urn:fdc:peppol.eu:2017:poacc:billing:01:1.0"
_TYPE_CODES = {
    InvoiceKind.INVOICE: "380",
    InvoiceKind.CREDIT_NOTE: "381",
    InvoiceKind.DEBIT_NOTE: "383",
    InvoiceKind.ADVANCE: "388",
}
_ICO_SCHEME, _SEPA_TRANSFER = "0158", "58"
# UN/ECE Recommendation 20. It has no ampere-month or kilowatt-month, so those count as plain units.
_UNITS, _ONE = {"kWh": "KWH", "kW": "KWT", "kVArh": "K3", "month": "MON", "%": "P1"}, "C62"


def as_ubl(printed: Printable, language: Language) -> bytes:
    writer = _Writer(printed, language)
    namespaces = {
        "xmlns": f"{_UBL}:{writer.name}-2",
        "xmlns:cac": f"{_UBL}:CommonAggregateComponents-2",
        "xmlns:cbc": f"{_UBL}:CommonBasicComponents-2",
    }
    root = Element(writer.name, namespaces)
    # A list: `extend` hides a generator's refusal behind an error of its own.
    root.extend([part for part in writer.parts() if part is not None])
    indent(root)
    xml: bytes = tostring(root, "UTF-8", xml_declaration=True)
    return xml + b"\n"


def _value(name: str, text: object, **attributes: str) -> Element | None:
    if text is None:
        return None
    element = Element(f"cbc:{name}", attributes)
    element.text = str(text)
    return element


def _group(name: str, *parts: Element | None) -> Element:
    element = Element(f"cac:{name}")
    element.extend(part for part in parts if part is not None)
    return element


def _period(period: Period) -> Element:
    return _group("InvoicePeriod", _value("StartDate", period.first), _value("EndDate", period.last))


def _scheme(name: str) -> Element:
    return _group("TaxScheme", _value("ID", name))


def _reference(number: str, issued_on: date) -> Element:
    named = _value("ID", number), _value("IssueDate", issued_on)
    return _group("BillingReference", _group("InvoiceDocumentReference", *named))


def _party(party: Party, whose: Message, document: Document, seller: OperatorRecorded | None = None) -> Element:
    if fault := fault_in(party, for_peppol=document.layout >= Layout.SENDABLE):
        raise InvalidInput("{whose}: {fault} Record the details again with correction: true.", whose, fault)
    if (address := party.peppol_address) is None:
        raise DataMissing(
            "{whose} has neither a Slovak dic nor a peppolId on record, and a Peppol document needs an address."
            " Record one with correction: true, or send the PDF.",
            whose,
        )
    scheme, _, endpoint = address.partition(":")
    taxes = ((party.ic_dph, "VAT"), (party.dic if seller else None, "TAX"))
    ico_scheme = (
        {"schemeID": _ICO_SCHEME} if document.layout >= Layout.WITH_ELECTRICITY and party.country == "SK" else {}
    )
    phone = seller.phone if seller and document.layout >= Layout.WITH_ELECTRICITY else None
    contact = _value("Telephone", phone), _value("ElectronicMail", party.email)
    return _group(
        "Party",
        _value("EndpointID", endpoint, schemeID=scheme),
        _group(
            "PostalAddress",
            _value("StreetName", party.street),
            _value("CityName", party.city),
            _value("PostalZone", party.postcode),
            _group("Country", _value("IdentificationCode", party.country)),
        ),
        *(_group("PartyTaxScheme", _value("CompanyID", number), _scheme(name)) for number, name in taxes if number),
        _group(
            "PartyLegalEntity",
            _value("RegistrationName", party.name),
            _value("CompanyID", party.ico, **ico_scheme),
            _value("CompanyLegalForm", seller.register if seller else None),
        ),
        _group("Contact", *contact) if phone or party.email else None,
    )


def _item(name: str, price: str, percent: Decimal) -> Iterator[Element]:
    yield _group("Item", _value("Name", name), _category("ClassifiedTaxCategory", percent))
    yield _group("Price", _value("PriceAmount", price, currencyID="EUR"))


def _category(name: str, percent: Decimal) -> Element:
    return _group(name, _value("ID", "S" if percent else "Z"), _value("Percent", plain(percent)), _scheme("VAT"))


class _Writer:
    """A credit note states what is credited, so all its amounts change sign."""

    def __init__(self, printed: Printable, language: Language) -> None:
        self.printed, self.document, self.language = printed, printed.document, language
        self.is_credit = self.document.kind is InvoiceKind.CREDIT_NOTE
        self.name, self.sign = ("CreditNote", -1) if self.is_credit else ("Invoice", 1)
        self.items = [*items(printed, language), *deductions(printed, language)]

    def parts(self) -> Iterator[Element | None]:
        printed, document, seller = self.printed, self.document, self.printed.seller
        yield _value("CustomizationID", _BILLING)
        yield _value("ProfileID", _PROFILE)
        yield _value("ID", document.number)
        yield _value("IssueDate", document.issued_on)
        taxed_on = _value(
            "TaxPointDate", printed.invoiced.taxed_on if document.layout >= Layout.WITH_ELECTRICITY else None
        )
        yield taxed_on if self.is_credit else _value("DueDate", document.due_on)
        yield _value(f"{self.name}TypeCode", _TYPE_CODES[document.kind])
        yield _value("Note", self._note())
        yield None if self.is_credit else taxed_on
        yield _value("DocumentCurrencyCode", "EUR")
        yield _value("BuyerReference", document.customer)
        yield _period(printed.supplied)
        if printed.is_note:
            yield _reference(printed.invoice.number, printed.invoice.issued_on)
        yield from (_reference(advance.number, advance.issued_on) for advance in printed.advances_taken_off)
        yield _group("AdditionalDocumentReference", _value("ID", document.point), _value("DocumentTypeCode", 130))
        yield _group("AccountingSupplierParty", _party(seller.party, Message("The operator"), document, seller))
        buyer = _party(printed.buyer, Message("Customer {customer}", document.customer), document)
        yield _group("AccountingCustomerParty", buyer)
        if not printed.invoiced.is_advance:
            yield _group("Delivery", _value("ActualDeliveryDate", printed.invoiced.taxed_on))
        yield self._payment()
        yield from self._totals()
        yield from (self._line(number, item) for number, item in enumerate(self.items, 1))
        if not self.items:
            yield self._empty_line()

    def _note(self) -> str:
        words, reason = self.language.words, self.printed.reason if self.printed.is_note else None
        remarks = (remark.words(self.language.locale) for remark in self.document.remarks)
        checkpoint = f"{words['checkpoint']}: {self.printed.checkpoint}"
        told = *remarks, *information(self.printed, self.language), checkpoint
        note = "\n".join([*([f"{words['reason']}: {reason}"] if reason else []), *told])
        # The first #…# in a note is read as its subject. This one says "general information".
        return f"#AAI#{note}" if note.count("#") > 1 else note

    def _payment(self) -> Element:
        seller = self.printed.seller
        bank = _group("FinancialInstitutionBranch", _value("ID", seller.bic)) if seller.bic else None
        return _group(
            "PaymentMeans",
            _value("PaymentMeansCode", _SEPA_TRANSFER),
            _value("PaymentDueDate", self.document.due_on) if self.is_credit else None,
            _value("PaymentID", self.document.variable_symbol),
            _group("PayeeFinancialAccount", _value("ID", seller.iban), bank),
        )

    def _totals(self) -> Iterator[Element]:
        document, prepaid = self.document, self.printed.prepaid
        # Each rate that a line has needs its subtotal, even if that is nothing.
        sums = {document.vat_percent: VatSum(document.vat_percent, cents(0), cents(0))}
        sums |= {each.percent: each for each in document.vat_summary}
        net, vat = total(each.net for each in sums.values()), total(each.vat for each in sums.values())
        yield _group("TaxTotal", self._amount("TaxAmount", vat), *map(self._subtotal, sums.values()))
        yield _group(
            "LegalMonetaryTotal",
            self._amount("LineExtensionAmount", net),
            self._amount("TaxExclusiveAmount", net),
            self._amount("TaxInclusiveAmount", net + vat),
            self._amount("PrepaidAmount", total(advance.amount for advance in prepaid)) if prepaid else None,
            self._amount("PayableAmount", document.payable),
        )

    def _subtotal(self, sums: VatSum) -> Element:
        amounts = self._amount("TaxableAmount", sums.net), self._amount("TaxAmount", sums.vat)
        return _group("TaxSubtotal", *amounts, _category("TaxCategory", sums.percent))

    def _line(self, number: int, item: Item) -> Element:
        line = item.line
        quantity_places, price_places = (
            (MOST_PLACES, MOST_PLACES) if self.document.layout >= Layout.WITH_ELECTRICITY else (SHOWN_PLACES, PLACES)
        )
        # A price is never negative, so its sign goes to the quantity.
        quantity = plain(item.quantity * self.sign * (-1 if item.unit_price < 0 else 1), quantity_places)
        label = item.label + (f" ({self.language.words['taken_back']})" if line and line.taken_back else "")
        return _group(
            f"{self.name}Line",
            _value("ID", number),
            _value("Note", line.words(self.language.locale).working if line else None),
            _value(self._quantity, quantity, unitCode=_UNITS.get(item.unit, _ONE)),
            self._amount("LineExtensionAmount", item.amount),
            # A line's days must lie within the document's, and an advance may be for another month.
            _period(item.period) if line else None,
            *_item(label, plain(abs(item.unit_price), price_places), item.percent),
        )

    def _empty_line(self) -> Element:
        """The standard wants a line, also where nothing is charged."""
        return _group(
            f"{self.name}Line",
            _value("ID", 1),
            _value(self._quantity, 0, unitCode=_ONE),
            self._amount("LineExtensionAmount", self.document.net),
            *_item(f"{self.language.words['point']} {self.document.point}", "0", self.document.vat_percent),
        )

    @property
    def _quantity(self) -> str:
        return "CreditedQuantity" if self.is_credit else "InvoicedQuantity"

    def _amount(self, name: str, amount: Decimal) -> Element | None:
        return _value(name, f"{-amount if self.is_credit else amount:f}", currencyID="EUR")
