import csv
import re
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from lxml import etree

from domain.parties.codes import COUNTRIES, SCHEMES
from infra.documents.output import write_csv
from tests.documents import UBL, lacking, pdf_text, written
from tests.support import BUYER, CMC_VN, GEON, POLUS, SELLER, refused

AWKWARD = '=1+1 #panic("x") <b>&amp;</b> *a* $x$ \\ ]]>'


@pytest.fixture
def shop(clerk):
    clerk.vat()
    clerk.name_the_parties()
    clerk.connect(POLUS)
    clerk.change("installMeter", "2020-01-01", serial="M-1", dials={"total": 500})
    clerk.do("recordReading", point="P", on="2020-12-31", dials={"total": 12500})
    return clerk


def test_a_slovak_invoice_has_all_that_a_customer_looks_for(shop):
    shop.do("recordAdvance", point="P", month="2020-03-01", amount=50)
    invoice = shop.invoice("2020")
    checkpoint = "{position}:{digest}".format(**shop.document(invoice, "checkpoint { position digest }")["checkpoint"])
    assert not lacking(
        pdf_text(shop, invoice),
        *("Faktúra", invoice["number"], *SELLER.values(), *BUYER.values(), "Dátum dodania 31. 12. 2020"),
        *("Dátum splatnosti", "Variabilný symbol", "12 000 kWh 0,05572 668,64", "20 % 862,76 € 172,55 € 1 035,31 €"),
        *("preddavky (3/2020) −50,00 €", "Suma na úhradu 985,31 €", "Elektromer M-1", "31. 12. 2020: 12 500"),
        *("3 × 25 A × 0,1077 €/A × 12 mes. = 96,93 € (0088/2020/E, 2.2)", "Celý kalendárny mesiac", checkpoint),
    )
    assert written(shop, invoice, "pdf") == written(shop, invoice, "pdf")


def test_a_note_names_its_invoice_in_either_language(shop):
    invoice = shop.invoice("2020")
    shop.do("recordReading", point="P", on="2020-12-31", dials={"total": 11500}, reason="Misread")
    note = shop.correct(invoice)
    assert not lacking(pdf_text(shop, note), "Dobropis", f"k faktúre č. {invoice['number']}", "Preplatok 76,58 €")
    assert not lacking(
        pdf_text(shop, note, "en"),
        "Credit note",
        f"Corrects invoice {invoice['number']}",
        "Reason: Re-billed",
        "−12,000",
    )


def test_a_note_shows_no_later_tenants_reading_and_a_reversal_asks_for_no_payment(shop):
    shop.do("recordAdvance", point="P", month="2020-03-01", amount=5000)
    invoice = shop.invoice("2020")
    shop.change("changeCustomer", "2020-07-01", customer="next")
    assert "12 500" not in pdf_text(shop, shop.correct(invoice))
    reversal = pdf_text(shop, shop.correct(invoice, "reverseInvoice"))
    assert lacking(reversal, "Zmena salda", "neuhrádzajte", "IBAN", "na úhradu") == ["IBAN", "na úhradu"]


def test_geons_invoice_shows_its_total_in_koruna(clerk):
    clerk.vat(19)
    clerk.name_the_parties("geon")
    clerk.connect(GEON)
    clerk.use("2009", 0)
    invoice = clerk.invoice("2009")
    koruna = (Decimal(invoice["gross"]) * Decimal("30.126")).quantize(Decimal("0.01"), "ROUND_HALF_UP")
    assert not lacking(pdf_text(clerk, invoice, "en"), f"(1 € = 30.1260 Sk) {koruna:,} Sk")


def test_a_name_stays_text_in_pdf_xml_and_csv(shop, tmp_path):
    shop.do("recordCustomer", customer="customer-1", **BUYER | {"name": AWKWARD})
    invoice = shop.invoice("2020")
    assert not lacking(pdf_text(shop, invoice), AWKWARD)
    assert AWKWARD in [each.text for each in ElementTree.fromstring(written(shop, invoice, "xml")).iter()]
    cells = ["=1", "+1", "-1", "@a", " =1", "\t=1", "a;=1", "a-b", Decimal("-6.38")]
    write_csv(tmp_path / "out.csv", ["heading"], [cells])
    assert list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))[1] == [
        *("'=1", "'+1", "'-1", "'@a", " '=1", "\t'=1", "a;'=1", "a-b", "-6.38")
    ]


def test_a_document_keeps_the_details_of_its_day_unless_they_are_corrected(clerk):
    clerk.vat()
    clerk.connect(POLUS)
    clerk.use("2020", 1000)
    first = clerk.invoice("2020-01")
    with refused("DATA_MISSING", "recordOperator"):
        written(clerk, first, "pdf")
    clerk.name_the_parties(name="Old nmae")
    clerk.do("recordCustomer", customer="customer-1", **BUYER | {"name": "Old name"}, correction=True)
    moved = clerk.do("recordCustomer", customer="customer-1", **BUYER | {"name": "New name"})
    assert clerk.do("recordCustomer", customer="customer-1", **BUYER | {"name": "New name"}) == moved
    second = clerk.invoice("2020-02")
    assert [clerk.document(each, "buyer { name }")["buyer"]["name"] for each in (first, second)] == [
        "Old name",
        "New name",
    ]


