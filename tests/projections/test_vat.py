"""VAT by network and with electricity, and the tax documents of advances."""

import pytest

from infra.auth.tokens import Caller, Role
from tests.support import Clerk, nodes, refused, run_here
from tests.today import PARK, SHOP, SUMS, advance, declared


@pytest.fixture
def shop(park):
    """A month without use costs 15 €, and each kWh 4 cents more."""
    park.connect(SHOP)
    return park


def use(clerk, net, period="2025-01", months=1):
    clerk.use(period, (net - 15 * months) * 25, reason="Read")


def correct(clerk, document, mutation="correctInvoice"):
    return clerk.issue(mutation, SUMS, number=document["number"], reason="Re-billed")


def test_the_first_rate_in_force_applies_of_bundled_before_general_and_network_before_ledger(shop):
    shop.change("assignPriceList", "2024-01-01", code="SHOPS")
    shop.use("2024..2026-01", 0)
    confined = Clerk(shop.ledger, Caller("own", Role.OPERATOR, networks=frozenset({PARK})))
    confined.do("recordVatRate", network=PARK, percent=21, **{"from": "2024-07-01"})
    confined.do("recordVatRate", network=PARK, percent=5, bundled=True, **{"from": "2026-01-01"})
    months = "2024-06", "2024-07", "2025-01", "2026-01"
    assert [shop.invoice(month, fields="vatPercent")["vatPercent"] for month in months] == ["20", "21", "19", "5"]
    for beyond in ({}, {"network": "geon"}):
        with refused("FORBIDDEN"):
            confined.do("recordVatRate", percent=1, **beyond, **{"from": "2025-01-01"})
    other = Clerk(shop.ledger, Caller("other", Role.OPERATOR, networks=frozenset({"geon"})))
    assert PARK not in str(other.ask("{ events(first: 99) { edges { node { data } } } }"))
    assert [each["percent"] for each in shop.ask("{ vatRates { percent } }")["vatRates"]] == ["20", "23"]


@pytest.mark.parametrize("day", ["2025-01-01", "2025-02-01"])
def test_no_note_adds_electricity_at_the_wrong_rate(shop, day):
    use(shop, 100, "2025-01..2025-02", 2)
    invoice = shop.invoice("2025-01..2025-02")
    shop.change("assignPriceList", day, code="SHOPS")
    [stale] = nodes(shop.ask("{ rebill { edges { node { problem { message } } } } }")["rebill"])
    assert "makes it 19 %. Reverse it" in stale["problem"]["message"]
    with refused("CONFLICT", "buys its electricity"):
        correct(shop, invoice)


def test_a_positive_rest_is_taxed_at_the_invoices_rate_whatever_the_advances_was(shop):
    assert declared(advance(shop, "2024-12", 120)[1]) == [("20", "100.00", "20.00")]
    use(shop, 300)
    invoice = shop.invoice("2025-01", fields=SUMS)
    assert (declared(invoice), invoice["vat"], invoice["payable"]) == ([("23", "200.00", "46.00")], "66.00", "246.00")


def test_a_negative_rest_is_given_back_at_the_advances_rates_the_latest_first(shop):
    advance(shop, "2025-01", 123)
    advance(shop, "2024-12", 120)
    shop.do("recordAdvance", point="P", month="2025-01-01", amount=7)
    use(shop, 60)
    invoice = shop.invoice("2025-01", fields=SUMS)
    assert declared(invoice) == [("20", "-40.00", "-8.00"), ("23", "-100.00", "-23.00")]
    assert (invoice["vat"], invoice["gross"], invoice["payable"]) == ("12.00", "72.00", "-178.00")

    use(shop, 260)
    note = correct(shop, invoice)
    assert declared(note) == [("20", "40.00", "8.00"), ("23", "160.00", "36.80")]
    assert (note["net"], note["vat"], note["payable"]) == ("200.00", "44.80", "244.80")

    reversal = correct(shop, invoice, "reverseInvoice")
    assert (declared(reversal), reversal["vat"], reversal["payable"]) == (
        [("23", "-60.00", "-13.80")],
        "-56.80",
        "-66.80",
    )
    assert declared(shop.invoice("2025-01", fields=SUMS)) == [("23", "60.00", "13.80")]


