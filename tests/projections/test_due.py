"""Numbers, billing cycles, and what a run would do."""

import pytest

from tests.support import BUYER, POLUS, SELLER, refused
from tests.today import OPERATOR_OF_TODAY, PARK, SHOP, advance

RUN = "skipped { point from to code } notYetDue"


@pytest.fixture
def shop(park):
    park.connect(SHOP, since="2025-01-01")
    park.use("2025", 3650)
    return park


def due(clerk, to, fields="from to", network=PARK):
    query = f"query($input: IssueDueInvoicesInput!) {{ dueInvoices(input: $input) {{ due {{ {fields} }} {RUN} }} }}"
    return clerk.ask(query, input={"network": network, "to": to})["dueInvoices"]


def warnings(clerk, network):
    return clerk.ask("query($id: ID!) { network(id: $id) { warnings } }", id=network)["network"]["warnings"]


def test_a_series_has_its_own_count_which_is_also_the_variable_symbol(shop):
    found = []
    for month, series in (("01", None), ("02", 7), ("03", 8), ("04", None), ("05", 7)):
        shop.do("recordOperator", network=PARK, **OPERATOR_OF_TODAY | {"series": series})
        found.append(shop.invoice(f"2025-{month}", fields="number variableSymbol issuedOn"))
    year = found[0]["issuedOn"][:4]
    short = [f"{year[2:]}07000001", f"{year[2:]}08000001", f"{year[2:]}07000002"]
    assert [each["number"] for each in found] == [f"park-{year}-000001", *short[:2], f"park-{year}-000002", short[2]]
    assert [each["variableSymbol"] for each in found if each["number"] in short] == short


def test_a_series_stays_taken_by_whoever_has_it_or_has_used_it(shop):
    def give(network, series):
        return shop.do("recordOperator", network=network, **SELLER, series=series)

    moved = give(PARK, 8)
    give("geon", 7)
    with refused("CONFLICT", field="series"):
        shop.retract(moved)
    shop.invoice("2025-01")
    give(PARK, 9)
    with refused("CONFLICT", field="series"):
        give("geon", 8)
    for series in (0, 100):
        with refused("INVALID_INPUT", field="series"):
            give("geon", series)


def test_numbers_without_a_series_warn_where_they_are_too_long_or_their_symbols_repeat(park):
    details = SELLER | {"qualityStandardsUrl": "https://example.org", "register": "Obchodný register"}
    park.do("recordOperator", network="geon", **details)
    assert warnings(park, PARK) == warnings(park, "geon") == []
    park.do("recordOperator", network=POLUS["network"], **details)
    park.connect(POLUS)
    park.use("2020", 1)
    [too_long, repeated] = due(park, "2020-12-31", "warnings", POLUS["network"])["due"][0]["warnings"]
    assert ("have 35 characters" in too_long, "same variable symbols" in repeated) == (True, True)
    assert warnings(park, "geon") == [repeated]


def test_a_period_ends_with_its_cycle_its_customer_and_their_buying(shop):
    shop.change("changeConnection", "2025-03-01", billing="QUARTERLY")
    shop.change("assignPriceList", "2025-06-01", code="SHOPS")
    shop.change("changeCustomer", "2025-08-16", customer="next")
    shop.change("changeConnection", "2025-11-01", billing="MONTHLY")
    ends = "02-28", "03-31", "05-31", "06-30", "08-15", "09-30", "10-31", "11-30"
    found = due(shop, "2025-12-30")
    assert ([each["to"][5:] for each in found["due"]], found["notYetDue"]) == (list(ends), ["P"])
    assert len(shop.lines("2025-01..2025-05", "DISTRIBUTION")) == 1


def test_a_month_is_two_invoices_if_the_point_comes_back_without_its_price_list(park):
    park.connect(SHOP, since="2025-01-01", metering="A")
    park.change("assignPriceList", "2025-01-01", code="SHOPS")
    park.do("disconnectPoint", point="P", lastDay="2025-01-10")
    park.connect(SHOP, since="2025-01-20", metering="A")
    for days in ("2025-01-01..2025-01-10", "2025-01-20..2025-01-31"):
        park.use(days, 10, peakKw=1)
    run = park.issue("issueDueInvoices", f"issued {{ vatPercent }} {RUN}", network=PARK, to="2025-01-31")
    assert ([each["vatPercent"] for each in run["issued"]], run["skipped"]) == (["19", "23"], [])


