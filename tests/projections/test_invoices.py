from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from domain.kernel.errors import Conflict
from infra.ledger import Ledger
from tests.support import CMC_VN, GEON, POLUS, Clerk, nodes, refused

RUN = "issued { number from to customer net } skipped { point from to code invoice }"


@pytest.fixture
def shop(clerk):
    clerk.vat()
    clerk.connect(POLUS)
    clerk.use("2020", 1000)
    return clerk


@pytest.fixture
def works(clerk):
    clerk.vat()
    clerk.connect(CMC_VN)
    return clerk


def run(clerk, network, to, **more):
    return clerk.issue("issueDueInvoices", RUN, network=network, to=to, **more)


def spans(items):
    return [(item["from"], item["to"]) for item in items]


def test_an_invoice_keeps_its_lines_position_and_checkpoint_whatever_follows(shop):
    head, billed = shop.ask("{ head { position digest } }")["head"], shop.bill("2020")
    invoice = shop.invoice("2020")
    shop.use("2020", 5, reason="Misread")
    shop.retract(4)
    fields = "lines { kind label from to quantity unit unitPrice amount estimated decision { number } clause working"
    kept = shop.document(
        invoice, f"position checkpoint {{ position digest }} {fields} readings sources {{ position }} }}"
    )
    assert kept == {"position": head["position"], "checkpoint": head, "lines": billed["lines"]}
    assert shop.document(invoice, "net", position=head["position"]) is None


def test_vat_is_that_of_the_last_day_of_supply_and_a_note_keeps_it(shop):
    shop.vat(23, "2020-12-31")
    shop.vat(10, "2021-01-01")
    shop.do("disconnectPoint", point="P", lastDay="2020-12-31")
    invoice = shop.invoice("2020-01..2021-01")
    assert (invoice["net"], invoice["vat"], invoice["gross"]) == ("160.75", "36.97", "197.72")
    shop.vat(5, "2020-12-31")
    shop.use("2020", 900, reason="Misread")
    assert shop.correct(invoice)["vat"] == "-1.46"


def test_a_note_takes_back_only_the_lines_that_changed_and_names_its_invoice(shop):
    invoice = shop.invoice("2020")
    shop.use("2020", 900, reason="Misread")
    note = shop.correct(invoice)
    assert [(line["kind"], line["quantity"], line["amount"], line["takenBack"]) for line in note["lines"]] == [
        ("DISTRIBUTION", "-1000", "-55.72", True),
        ("LOSSES", "-1000", "-8.10", True),
        ("DISTRIBUTION", "900", "50.15", False),
        ("LOSSES", "900", "7.29", False),
    ]
    assert shop.document(note, "corrects { number corrections { number } } corrections { number } reason") == {
        "corrects": {"number": invoice["number"], "corrections": [{"number": note["number"]}]},
        "corrections": [],
        "reason": "Re-billed",
    }


def test_a_reversal_comes_to_zero_and_frees_the_days(shop):
    invoice = shop.invoice("2020")
    shop.use("2020", 101, reason="Misread")
    note = shop.correct(invoice)
    reversal = shop.correct(note, "reverseInvoice")
    assert (note["gross"], reversal["gross"], invoice["gross"]) == ("-68.84", "-124.06", "192.90")
    assert shop.document(invoice, "reversedBy { number } outstanding { net causes { net } }") == {
        "reversedBy": {"number": reversal["number"]},
        "outstanding": {"net": "0.00", "causes": []},
    }
    for mutation in ("correctInvoice", "reverseInvoice"):
        with refused("CONFLICT", "was reversed by"):
            shop.correct(invoice, mutation)
    assert shop.invoice("2020")["gross"] == "124.06"


def test_no_document_can_be_retracted(shop):
    invoice = shop.invoice("2020")
    for document in (invoice, shop.correct(invoice, "reverseInvoice")):
        with refused("CONFLICT", "cannot be retracted"):
            shop.retract(document["event"]["position"])