def test_a_note_takes_off_an_advance_that_came_after_the_last_invoice(shop):
    use(shop, 300)
    shop.do("disconnectPoint", point="P", lastDay="2025-01-31")
    invoice = shop.invoice("2025-01")
    advance(shop, "2025-01", 123)
    note = correct(shop, invoice)
    assert (declared(note), note["net"], note["vat"], note["payable"]) == (
        [("23", "-100.00", "-23.00")],
        "0.00",
        "0.00",
        "-123.00",
    )


def test_an_advances_rate_is_that_of_its_payment_and_bundled_by_its_month(shop):
    shop.change("assignPriceList", "2025-02-01", code="SHOPS")
    for month, paid_on, percent in (
        ("2025-02-01", "2025-01-20", "19"),
        ("2025-01-01", "2025-01-31", "23"),
        ("2025-03-01", "2024-12-31", "20"),
    ):
        position = shop.do("recordAdvance", point="P", month=month, amount=50, paidOn=paid_on)
        assert shop.issue("issueAdvanceInvoice", "vatPercent from", advance=position) == {
            "vatPercent": percent,
            "from": month,
        }


def test_a_documented_advance_is_taken_back_only_after_its_document(shop):
    position, document = advance(shop, "2025-01", 123)
    with refused("CONFLICT", "Reverse that first"):
        shop.retract(position)
    with refused("CONFLICT", "Reverse that first"):
        shop.do("refundAdvance", advance=position, on="2025-02-01")
    with refused("CONFLICT", "can only be reversed"):
        correct(shop, document)
    use(shop, 300)
    invoice = shop.invoice("2025-01")
    with refused("CONFLICT", "Reverse the invoice first"):
        correct(shop, document, "reverseInvoice")
    correct(shop, invoice, "reverseInvoice")
    reversal = correct(shop, document, "reverseInvoice")
    assert (reversal["kind"], declared(reversal), reversal["payable"]) == (
        "CREDIT_NOTE",
        [("23", "-100.00", "-23.00")],
        "0.00",
    )
    assert shop.document(document, "reversedBy { number } outstanding { net } corrects { number }") == {
        "reversedBy": {"number": reversal["number"]},
        "outstanding": {"net": "0.00"},
        "corrects": None,
    }
    shop.do("refundAdvance", advance=position, on="2025-02-01")
    with refused("CONFLICT", "paid back"):
        shop.issue("issueAdvanceInvoice", advance=position)


def test_an_advance_gets_no_document_once_an_invoice_has_taxed_it(shop):
    position = shop.do("recordAdvance", point="P", month="2025-01-01", amount=50, paidOn="2025-01-10")
    use(shop, 300)
    shop.invoice("2025-01")
    with refused("CONFLICT", "is set off"):
        shop.issue("issueAdvanceInvoice", advance=position)
    with refused("NOT_FOUND", field="advance"):
        shop.issue("issueAdvanceInvoice", advance=1)


def test_an_invoices_story_and_its_evidence_hold_its_advances_and_its_networks_rate(shop, tmp_path):
    rate = shop.do("recordVatRate", network=PARK, percent=21, **{"from": "2025-01-01"})
    _, earlier = advance(shop, "2024-12", 120)
    advance(shop, "2025-02", 50)
    use(shop, 300)
    invoice, url = shop.invoice("2025-01"), str(shop.ledger.engine.url)
    steps = [step["event"] for step in shop.document(invoice, "replay { event { position type } }")["replay"]]
    assert [each["type"] for each in steps].count("AdvanceInvoiceIssued") == 1
    assert rate in [each["position"] for each in steps]
    for document in (invoice, earlier):
        assert (
            run_here(url, "evidence", "export", "--invoice", document["number"], "--out", tmp_path / "b.json").exit_code
            == 0
        )
        assert "The bills and invoices follow" in run_here(url, "evidence", "check", tmp_path / "b.json").stdout
        assert earlier["number"] in run_here(url, "explain", "--invoice", document["number"]).stdout
    assert "computed again: 3" in run_here(url, "verify").stdout
