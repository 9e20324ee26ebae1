"""Which payments get a tax document, and the slips that a clerk is warned of."""

import pytest

from tests.support import refused
from tests.today import PARK, SHOP, SUMS, advance, declared

JANUARY = {"point": "P", "month": "2025-01-01"}


@pytest.fixture
def shop(park):
    park.connect(SHOP, billing="MONTHLY", since="2025-01-01")
    park.use("2025-01", 0)
    return park


def warnings_of_the_run(clerk):
    asked = f'{{ dueInvoices(input: {{network: "{PARK}", to: "2025-01-31"}}) {{ due {{ warnings }} }} }}'
    return " ".join(clerk.ask(asked)["dueInvoices"]["due"][0]["warnings"])


@pytest.mark.parametrize(("paid_on", "is_advance"), [("2025-01-31", True), ("2025-02-01", False)])
def test_only_what_is_paid_by_the_end_of_its_period_needs_a_tax_document(shop, paid_on, is_advance):
    shop.do("recordAdvance", **JANUARY, amount=12, paidOn=paid_on)
    assert shop.point("advances { needsTaxDocument }") == {"advances": [{"needsTaxDocument": is_advance}]}
    assert len(shop.findings("TAX_DOCUMENT_OVERDUE", "2025-06-01")) == is_advance
    assert ("have no tax document" in warnings_of_the_run(shop)) == is_advance


def test_a_late_payment_is_set_off_and_moves_no_vat(shop):
    position = shop.do("recordAdvance", **JANUARY, amount=12, paidOn="2025-02-06")
    with refused("INVALID_INPUT", "after its billing period ended on 2025-01-31", field="advance"):
        shop.issue("issueAdvanceInvoice", advance=position)
    invoice = shop.invoice("2025-01", fields=SUMS)
    assert (declared(invoice), invoice["payable"]) == ([("23", "15.00", "3.45")], "6.45")


def test_a_tax_document_is_overdue_after_fifteen_days_until_it_is_issued(shop):
    position = shop.do("recordAdvance", **JANUARY, amount=12, paidOn="2025-01-03")
    assert [len(shop.findings("TAX_DOCUMENT_OVERDUE", day)) for day in ("2025-01-18", "2025-01-19")] == [0, 1]
    shop.issue("issueAdvanceInvoice", advance=position)
    assert shop.findings("TAX_DOCUMENT_OVERDUE", "2025-01-19") == []


def test_an_advance_that_is_not_paid_gets_a_warning_and_one_of_the_future_is_refused(shop):
    with refused("INVALID_INPUT", "yet to come", field="paidOn"):
        shop.do("recordAdvance", **JANUARY, amount=12, paidOn="2199-01-01")
    shop.do("recordAdvance", **JANUARY, amount=12)
    assert "no day of payment yet: 2025-01" in warnings_of_the_run(shop)


def test_a_second_advance_of_one_month_and_day_is_offered_to_replace_the_first(shop):
    paid = JANUARY | {"paidOn": "2025-01-10"}
    first = shop.do("recordAdvance", **paid, amount=100)
    [warning] = shop.warnings("recordAdvance", **paid, amount=110)
    assert f"let it replace event {first}" in warning
    assert shop.warnings("recordAdvance", **paid, amount=110, replaces=first) == []
    shop.do("recordAdvance", **paid, amount=110, replaces=first)
    invoice = shop.invoice("2025-01")
    assert invoice["advances"] == "110.00"
    assert f"sets it off, {invoice['number']}." in shop.warnings("recordAdvance", **paid, amount=120)[0]


def test_the_payment_of_an_advance_that_had_no_day_is_offered_to_replace_it(shop):
    first = shop.do("recordAdvance", **JANUARY, amount=100)
    assert f"replace event {first}" in shop.warnings("recordAdvance", **JANUARY, amount=100, paidOn="2025-01-10")[0]


@pytest.mark.parametrize(("paid_on", "is_advance"), [("2025-01-31", True), ("2025-02-05", False)])
def test_a_payment_for_a_month_after_the_customer_left_is_an_advance_only_until_they_did(shop, paid_on, is_advance):
    shop.do("recordAdvance", point="P", month="2025-02-01", amount=12, paidOn=paid_on)
    shop.do("disconnectPoint", point="P", lastDay="2025-01-31")
    assert shop.point("advances { needsTaxDocument }") == {"advances": [{"needsTaxDocument": is_advance}]}


def test_what_is_paid_after_a_change_of_supplier_is_set_off_on_the_later_days(shop):
    shop.change("assignPriceList", "2025-01-15", code="SHOPS")
    for amount, day in ((10, "2025-01-14"), (50, "2025-01-20")):
        shop.do("recordAdvance", **JANUARY, amount=amount, paidOn=day)
    issued = shop.issue("issueDueInvoices", "issued { advances }", network=PARK, to="2025-01-31")["issued"]
    assert [each["advances"] for each in issued] == ["10.00", "50.00"]


def test_a_refund_of_the_future_is_refused(shop):
    position = shop.do("recordAdvance", **JANUARY, amount=12, paidOn="2025-01-03")
    with refused("INVALID_INPUT", "yet to come", field="on"):
        shop.do("refundAdvance", advance=position, on="2199-01-01")


def test_an_advance_with_a_tax_document_cannot_be_replaced(shop):
    position, document = advance(shop, "2025-01", 100)
    assert document["number"] in shop.warnings("recordAdvance", **JANUARY, amount=110, paidOn="2025-01-10")[0]
    head = shop.head
    with refused("CONFLICT", "Reverse that first"):
        shop.do("recordAdvance", **JANUARY, amount=110, replaces=position)
    assert shop.head == head


def test_taking_back_an_overpaid_invoice_is_a_debit_since_it_raises_the_vat(shop):
    advance(shop, "2025-01", 123)
    invoice = shop.invoice("2025-01")
    reversal = shop.issue("reverseInvoice", SUMS, number=invoice["number"], reason="Wrong")
    assert (reversal["kind"], declared(reversal)) == ("DEBIT_NOTE", [("23", "85.00", "19.55")])