@pytest.mark.parametrize(
    ("period", "code", "saying"),
    [
        ("2019", "INVALID_INPUT", "no day of supply"),
        ("2020-06-30..2020-07-31", "CONFLICT", "covers 2020-06-30"),
        ("2020-07..2020-12", "SPANS_CUSTOMERS", "2020-10-01"),
        ("2021-01", "DATA_MISSING", "2021-01-01"),
    ],
)
def test_a_refused_invoice_takes_no_number(shop, period, code, saying):
    shop.change("changeCustomer", "2020-10-01", customer="next")
    shop.invoice("2020-01..2020-06")
    with refused(code, saying):
        shop.invoice(period)
    assert shop.invoice("2020-07..2020-09")["number"].endswith("-000002")


def test_an_unknown_invoice_is_not_found(shop):
    with refused("NOT_FOUND", "no invoice x"):
        shop.correct({"number": "x"})


def test_an_a_point_is_invoiced_for_all_of_a_months_days_of_its_customer(works):
    works.change("changeCustomer", "2020-04-16", customer="next")
    for part in ("2020-04-01..2020-04-10", "2020-04-11..2020-04-15", "2020-04-16..2020-04-30"):
        works.use(part, 1000, peakKw=100)
    with refused("INVALID_INPUT", "leaves out 2020-04-11 to 2020-04-15"):
        works.invoice("2020-04-01..2020-04-10")
    assert [works.invoice(part)["kind"] for part in ("2020-04-01..2020-04-15", "2020-04-16..2020-04-30")] == 2 * [
        "INVOICE"
    ]


def test_a_handover_recorded_late_credits_the_first_tenant_before_the_next_can_be_invoiced(shop):
    invoice = shop.invoice("2020")
    shop.change("changeCustomer", "2020-07-01", customer="next")
    with refused("CONFLICT", "Correct it first"):
        shop.invoice("2020-07..2020-12")
    assert shop.correct(invoice)["net"] == "-80.54"
    assert shop.invoice("2020-07..2020-12")["net"] == shop.bill("2020-07..2020-12")["net"] == "80.55"


def test_a_corrected_handover_moves_days_between_two_invoices_and_bills_none_twice(works):
    handover = works.change("changeCustomer", "2020-04-11", customer="next")
    for part in ("2020-04-01..2020-04-10", "2020-04-11..2020-04-20", "2020-04-21..2020-04-30"):
        works.use(part, 1000, peakKw=100)
    first, second = works.invoice("2020-04-01..2020-04-10"), works.invoice("2020-04-11..2020-04-30")
    works.retract(handover)
    works.change("changeCustomer", "2020-04-21", customer="next")
    with refused("CONFLICT", f"{second['number']} covers 2020-04-11 to 2020-04-20"):
        works.correct(first)
    notes = works.issue("issueDueNotes", RUN, reason="Moved in later")
    assert [(note["customer"], note["net"]) for note in notes["issued"]] == [
        ("next", "-766.14"),
        ("customer-1", "766.14"),
    ]
    assert run(works, CMC_VN["network"], "2020-04-30", **{"from": "2020-04-01"}) == {"issued": [], "skipped": []}


def test_advances_are_set_off_once_and_come_back_with_a_reversal(clerk):
    clerk.vat(19)
    clerk.connect(GEON, rate="XD1V")
    clerk.use("2009", 1200)
    paid = [clerk.do("recordAdvance", point="P", month=f"2009-{month:02}-15", amount=10) for month in range(1, 13)]
    with refused("CONFLICT", f"as event {paid[0]}. For a second payment"):
        clerk.do("recordAdvance", point="P", month="2009-01-01", amount="10.00")
    clerk.do("recordAdvance", point="P", month="2010-01-01", amount=11)
    invoice = clerk.invoice("2009")
    assert (invoice["advances"], Decimal(invoice["payable"])) == ("120.00", Decimal(invoice["gross"]) - 120)
    assert [each["setOffIn"] for each in clerk.point("advances { setOffIn }")["advances"]] == [
        *[invoice["number"]] * 12,
        None,
    ]
    with refused("CONFLICT", "set off in geon"):
        clerk.retract(paid[0])
    assert clerk.correct(invoice, "reverseInvoice")["advances"] == "-120.00"
    clerk.retract(paid[0])
    assert clerk.invoice("2009")["advances"] == "110.00"


