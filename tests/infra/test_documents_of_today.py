"""What documents must show since the first release: the payment code, the parts of a bundled invoice, advances."""

import base64
import lzma
import re
import zlib
from decimal import ROUND_HALF_UP, Decimal

import pypdfium2
import pytest
import zxingcpp
from lxml import etree

from tests.documents import lacking, pdf_text, written
from tests.support import BUYER
from tests.today import OPERATOR_OF_TODAY, PARK, SHOP, SUMS, WORKS, advance, declared, levy, price_list

# The Peppol rules at hand predate scheme 0245, so documents that must pass them whole have another.
ADDRESS = {"peppolId": "9950:SK9999999999"}


@pytest.fixture
def shop(park):
    park.connect(SHOP)
    park.change("assignPriceList", "2024-01-01", code="SHOPS")
    park.change("installMeter", "2024-01-01", serial="M-1", dials={"total": 0})
    for day, dial in (("2024-01-31", 777), ("2024-12-31", 5000), ("2025-01-31", 6000)):
        park.do("recordReading", point="P", on=day, dials={"total": dial})
    levy(park, "2024-01-01", 10)
    return park


def scanned(clerk, document):
    """The fields of each PAY by square code in the pages' pictures. Nothing here shares code with what drew them."""
    pages = pypdfium2.PdfDocument(written(clerk, document, "pdf"))
    found = []
    for code in (code for page in pages for code in zxingcpp.read_barcodes(page.render(2, grayscale=True).to_numpy())):
        packed = base64.b32hexdecode(code.text + "0" * (-len(code.text) % 8))
        options = {"id": lzma.FILTER_LZMA1, "lc": 3, "lp": 0, "pb": 2, "dict_size": 2**17}
        unpacker = lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=[options])
        data = unpacker.decompress(packed[4:], int.from_bytes(packed[2:4], "little"))
        assert (packed[:2], int.from_bytes(data[:4], "little")) == (b"\0\0", zlib.crc32(data[4:]))
        found.append(data[4:].decode().split("\t"))
    return found


def test_the_code_pays_what_is_left_and_is_there_only_when_something_is(shop):
    shop.do("recordOperator", network=PARK, **OPERATOR_OF_TODAY | {"name": "Sústava\t1", "bic": "TESTSKBX"})
    _, paid = advance(shop, "2025-01", 119)
    invoice = shop.invoice("2025-01", fields="number dueOn")
    [fields] = scanned(shop, invoice)
    assert fields[3:7] == ["80.92", "EUR", invoice["dueOn"].replace("-", ""), invoice["number"]]
    assert (fields[12:14], fields[16:]) == (["SK5000000000000000000001", "TESTSKBX"], ["Sustava 1", "", ""])
    assert scanned(shop, paid) == scanned(shop, shop.correct(invoice, "reverseInvoice")) == []


def test_an_invoice_with_electricity_shows_its_parts_tariffs_contacts_and_last_years_use(shop):
    assert not lacking(
        pdf_text(shop, shop.invoice("2025-01")),
        *("združenú dodávku", "Dodávka elektriny 103,00", "Distribúcia 55,00", "odvody a dane 10,00"),
        *("Distribučná sadzba C2", "Tarifa dodávateľa Shops", "+421 000 111", "park@example.org"),
        *("Elektromer M-1", "31. 12. 2024: 5 000", "31. 1. 2025: 6 000", "777 1 000 1/2025"),
        *("štandardov kvality je uverejnené na: https://example.org/kvalita", "Reklamácie: example.org/prava"),
    )


def test_the_chart_shows_no_earlier_tenants_use(shop):
    shop.change("changeCustomer", "2025-01-01", customer="next")
    shop.do("recordCustomer", customer="next", **BUYER)
    assert lacking(pdf_text(shop, shop.invoice("2025-01")), "– 1 000 1/2025", "777 1 000") == ["777 1 000"]


def test_an_advances_document_and_the_invoice_that_takes_it_off(shop):
    _, paid = advance(shop, "2025-01", 119)
    assert not lacking(
        pdf_text(shop, paid),
        *("Faktúra k prijatej platbe", "Dátum prijatia platby 10. 1. 2025", "19 % 100,00 € 19,00 € 119,00 €"),
        "Suma na úhradu 0,00 €",
    )
    assert not lacking(
        pdf_text(shop, shop.invoice("2025-01"), "en"),
        *(
            "The lines above 168.00 € 31.92 € 199.92 €",
            f"tax document {paid['number']} 2025-01-10 19 % −100.00 € −19.00 €",
        ),
        *("19 % 68.00 € 12.92 € 80.92 €", "To pay 80.92 €"),
    )


