"""Late and retracted facts: `rebill` finds each stale invoice once, and the documents add up to a fresh ledger's."""

import re
from decimal import Decimal

import pytest
from sqlalchemy import update

from domain.kernel.period import FIRST_DAY
from infra.store.tables import settled_points
from projections.billing import bill as billing
from tests.support import CMC_VN, POLUS, breaker, nodes, run_here
from tests.today import DECISION, PARK, SHOP, WORKS, advance, price_list

STALE = "{ rebill { edges { node { invoice { number } outstanding { net causes { events { position } } } } } } }"
BIG_SHOP = POLUS | {"breaker": breaker(200), "billing": "MONTHLY"}


def run(clerk, network, through):
    """Correct what is stale, and invoice what is due."""
    clerk.issue("issueDueNotes", "issued { number }", network=network, reason="Re-billed")
    clerk.issue("issueDueInvoices", "issued { number }", network=network, to=through)


def invoiced(clerk, point):
    documents = nodes(clerk.ask("{ invoices(first: 99) { edges { node { point { id } net } } } }")["invoices"])
    return sum(Decimal(each["net"]) for each in documents if each["point"]["id"] == point)


def stale(clerk):
    return [each["outstanding"] for each in nodes(clerk.ask(STALE)["rebill"])]


def unsettled(clerk):
    with clerk.ledger.session() as session:
        return session.at().unsettled(None)


@pytest.mark.parametrize(
    ("mutation", "values"),
    [
        ("changeCustomer", {"from": "2020-02-15", "customer": "newcomer"}),
        ("disconnectPoint", {"lastDay": "2020-02-14"}),
    ],
)
def test_a_month_that_a_retracted_fact_had_cut_costs_what_a_whole_one_does(clerk, mutation, values):
    clerk.vat()
    for point in ("P", "FRESH"):
        clerk.connect(BIG_SHOP, point)
        clerk.use("2020-01..2020-02", 0, point)
    mistake = clerk.do(mutation, point="P", **values)
    run(clerk, POLUS["network"], "2020-02-29")
    clerk.retract(mistake)
    run(clerk, POLUS["network"], "2020-02-29")
    assert (invoiced(clerk, "P"), stale(clerk)) == (invoiced(clerk, "FRESH"), [])
    assert invoiced(clerk, "P") == Decimal("129.24")
    labels = clerk.ask("{ invoices(first: 99) { edges { node { lines { label } } } } }")
    assert str(labels).count("adjusted to the billing period") == 1
    assert run_here(str(clerk.ledger.engine.url), "verify").exit_code == 0


@pytest.mark.parametrize("kwh", [1001, 1237, 2500])
def test_a_price_list_that_cuts_an_invoiced_quarter_leaves_no_cent_over(park, kwh):
    park.do("recordVatRate", percent=20, bundled=True, **{"from": "2024-01-01"})
    for point in ("P", "FRESH"):
        park.connect(SHOP, point, billing="QUARTERLY")
        park.use("2024-01..2024-03", kwh, point)
    park.change("assignPriceList", "2024-02-11", "FRESH", code="SHOPS")
    run(park, PARK, "2024-03-31")
    park.change("assignPriceList", "2024-02-11", code="SHOPS")
    run(park, PARK, "2024-03-31")
    assert (invoiced(park, "P"), stale(park)) == (invoiced(park, "FRESH"), [])


def test_an_invoice_says_why_its_vat_is_not_its_rate_of_the_net(park):
    park.connect(SHOP)
    park.use("2024-12..2025-01", 0)
    position = park.do("recordAdvance", point="P", month="2024-12-01", amount=12, paidOn="2024-12-10")
    document = park.issue("issueAdvanceInvoice", "number", advance=position)
    invoice = park.invoice("2024-12..2025-01", fields="number notes")
    assert any(f"{document['number']} was taxed at 20 %" in note for note in invoice["notes"])


def test_an_amendment_that_is_recorded_again_for_later_days_moves_the_days_it_left(park):
    def amend(first, **more):
        text = DECISION.replace("0900", "0901").replace("2023-12-15", "2023-12-20").replace("0.25 €", "0.50 €")
        return park.do("recordDecision", toml=text.replace("from = 2024-01-01", f"from = {first}"), **more)

    park.connect(SHOP)
    park.use("2024-01", 0)
    amend("2024-01-01")
    park.invoice("2024-01")
    again = amend("2024-03-01", reason="It holds from March")
    assert stale(park) == [{"net": "-15.00", "causes": [{"events": [{"position": again}]}]}]


def test_a_corrected_peak_is_the_cause_of_the_next_trial_months_difference(clerk):
    clerk.vat()
    clerk.connect(CMC_VN)
    clerk.over("grantTrial", "2020-02..2020-04")
    clerk.use("2020-02", 0, peakKw=600)
    clerk.use("2020-03", 0, peakKw=100)
    clerk.invoice("2020-03")
    corrected = clerk.use("2020-02", 0, peakKw=800, reason="Misread")
    assert stale(clerk) == [{"net": "1243.09", "causes": [{"events": [{"position": corrected}]}]}]


@pytest.fixture
def corrected(park):
    park.connect(SHOP)
    park.use("2025-01", 100)
    invoice = park.invoice("2025-01")
    park.use("2025-01", 200, reason="Misread")
    park.correct(invoice)
    return park