@pytest.mark.parametrize(
    ("mutation", "values", "saying"),
    [
        ("recordVatRate", {"from": "2020-01-01", "percent": 101}, "at most 100"),
        ("recordVatRate", {"from": "2020-01-01", "percent": -1}, "not be negative"),
        ("recordAdvance", {"point": "P", "month": "2020-01-01", "amount": "1.005"}, "whole cents"),
        ("recordAdvance", {"point": "P", "month": "2019-01-01", "amount": 1}, "no day of supply in 2019-01"),
        ("recordAdvance", {"point": "P", "month": "2020-01-01", "amount": 1, "customer": "x"}, "does not supply x"),
    ],
)
def test_a_senseless_rate_or_advance_is_refused(shop, mutation, values, saying):
    with refused("INVALID_INPUT", saying):
        shop.do(mutation, **values)


def test_a_run_invoices_months_and_whole_years_lists_the_rest_and_can_run_again(works):
    works.connect(POLUS | {"network": CMC_VN["network"]}, "YEARLY", since="2020-03-01")
    works.use("2020-03..2020-12", 500, "YEARLY")
    for month in ("2020-01", "2020-04"):
        works.use(month, 1000, peakKw=100)
    first = run(works, CMC_VN["network"], "2020-05-30")
    assert spans(first["issued"]) == [("2020-01-01", "2020-01-31"), ("2020-04-01", "2020-04-30")]
    assert first["skipped"] == [
        {"point": "P", "from": "2020-02-01", "to": "2020-03-31", "code": "DATA_MISSING", "invoice": None}
    ]
    assert run(works, CMC_VN["network"], "2020-05-30") == first | {"issued": []}
    works.invoice("2020-03..2020-05", "YEARLY")
    assert spans(run(works, CMC_VN["network"], "2020-12-31")["issued"]) == [("2020-06-01", "2020-12-31")]
    with refused("NOT_FOUND", "no network nowhere"):
        run(works, "nowhere", None)


def test_a_run_makes_one_invoice_of_a_month_with_a_pause(works):
    works.do("disconnectPoint", point="P", lastDay="2020-01-10")
    works.connect(CMC_VN, since="2020-01-21")
    for part in ("2020-01-01..2020-01-10", "2020-01-21..2020-01-31"):
        works.use(part, 1000, peakKw=100)
    assert spans(run(works, CMC_VN["network"], "2020-01-31")["issued"]) == [("2020-01-01", "2020-01-31")]


def test_each_network_and_local_year_has_its_own_numbers(new_database):
    moment = [datetime(2021, 12, 31, 22, 59, tzinfo=UTC)]
    with Ledger(new_database("sqlite"), lambda: moment[0]) as ledger:
        clerk = Clerk(ledger)
        clerk.vat()
        for number, point, network in (("0088/2020/E", "A", POLUS["network"]), ("0152/2020/E", "B", "cmc-detva")):
            clerk.do("recordDecision", bundled=number)
            clerk.connect(POLUS, point, network=network)
            clerk.use("2020", 1000, point)
        numbers = [clerk.invoice(month, point)["number"] for month, point in (("2020-01", "B"), ("2020-01", "A"))]
        numbers.append(clerk.invoice("2020-02", "B")["number"])
        moment[0] = datetime(2021, 12, 31, 23, 0, tzinfo=UTC)
        numbers.append(clerk.invoice("2020-03", "B")["number"])
    assert numbers == [
        *("cmc-detva-2021-000001", "polus-liptovsky-mikulas-2021-000001"),
        *("cmc-detva-2021-000002", "cmc-detva-2022-000001"),
    ]