def test_the_preview_is_what_the_run_then_does_and_records_nothing(shop):
    shop.change("changeConnection", "2025-01-01", billing="MONTHLY")
    shop.connect(SHOP, "UNREAD", "2025-01-01", billing="MONTHLY")
    shop.connect(SHOP, "YEARLY", "2025-01-01")
    for month in ("2025-01", "2025-02"):
        advance(shop, month, "77.77")
    head, fields = shop.head, "from to net gross payable"
    preview = due(shop, "2025-03-31", fields)
    assert (shop.head, len(preview["due"]), len(preview["skipped"]), preview["notYetDue"]) == (head, 3, 1, ["YEARLY"])
    assert shop.issue("issueDueInvoices", f"due: issued {{ {fields} }} {RUN}", network=PARK, to="2025-03-31") == preview
    with refused("FORBIDDEN"):
        due(shop.as_customer("customer-1"), "2025-03-31")


def test_the_preview_warns_of_what_a_document_would_lack(shop):
    assert due(shop, "2025-12-31", "warnings")["due"] == [{"warnings": []}]
    shop.do("recordOperator", network=PARK, **OPERATOR_OF_TODAY | {"phone": None})
    shop.change("assignPriceList", "2025-01-01", code="SHOPS")
    shop.change("changeCustomer", "2025-01-01", customer="unnamed")
    shop.do("recordAdvance", point="P", month="2025-02-01", amount=5, paidOn="2025-02-01")
    [invoice] = due(shop, "2025-12-31", "warnings")["due"]
    assert [each.split()[-1] for each in invoice["warnings"]] == ["phone.", "made.", "2025-02."]


def test_an_invoice_is_overdue_after_fifteen_days_once_the_network_has_begun_to_invoice(shop):
    shop.change("changeConnection", "2025-01-01", billing="MONTHLY")
    advance(shop, "2025-01", 10)
    assert shop.findings("INVOICE_OVERDUE", "2025-12-31") == []
    shop.invoice("2025-03")
    assert shop.findings("INVOICE_OVERDUE", "2025-05-15") == []
    assert [(each["from"], each["to"]) for each in shop.findings("INVOICE_OVERDUE", "2025-05-16")] == [
        ("2025-04-01", "2025-04-30")
    ]


def test_details_are_missing_once_there_is_an_operator_unless_a_former_customer_was_erased(clerk):
    clerk.connect(POLUS)
    assert clerk.findings("DETAILS_MISSING", "2021-01-01") == []
    clerk.do("recordOperator", network=POLUS["network"], **SELLER)
    clerk.change("changeCustomer", "2020-07-01", customer="next")
    clerk.do("recordCustomer", customer="customer-1", **BUYER)
    clerk.do("eraseCustomer", customer="customer-1")
    assert [each["from"] for each in clerk.findings("DETAILS_MISSING", "2021-01-01")] == ["2020-07-01"]


def test_an_erasure_is_warned_of_while_a_document_must_be_kept(shop):
    query = '{ erasure(customer: "customer-1") { documents warning } }'
    assert shop.ask(query)["erasure"] == {"documents": [], "warning": None}
    invoice = shop.invoice("2025", fields="number issuedOn")
    erasure = shop.ask(query)["erasure"]
    assert erasure["documents"] == [invoice["number"]]
    assert f"until {int(invoice['issuedOn'][:4]) + 10}-12-31" in erasure["warning"]


@pytest.mark.parametrize(
    ("cycle", "missing_until"), [("MONTHLY", "2026-05-31"), ("QUARTERLY", "2026-03-31"), ("YEARLY", None)]
)
def test_meter_data_is_missed_once_the_cycle_has_ended(shop, cycle, missing_until):
    shop.change("changeConnection", "2026-01-01", billing=cycle)
    assert next((each["to"] for each in shop.findings("NO_DATA", "2026-06-15")), None) == missing_until
