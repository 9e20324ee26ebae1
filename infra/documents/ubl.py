"""A document as UBL 2.1, to Peppol BIS Billing 3.0. The schema fixes the order of the elements."""

from collections.abc import Iterator
from decimal import Decimal
from xml.etree.ElementTree import Element, indent, tostring

from domain.invoicing.events import InvoiceKind
from domain.invoicing.frozen_line import FrozenLine
from domain.kernel.errors import DataMissing, InvalidInput
from domain.kernel.exact import PLACES, plain
from domain.kernel.messages import SHOWN_PLACES, Message
from domain.kernel.period import Period
from domain.parties.details import fault_in
from domain.parties.events import Party
from infra.documents.language import Language
from infra.documents.printable import Printable

_UBL = "urn:oasis:names:specification:ubl:schema:xsd"
_BILLING = "urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:billing:3.0"
_PROFILE = "urn:fdc:peppol.eu:2017:poacc:billing:01:1.0"
_TYPE_CODES = {InvoiceKind.INVOICE: "380", InvoiceKind.CREDIT_NOTE: "381", InvoiceKind.DEBIT_NOTE: "383"}
_SLOVAK_TAX_ID, _SEPA_TRANSFER = "0245", "58"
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


def _party(party: Party, whose: Message, *, register: str | None = None, tax_id: str | None = None) -> Element:
    if fault := fault_in(party):
        raise InvalidInput("{whose}: {fault} Record the details again with correction: true.", whose, fault)
    address = party.peppol_id or (f"{_SLOVAK_TAX_ID}:{party.dic}" if party.dic and party.country == "SK" else None)
    if address is None:
        raise DataMissing(
            "{whose} has neither a Slovak dic nor a peppolId on record, and a Peppol document needs an address."
            " Record one with correction: true, or send the PDF.",
            whose,
        )
    scheme, _, endpoint = address.partition(":")
    taxes = ((party.ic_dph, "VAT"), (tax_id, "TAX"))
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
            _value("CompanyID", party.ico),
            _value("CompanyLegalForm", register),
        ),
        _group("Contact", _value("ElectronicMail", party.email)) if party.email else None,
    )


class _Writer:
    """A credit note states what is credited, so all its amounts change sign."""

    def __init__(self, printed: Printable, language: Language) -> None:
        self.printed, self.document, self.language = printed, printed.document, language
        self.is_credit = self.document.kind is InvoiceKind.CREDIT_NOTE
        self.name, self.sign = ("CreditNote", -1) if self.is_credit else ("Invoice", 1)

    def parts(self) -> Iterator[Element | None]:
        printed, document, seller = self.printed, self.document, self.printed.seller
        yield _value("CustomizationID", _BILLING)
        yield _value("ProfileID", _PROFILE)
        yield _value("ID", document.number)
        yield _value("IssueDate", document.issued_on)
        yield None if self.is_credit else _value("DueDate", document.due_on)
        yield _value(f"{self.name}TypeCode", _TYPE_CODES[document.kind])
        yield _value("Note", self._note())
        yield _value("DocumentCurrencyCode", "EUR")
        yield _value("BuyerReference", document.customer)
        yield _period(printed.supplied)
        if printed.is_note:
            original = _value("ID", printed.invoice.number), _value("IssueDate", printed.invoice.issued_on)
            yield _group("BillingReference", _group("InvoiceDocumentReference", *original))
        yield _group("AdditionalDocumentReference", _value("ID", document.point), _value("DocumentTypeCode", 130))
        supplier = _party(seller.party, Message("The operator"), register=seller.register, tax_id=seller.party.dic)
        yield _group("AccountingSupplierParty", supplier)
        yield _group(
            "AccountingCustomerParty", _party(printed.buyer, Message("Customer {customer}", document.customer))
        )
        yield _group("Delivery", _value("ActualDeliveryDate", printed.delivered_on))
        yield self._payment()
        yield from self._totals()
        yield from (self._line(number, line) for number, line in enumerate(document.lines, 1))
        if not document.lines:
            yield self._empty_line()

    def _note(self) -> str:
        words, reason = self.language.words, self.printed.reason if self.printed.is_note else None
        remarks = (remark.words(self.language.locale) for remark in self.document.remarks)
        checkpoint = f"{words['checkpoint']}: {self.printed.checkpoint}"
        note = "\n".join([*([f"{words['reason']}: {reason}"] if reason else []), *remarks, checkpoint])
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
        document = self.document
        subtotal = self._amount("TaxableAmount", document.net), self._amount("TaxAmount", document.vat)
        yield _group(
            "TaxTotal",
            self._amount("TaxAmount", document.vat),
            _group("TaxSubtotal", *subtotal, self._category("TaxCategory")),
        )
        yield _group(
            "LegalMonetaryTotal",
            self._amount("LineExtensionAmount", document.net),
            self._amount("TaxExclusiveAmount", document.net),
            self._amount("TaxInclusiveAmount", document.gross),
            self._amount("PrepaidAmount", document.advances) if document.set_off else None,
            self._amount("PayableAmount", document.payable),
        )

    def _line(self, number: int, line: FrozenLine) -> Element:
        said = line.words(self.language.locale)
        # A price is never negative, so its sign goes to the quantity.
        quantity = plain(line.quantity * self.sign * (-1 if line.unit_price < 0 else 1), SHOWN_PLACES)
        label = said.label + (f" ({self.language.words['taken_back']})" if line.taken_back else "")
        return _group(
            f"{self.name}Line",
            _value("ID", number),
            _value("Note", said.working),
            _value(self._quantity, quantity, unitCode=_UNITS.get(line.unit, _ONE)),
            self._amount("LineExtensionAmount", line.amount),
            _period(line.period),
            *self._item(label, plain(abs(line.unit_price), PLACES)),
        )

    def _empty_line(self) -> Element:
        """The standard wants a line, also where nothing is charged."""
        return _group(
            f"{self.name}Line",
            _value("ID", 1),
            _value(self._quantity, 0, unitCode=_ONE),
            self._amount("LineExtensionAmount", self.document.net),
            *self._item(f"{self.language.words['point']} {self.document.point}", "0"),
        )

    @property
    def _quantity(self) -> str:
        return "CreditedQuantity" if self.is_credit else "InvoicedQuantity"

    def _item(self, name: str, price: str) -> Iterator[Element]:
        yield _group("Item", _value("Name", name), self._category("ClassifiedTaxCategory"))
        yield _group("Price", _value("PriceAmount", price, currencyID="EUR"))

    def _category(self, name: str) -> Element:
        percent = self.document.vat_percent
        return _group(name, _value("ID", "S" if percent else "Z"), _value("Percent", plain(percent)), _scheme("VAT"))

    def _amount(self, name: str, amount: Decimal) -> Element | None:
        return _value(name, f"{-amount if self.is_credit else amount:f}", currencyID="EUR")