def test_writers_at_once_leave_no_gap_and_invoice_no_day_twice(url):
    with Ledger(url) as ledger:
        clerk = Clerk(ledger)
        clerk.do("recordDecision", bundled="0088/2020/E")
        clerk.vat()
        clerk.connect(POLUS)
        clerk.use("2020", 1000)

        def try_each_month(_):
            won = 0
            with Ledger(url) as own:
                for month in range(1, 13):
                    try:
                        won += bool(Clerk(own).invoice(f"2020-{month:02}"))
                    except Exception as error:
                        if getattr(error, "code", None) != Conflict.code:
                            raise
            return won

        with ThreadPoolExecutor(4) as pool:
            assert sum(pool.map(try_each_month, range(4))) == 12
        issued = nodes(clerk.ask("{ invoices { edges { node { number from } } } }")["invoices"])
    assert [int(each["number"][-6:]) for each in issued] == list(range(1, 13))
    assert len({each["from"] for each in issued}) == 12


def test_a_customer_sees_only_the_documents_addressed_to_them(shop):
    shop.change("changeCustomer", "2020-07-01", customer="next")
    earlier, own = shop.invoice("2020-01..2020-06"), shop.invoice("2020-07..2020-12")
    shop.do("recordAdvance", point="P", month="2020-01-01", amount=5)
    tenant, page = shop.as_customer("next"), "invoices { edges { node { number } } }"
    assert tenant.document(earlier, "net") is None
    assert nodes(tenant.ask(f"{{ {page} }}")["invoices"]) == [{"number": own["number"]}]
    assert nodes(tenant.ask('{ invoices(customer: "customer-1") { edges { node { net } } } }')["invoices"]) == []
    assert tenant.point(f"{page} advances {{ amount }}") == {
        "invoices": {"edges": [{"node": {"number": own["number"]}}]},
        "advances": [],
    }
    with refused("FORBIDDEN"):
        tenant.ask("{ rebill { edges { cursor } } }")


def test_a_leaving_customer_gets_every_advance_back_also_one_that_comes_in_late(shop):
    for month in ("2020-06-01", "2020-12-01"):
        shop.do("recordAdvance", point="P", month=month, amount=50)
    shop.change("changeCustomer", "2020-07-01", customer="next")
    final = shop.invoice("2020-01..2020-06")
    shop.do("recordAdvance", point="P", month="2020-06-01", amount=50, reason="Paid twice")
    [note] = shop.issue("issueDueNotes", "issued { net payable }", reason="Late advance")["issued"]
    assert (final["advances"], note) == ("100.00", {"net": "0.00", "payable": "-50.00"})
    assert shop.correct(final, "reverseInvoice")["advances"] == "-150.00"


def test_no_note_bills_another_networks_prices(shop):
    invoice = shop.invoice("2020")
    shop.retract(shop.head - 2)
    with refused("NOT_FOUND", "was retracted"):
        shop.correct(invoice)
    shop.connect(POLUS, network="cmc-detva")
    with refused("CONFLICT", "now in another network"):
        shop.correct(invoice)
    shop.correct(invoice, "reverseInvoice")
    assert shop.invoice("2020")["number"].startswith("cmc-detva-")


def test_a_run_never_invoices_a_period_that_has_not_ended(new_database):
    with Ledger(new_database("sqlite"), lambda: datetime(2020, 6, 1, tzinfo=UTC)) as ledger:
        clerk = Clerk(ledger)
        clerk.do("recordDecision", bundled="0088/2020/E")
        clerk.vat()
        clerk.connect(POLUS)
        clerk.use("2020", 1000, estimated=True)
        assert run(clerk, POLUS["network"], "2020-12-31") == {"issued": [], "skipped": []}