def test_each_lines_quantity_times_its_price_is_its_amount_on_the_page(park):
    park.connect(WORKS, since="2025-04-21")
    park.change("installMeter", "2025-04-21", serial="M-2", dials={"total": 0})
    # A third of a month at this fee is exactly half a cent over 1 €.
    price_list(park, "2025-01-01", {"total": "141.123456789"}, monthlyFee="3.015")
    park.change("assignPriceList", "2025-04-21", code="SHOPS")
    park.use("2025-04-21..2025-04-30", 99991, peakKw="611.3", inductiveKvarh=36000)
    invoice = park.invoice("2025-04")
    park.use("2025-04-21..2025-04-30", 77773, peakKw=500, inductiveKvarh=36000, reason="Again")
    for document in (invoice, park.correct(invoice)):
        text = pdf_text(park, document, "en")
        rows = re.findall(r" (−?[\d,.]+) ?(?:kWh|kW·month|kW|month|€) ?([\d,.]+) (−?[\d,]+\.\d\d)(?! ?€)", text)
        figures = [[Decimal(each.replace(",", "").replace("−", "-")) for each in row] for row in rows]
        assert sorted(amount for *_, amount in figures) == sorted(Decimal(line["amount"]) for line in document["lines"])
        assert all((q * p).quantize(Decimal("0.01"), ROUND_HALF_UP) == amount for q, p, amount in figures)
        assert not lacking(text, "Power factor, 3.01 %", "Meter M-2")


def test_every_new_kind_of_ubl_is_valid_and_declares_what_the_api_says(shop, broken_rules):
    def note(document, mutation="correctInvoice"):
        return shop.issue(mutation, SUMS, number=document["number"], reason="Again")

    shop.do("recordOperator", network=PARK, **OPERATOR_OF_TODAY | ADDRESS)
    shop.do("recordCustomer", customer="customer-1", **BUYER | ADDRESS)
    shop.do("recordAdvance", point="P", month="2025-01-01", amount=7)
    advances = [advance(shop, "2024-12", 240)[1], advance(shop, "2025-01", 119)[1]]
    documents = [*advances, invoice := shop.invoice("2025-01", fields=SUMS)]
    for dial in (9000, 5100):
        shop.do("recordReading", point="P", on="2025-01-31", dials={"total": dial}, reason="Again")
        documents.append(note(invoice))
    documents += [note(invoice, "reverseInvoice"), note(advances[0], "reverseInvoice")]
    assert len(declared(invoice)) == 2
    for document, code in zip(documents, ("388", "388", "380", "383", "381", "383", "381"), strict=True):
        root = etree.fromstring(xml := written(shop, document, "xml"))
        sign = -1 if code == "381" else 1
        sums = {
            (each.findtext(".//{*}Percent"), *(sign * Decimal(each[index].text) for index in (0, 1)))
            for each in root.iter("{*}TaxSubtotal")
        }
        assert (broken_rules(xml), root.xpath("string(*[contains(name(), 'TypeCode')])")) == (set(), code)
        assert {each for each in sums if each[1]} == {(p, Decimal(n), Decimal(v)) for p, n, v in declared(document)}
        assert sign * Decimal(root.findtext(".//{*}PayableAmount")) == Decimal(document["payable"])
    root = etree.fromstring(written(shop, invoice, "xml"))
    assert [each[0].text for each in root.iter("{*}InvoiceDocumentReference")] == [each["number"] for each in advances]
    assert (root.findtext("{*}TaxPointDate"), root.findtext(".//{*}PrepaidAmount")) == ("2025-01-31", "7.00")
    assert etree.fromstring(written(shop, advances[1], "xml")).findtext("{*}TaxPointDate") == "2025-01-10"


def test_the_operators_and_the_lists_texts_stay_text(shop):
    awkward = '#panic("x") <b>&amp;</b> *a* $x$ ]]>'
    texts = dict.fromkeys(("phone", "website", "qualityStandardsUrl", "invoiceText"), awkward)
    shop.do("recordOperator", network=PARK, **OPERATOR_OF_TODAY | texts)
    shop.do(
        "recordPriceList", network=PARK, code="SHOPS", name=awkward, eurPerMwh={"total": 1}, **{"from": "2025-01-01"}
    )
    invoice = shop.invoice("2025-01")
    assert pdf_text(shop, invoice).replace(" ", "").count(awkward.replace(" ", "")) == 5
    assert "".join(etree.fromstring(written(shop, invoice, "xml")).itertext()).count(awkward) == 3