def test_the_log_never_holds_a_customers_details_and_an_erasure_leaves_the_invoice(shop):
    invoice = shop.invoice("2020")
    shop.do("recordCustomer", key="k", customer="customer-1", **BUYER | {"city": "Košice"})
    with refused("CONFLICT", "other input"):
        shop.do("recordCustomer", key="k", customer="customer-1", **BUYER)
    with shop.ledger.session() as session:
        assert "Krátka" not in str([entry.state.decode() for entry in session.app.recorder.select_notifications(1, 99)])
    assert shop.as_customer("other").ask('{ customer(id: "customer-1") { name } }') == {"customer": None}
    with refused("CONFLICT", "cannot be undone"):
        shop.retract(shop.do("eraseCustomer", customer="customer-1"))
    assert shop.document(invoice, "net buyer { name }") == {"net": invoice["net"], "buyer": None}
    with refused("DATA_MISSING", "erased"):
        written(shop, invoice, "pdf")


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("ico", "123"),
        ("dic", "SK9999999999"),
        ("icDph", "SK9999999998"),
        ("iban", "SK51" + 19 * "0" + "1"),
        ("bic", "X"),
        ("country", "Slovensko"),
        ("peppolId", "9999999999"),
        ("name", "a\x00"),
        ("city", "a\uffff"),
    ],
)
def test_a_mistyped_detail_is_refused_by_its_name(clerk, field, value):
    with refused("INVALID_INPUT", field):
        clerk.do("recordOperator", network="geon", **SELLER | {field: value})


def test_every_kind_of_document_meets_the_ubl_schema_and_the_rules_of_en_16931_and_peppol(clerk, broken_rules):
    clerk.vat()
    clerk.do(
        "recordOperator", network="cmc-detva", peppolId="9950:SK9999999999", bic="TESTSKBX", register="Sro 1", **SELLER
    )
    clerk.do("recordCustomer", customer="customer-1", peppolId="9950:SK9999999988", email="a@example.org", **BUYER)
    clerk.connect(CMC_VN, since="2020-04-08")
    reactive = {"inductiveKvarh": 50000, "capacitiveKvarh": 70, "reason": "Again"}
    clerk.use("2020-04-08..2020-04-30", 90001, peakKw=1040, **reactive)
    clerk.do("recordAdvance", point="P", month="2020-04-01", amount=500)
    documents = [clerk.invoice("2020-04")]
    for kwh, peak in ((70003, 440), (99999, 990)):
        clerk.use("2020-04-08..2020-04-30", kwh, peakKw=peak, **reactive)
        documents.append(clerk.correct(documents[0]))
    documents.append(clerk.correct(documents[0], "reverseInvoice"))
    clerk.vat(0)
    documents.append(clerk.invoice("2020-04"))
    for document, code in zip(documents, ("380", "381", "383", "381", "380"), strict=True):
        xml = written(clerk, document, "xml")
        root = etree.fromstring(xml)
        assert broken_rules(xml) == set()
        assert root.xpath("string(*[contains(name(), 'TypeCode')])") == code
        assert root.findtext(".//{*}TaxInclusiveAmount") == document["gross"].removeprefix("-")
        assert root.findtext(".//{*}InvoiceDocumentReference/{*}ID") == (
            None if code == "380" else documents[0]["number"]
        )
    assert "BR-CO-10" in broken_rules(xml.replace(documents[-1]["net"].encode(), b"1.00"))


def test_a_slovak_address_is_the_dic_which_only_the_older_peppol_code_list_lacks(shop, broken_rules):
    xml = written(shop, shop.invoice("2020"), "xml")
    assert b'<cbc:EndpointID schemeID="0245">9999999988<' in xml
    assert broken_rules(xml) == {"PEPPOL-EN16931-CL008"}


def test_a_customer_without_a_peppol_address_gets_no_ubl(shop):
    shop.do("recordCustomer", customer="customer-1", **BUYER | {"dic": None})
    with refused("DATA_MISSING", "send the PDF"):
        written(shop, shop.invoice("2020"), "xml")


@pytest.mark.parametrize("reason", ["#1, #2", "##", "#ABC#", "a # b"])
def test_a_notes_reason_is_valid_whatever_its_text(shop, broken_rules, reason):
    shop.do(
        "recordCustomer",
        customer="customer-1",
        **BUYER | {"country": "GB", "icDph": "GB123", "peppolId": "0088:1234567890128"},
    )
    xml = written(shop, shop.issue("reverseInvoice", number=shop.invoice("2020")["number"], reason=reason), "xml")
    # The operator's address has the scheme 0245, which these Peppol rules predate.
    assert (broken_rules(xml), reason in xml.decode()) == ({"PEPPOL-EN16931-CL008"}, True)


def test_the_known_countries_and_schemes_are_those_of_the_standards_rules():
    rules = (UBL / "EN16931-UBL-validation.xslt").read_text("utf-8")
    lists = [set(codes.split()) for codes in re.findall(r"'\s*((?:1A AD|0002 0007)[^']*)'", rules)]
    assert (COUNTRIES in lists, SCHEMES | {"AN", "AQ", "AS", "AU", "EM"} in lists) == (True, True)