def test_a_note_or_a_new_calculation_has_a_point_billed_again_only_once(corrected, monkeypatch):
    for calculation in (billing.CALCULATION, billing.CALCULATION + 1):
        monkeypatch.setattr(billing, "CALCULATION", calculation)
        assert (unsettled(corrected), stale(corrected), unsettled(corrected)) == (["P"], [], [])
    corrected.use("2025-02", 100)
    advance(corrected, "2025-03", 10)
    assert unsettled(corrected) == []
    corrected.use("2025-01", 300, reason="Misread again")
    assert [each["net"] for each in stale(corrected) + stale(corrected)] == ["4.00", "4.00"]


def test_verify_finds_an_invoice_that_rebill_would_skip_and_rebuild_mends_that(corrected):
    url = str(corrected.ledger.engine.url)
    assert stale(corrected) == []
    corrected.use("2025-01", 300, reason="Misread again")
    with corrected.ledger.engine.connect() as connection:
        connection.execute(update(settled_points).values(reach=FIRST_DAY))
    verified = run_here(url, "verify")
    assert (stale(corrected), verified.exit_code, "`rebill` would miss it" in verified.output) == ([], 1, True)
    run_here(url, "rebuild")
    assert (len(stale(corrected)), run_here(url, "verify").exit_code) == (1, 0)


@pytest.mark.parametrize("is_late", [False, True])
def test_a_change_of_supplier_does_not_change_what_a_months_peak_and_power_factor_cost(park, is_late):
    park.connect(WORKS, since="2024-06-01")
    for days, kvarh in (("2024-06-01..2024-06-14", 90_000), ("2024-06-15..2024-06-30", 0)):
        park.use(days, 100_000, peakKw=700, inductiveKvarh=kvarh)
    if is_late:
        run(park, PARK, "2024-06-30")
    change = park.change("assignPriceList", "2024-06-15", code="SHOPS")
    run(park, PARK, "2024-06-30")
    assert park.charges("2024-06")["RK_EXCEEDANCE"] == "3000.00"
    assert (invoiced(park, "P"), stale(park)) == (Decimal(park.bill("2024-06")["net"]), [])
    park.retract(change)
    run(park, PARK, "2024-06-30")
    assert (invoiced(park, "P"), stale(park)) == (Decimal(park.bill("2024-06")["net"]), [])


def test_a_newcomer_who_takes_over_a_vulnerable_standing_is_warned_of(park):
    park.connect(SHOP, billing="MONTHLY", vulnerable=True)
    handover = {"point": "P", "from": "2024-02-01", "customer": "newcomer"}
    assert "vulnerable" in park.warnings("changeCustomer", **handover)[0]
    park.do("changeCustomer", **handover)
    for month in ("2024-01", "2024-02", "2024-03"):
        park.use(month, 10)
    asked = f'{{ dueInvoices(input: {{network: "{PARK}", to: "2024-03-31"}}) {{ due {{ warnings }} }} }}'
    assert ["vulnerable" in str(each) for each in park.ask(asked)["dueInvoices"]["due"]] == [False, True, False]


@pytest.mark.parametrize("moved_to", [None, "2025-06-01", "2025-06-10"])
def test_a_month_is_invoiced_whole_again_after_its_change_of_supplier_has_moved(park, moved_to):
    park.connect(WORKS, since="2025-06-01")
    for days in ("2025-06-01..2025-06-09", "2025-06-10..2025-06-14", "2025-06-15..2025-06-30"):
        park.use(days, 10_000, peakKw=700)
    change = park.change("assignPriceList", "2025-06-15", code="SHOPS")
    run(park, PARK, "2025-06-30")
    park.retract(change)
    if moved_to:
        park.change("assignPriceList", moved_to, code="SHOPS")
    for each in park.issue("issueDueNotes", "skipped { invoice }", reason="Re-billed")["skipped"]:
        park.correct({"number": each["invoice"]}, "reverseInvoice")
    for _ in range(2):
        run(park, PARK, "2025-06-30")
    assert (invoiced(park, "P"), stale(park)) == (Decimal(park.bill("2025-06")["net"]), [])


def test_a_bundle_tells_the_cause_of_an_adjustment(park, cli):
    park.connect(WORKS, since="2025-06-01")
    park.change("assignPriceList", "2025-06-15", code="SHOPS")
    park.use("2025-06-01..2025-06-14", 10_000, peakKw=700)
    park.use("2025-06-15..2025-06-30", 10_000, peakKw=650)
    park.invoice("2025-06-01..2025-06-14")
    second = park.invoice("2025-06-15..2025-06-30")
    park.use("2025-06-01..2025-06-14", 10_000, peakKw=610, reason="A wrong peak")
    cli("evidence", "export", "--invoice", second["number"], "--out", "b.json", url=str(park.ledger.engine.url))
    told = " ".join(cli("evidence", "check", "b.json").stdout.split())
    due = Decimal(second["net"]) + 1200
    assert re.search(f"Net {second['net']} .*A wrong peak.*{due} .*Outstanding: 1200.00", told), told


def test_the_export_of_a_bundle_warns_of_an_earlier_tenants_own_price(park, cli):
    price_list(park, "2024-01-01", {"total": "77.77"}, "OWN")
    park.connect(SHOP, customer="earlier")
    park.change("assignPriceList", "2024-01-01", code="OWN")
    park.use("2024-02", 1000)
    park.change("handOver", "2024-02-01", tenant={"customer": "customer-1"}, priceList="SHOPS")
    number, url = park.invoice("2024-02")["number"], str(park.ledger.engine.url)
    assert "77.77" in cli("evidence", "export", "--invoice", number, "--out", "b.json", url=url).stderr
