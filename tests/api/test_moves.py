"""Moving in, moving out and handing over, and taking each back."""

import re
from contextlib import nullcontext

import pytest

from infra.auth.tokens import Caller, Role
from tests.support import BUYER, POLUS, Clerk, breaker, refused
from tests.today import PARK, SHOP, WORKS, price_list

KIOSK = {"name": "Stánok, s.r.o.", "street": "Dlhá 2", "postcode": "031 01", "city": "Mesto", "ico": "000 000 21"}
PREVIEW = """query($input: RecordAllInput!) { preview(input: $input) { refusal { message } warnings fingerprint
  changes { subject label before after } shares { customerName from to kwh estimated } } }"""


@pytest.fixture
def unit(park):
    """A shop on a price list, whose meter counts 40 kWh for each unit, and showed 110 at the end of January."""
    park.connect(SHOP, since="2025-01-01", billing="MONTHLY", breaker=breaker(63), vulnerable=True)
    park.change("assignPriceList", "2025-01-01", code="SHOPS")
    park.change("installMeter", "2025-01-01", serial="M-40", dials={"total": 100}, multiplier=40)
    park.do("recordReading", point="P", on="2025-01-31", dials={"total": 110})
    return park


def preview(clerk, mutation, **values):
    return clerk.ask(PREVIEW, input={"entries": [{mutation: values}]})["preview"]


def rows(found):
    return [tuple(each.values()) for each in found]


def state(clerk):
    fields = """supplies { customer from to party { name } } meters { serial readings { on total } }
      termsBetween(from: "2025-01-01", to: "2025-12-31") { from terms { priceList vulnerable } }"""
    return clerk.point(fields), clerk.ask("{ customers { edges { node { id } } } }")


def test_a_move_in_keeps_the_units_meter_breaker_and_price_list(unit):
    unit.do("moveOut", point="P", lastDay="2025-01-31")
    move = {"point": "P", "from": "2025-03-01", "tenant": KIOSK, "dials": {"total": 112}}
    assert rows(preview(unit, "moveIn", **move)["shares"]) == [
        (None, "2025-02-01", "2025-02-28", "80", False),
        ("Stánok, s.r.o.", "2025-03-01", "2025-03-31", None, False),
    ]
    unit.do("moveIn", **move)
    unit.do("recordReading", point="P", on="2025-03-31", dials={"total": 142})
    assert [line["quantity"] for line in unit.lines("2025-03", "ELECTRICITY")] == ["1200"]
    kept = {"customer": "00000021", "breaker": {"amps": 63}, "billing": "MONTHLY", "vulnerable": False}
    assert unit.terms("2025-03-01", "customer breaker { amps } billing vulnerable") == kept


def test_a_move_in_can_open_a_new_point_and_install_a_meter(park):
    meter = {"serial": "N", "dials": {"total": 5}, "multiplier": 2}
    with refused("INVALID_INPUT", "new point", field="rate"):
        park.change("moveIn", "2025-01-01", tenant=KIOSK, network=PARK)
    new = {"network": PARK, "rate": "C2", "metering": "C", "breaker": breaker(20), "newMeter": meter}
    park.change("moveIn", "2025-01-01", tenant=KIOSK, **new)
    assert park.point("meters { serial multiplier }") == {"meters": [{"serial": "N", "multiplier": 2}]}
    with refused("CONFLICT", "is not empty", field="from"):
        park.change("moveIn", "2025-02-01", tenant={"customer": "customer-1"})


def test_a_handover_shows_who_pays_for_which_days_and_each_old_value(unit):
    move = {"point": "P", "from": "2025-02-15", "tenant": KIOSK, "priceList": None}
    with refused("INVALID_INPUT", "dials of meter M-40 at the end of 2025-02-14", field="dials"):
        unit.do("handOver", **move)
    found = preview(unit, "handOver", dials={"total": 115}, **move)
    assert rows(found["shares"]) == [
        (BUYER["name"], "2025-02-01", "2025-02-14", "200", False),
        (KIOSK["name"], "2025-02-15", "2025-02-28", None, False),
    ]
    assert [row[1:] for row in rows(found["changes"]) if row[0] == "P from 2025-02-15"] == [
        ("Customer", BUYER["name"], KIOSK["name"]),
        ("Vulnerable customer", "yes", None),
        ("Price list", "SHOPS", "another supplier"),
    ]
    assert found["warnings"] == []
    unit.do("recordReading", point="P", on="2025-02-28", dials={"total": 117})
    unread = preview(unit, "handOver", unread=True, **move)["shares"]
    assert [(each["kwh"], each["estimated"]) for each in unread] == [("140", True), ("140", True)]


def test_a_company_on_record_is_recognised_and_never_overwritten(unit):
    unit.do("recordCustomer", customer="other", **KIOSK, dic="9999999977", email="k@example.org")
    before, move = unit.ask('{ customer(id: "other") { name dic email } }'), {"unread": True}
    with refused("CONFLICT", "That is Stánok, s.r.o., customer other", field="tenant.ico"):
        unit.change("handOver", "2025-02-15", tenant=KIOSK | {"name": "Iná firma"}, **move)
    unit.change("handOver", "2025-02-15", tenant=KIOSK | {"name": "STANOK s. r. o."}, **move)
    assert unit.terms("2025-02-15", "customer") == {"customer": "other"}
    assert unit.ask('{ customer(id: "other") { name dic email } }') == before
    with refused("INVALID_INPUT", "theirs"):
        unit.change("handOver", "2025-03-15", tenant={"ico": "00000021"}, **move)
    with refused("NOT_FOUND", field="tenant.customer"):
        unit.change("handOver", "2025-03-15", tenant={"customer": "nobody"}, **move)


def test_a_new_customer_never_gets_an_id_that_another_has(unit):
    unit.do("recordCustomer", customer="00000021", **BUYER | {"ico": "00000099"})
    unit.change("handOver", "2025-02-01", tenant=KIOSK)
    assert unit.terms("2025-02-01", "customer") == {"customer": "P/2025-02-01"}


def test_a_company_of_another_network_stays_unknown_to_a_confined_clerk(unit):
    unit.connect(POLUS, "FAR", customer="00000021")
    unit.do("recordCustomer", customer="00000021", **KIOSK | {"name": "SECRET"})
    confined = Clerk(unit.ledger, Caller("c", Role.OPERATOR, networks=frozenset({PARK})))
    confined.change("handOver", "2025-02-01", tenant=KIOSK)
    assert "SECRET" not in str(
        confined.ask('{ search(text: "0021") { customerName } customers { edges { node { party { name } } } } }')
    )


def test_a_price_list_with_two_bands_needs_a_meter_with_two(unit):
    price_list(unit, "2025-01-01", {"vt": 120, "nt": 80}, "TWO")
    with refused("INVALID_INPUT", "has one dial", field="priceList"):
        unit.change("handOver", "2025-02-01", tenant=KIOSK, priceList="TWO")
    assigned = {"point": "P", "from": "2025-01-01", "code": "TWO"}
    assert "has one dial" in unit.warnings("assignPriceList", **assigned)[0]
    unit.do("assignPriceList", **assigned)
    skipped = (
        f'{{ dueInvoices(input: {{network: "{PARK}", to: "2025-01-31"}}) {{ skipped {{ code lacksReadings }} }} }}'
    )
    assert unit.ask(skipped)["dueInvoices"]["skipped"] == [{"code": "DATA_MISSING", "lacksReadings": False}]


@pytest.mark.parametrize("mutation", ["handOver", "moveOut", "moveIn"])
def test_a_move_is_taken_back_as_one_and_brought_back_as_one(unit, mutation):
    if mutation == "moveIn":
        unit.do("moveOut", point="P", lastDay="2025-01-31")
    arrival = {"from": "2025-02-15", "tenant": KIOSK, "priceList": None}
    move = {"point": "P", "dials": {"total": 115}} | ({"lastDay": "2025-02-14"} if mutation == "moveOut" else arrival)
    before, position = state(unit), unit.do(mutation, key="once", **move)
    assert (unit.do(mutation, key="once", **move), unit.head) == (position, position)
    after, undone = state(unit), unit.do("retract", position=position - 1, together=True, reason="Wrong unit")
    assert state(unit) == before != after
    unit.do("retract", position=undone, together=True, reason="It was right")
    assert state(unit) == after


def test_a_newcomer_who_has_a_document_keeps_their_details_when_the_move_is_taken_back(unit):
    position = unit.change("handOver", "2025-01-01", tenant=KIOSK)
    invoice = unit.invoice("2025-01")
    unit.do("retract", position=position, together=True, reason="Wrong unit")
    assert unit.document(unit.correct(invoice), "buyer { name }") == {"buyer": {"name": KIOSK["name"]}}


def test_only_what_was_checked_is_recorded(unit):
    reading = {"point": "P", "on": "2025-01-31", "dials": {"total": 120}, "reason": "A slip"}
    checked = preview(unit, "recordReading", **reading)
    assert rows(checked["changes"]) == [("P at the end of 2025-01-31", "Dials", "110", "120")]
    unit.do("recordReading", **reading | {"dials": {"total": 130}})
    head, entries = unit.head, [{"recordReading": reading}]
    with refused("CONFLICT", "Check it again", field="checked"):
        unit.do("recordAll", entries=entries, checked=checked["fingerprint"])
    assert unit.head == head
    checked = preview(unit, "recordReading", **reading)
    unit.connect(SHOP, "UNRELATED")
    assert unit.do("recordAll", entries=entries, checked=checked["fingerprint"]) == head + 2


def test_a_check_names_each_detail_that_a_blank_would_erase(unit):
    found = preview(unit, "recordCustomer", customer="customer-1", **BUYER | {"dic": None, "city": "Nitra"})
    assert [row[1:] for row in rows(found["changes"])] == [("Town", "Bratislava", "Nitra"), ("DIČ", BUYER["dic"], None)]


def test_a_run_issues_only_the_amounts_that_it_showed(unit):
    fields = "point customer from to gross payable"
    due = f'{{ dueInvoices(input: {{network: "{PARK}", to: "2025-01-31"}}) {{ due {{ {fields} }} }} }}'
    outcome, run = "issued { number } skipped { code }", {"network": PARK, "to": "2025-01-31"}
    shown = unit.ask(due)["dueInvoices"]["due"]
    unit.do("recordReading", point="P", on="2025-01-31", dials={"total": 130}, reason="Another tab")
    refusal = {"issued": [], "skipped": [{"code": "CONFLICT"}]}
    assert unit.issue("issueDueInvoices", outcome, expected=shown, **run) == refusal
    [invoice] = unit.issue("issueDueInvoices", outcome, expected=unit.ask(due)["dueInvoices"]["due"], **run)["issued"]
    unit.do("recordReading", point="P", on="2025-01-31", dials={"total": 110}, reason="Back")
    for net, count in (("-1.00", 0), (unit.document(invoice, "correctionDue { net }")["correctionDue"]["net"], 1)):
        notes = unit.issue("issueDueNotes", outcome, reason="R", expected=[{"invoice": invoice["number"], "net": net}])
        assert (len(notes["issued"]), len(notes["skipped"])) == (count, 1 - count)


def test_the_command_line_moves_a_tenant_and_takes_it_back(unit, cli):
    def run(*words):
        done = cli(*words, url=str(unit.ledger.engine.url))
        assert done.exit_code == 0, done.output
        return done.stdout

    before, details = state(unit), [word for name, value in KIOSK.items() for word in (f"--{name}", value)]
    move = "move", "over", "P", "--from", "15.2.2025", "--dial", "115", *details
    assert re.search(r"Pekáreň Ľaľa.*200\n.*Stánok.*nothing was recorded", run(*move, "--dry-run"), re.DOTALL)
    assert state(unit) == before
    run(*move)
    handover = unit.head
    run("move", "out", "P", "--last-day", "2025-02-28", "--dial", "116")
    run("move", "in", "P", "--from", "2025-04-01", "--dial", "117", "--ico", BUYER["ico"], "--breaker", 3, 25)
    assert re.search(r"00000021 +Stánok.* P +2025-02-15 +2025-02-28", run("customers"))
    assert re.search(r"M-40 +Meter number +Pekáreň", run("find", "m40"))
    assert re.search(r"2025-02 +40\.000", run("months", "--customer", "00000021"))
    for position in (unit.head, handover + 1, handover):
        run("retract", position, "--together", "--reason", "A trial")
    assert state(unit) == before


def test_another_breaker_ends_the_mrk_that_the_last_tenant_agreed(park):
    park.connect(SHOP, breaker=breaker(63), mrkKw=20)
    park.do("moveOut", point="P", lastDay="2024-01-31")
    park.change("moveIn", "2024-03-01", tenant=KIOSK, breaker=breaker(100))
    park.use("2024-03", 0)
    assert park.charges("2024-03") == {"CAPACITY": "75.00"}


def test_a_late_handover_does_not_reach_the_tenant_after_and_warns_of_what_it_takes_over(unit):
    unit.change("handOver", "2025-06-01", tenant=KIOSK, unread=True)
    unit.change("changeConnection", "2025-03-01", seasonal=True)
    late = {
        "tenant": KIOSK | {"name": "Skorší", "ico": None},
        "vulnerable": True,
        "priceList": None,
        "from": "2025-02-01",
    }
    assert len([each for each in unit.warnings("handOver", point="P", **late) if "later change" in each]) == 1
    unit.do("handOver", point="P", **late)
    assert unit.terms("2025-06-01", "vulnerable priceList") == {"vulnerable": False, "priceList": "SHOPS"}


def test_a_stranger_who_takes_over_a_feeder_is_warned_of(park):
    park.connect(WORKS)
    park.connect(WORKS, "F", feederOf="P")
    assert "tied to P" in park.warnings("handOver", point="F", tenant=KIOSK, **{"from": "2025-01-01"})[0]


def test_a_take_back_leaves_what_another_move_or_an_advance_needs_and_no_more(unit):
    out = unit.do("moveOut", point="P", lastDay="2025-02-14", dials={"total": 111})
    arrival = unit.change("moveIn", "2025-02-15", tenant=KIOSK, dials={"total": 111})
    unit.do("retract", position=out, together=True, reason="It was a handover")
    assert unit.point("dataUntil") == {"dataUntil": "2025-02-14"}
    unit.do("recordAdvance", point="P", month="2025-03-01", amount=10)
    unit.do("retract", position=arrival, together=True, reason="Wrong unit")
    assert unit.point("advances { customerName }") == {"advances": [{"customerName": KIOSK["name"]}]}
    edit = {"recordCustomer": BUYER | {"customer": "customer-1", "city": "Omyl"}}
    position = unit.do("recordAll", entries=[edit, {"changeMrk": {"point": "P", "from": "2025-04-01", "kw": 30}}])
    unit.do("retract", position=position, together=True, reason="A slip")
    assert unit.ask('{ customer(id: "customer-1") { city } }') == {"customer": {"city": BUYER["city"]}}


def test_a_moves_key_is_not_taken_for_another_newcomer_nor_an_ico_for_one_of_two(unit):
    unit.change("handOver", "2025-02-01", key="k", tenant=KIOSK)
    with refused("CONFLICT", field="idempotencyKey"):
        unit.change("handOver", "2025-02-01", key="k", tenant=KIOSK | {"ico": "00000022"})
    unit.do("recordCustomer", customer="branch", **BUYER)
    with refused("CONFLICT", "Choose one", field="tenant.ico"):
        unit.change("handOver", "2025-03-01", tenant={"ico": BUYER["ico"]}, unread=True)


def test_a_check_of_quarter_hours_or_of_an_erasure_goes_stale_and_that_of_an_approval_does_not(unit):
    unit.connect(WORKS, "W")
    profile = {"point": "W", "start": "2024-03-01T00:00:00+01:00", "reason": "R"}
    unit.do("recordProfile", activeKw=[100] * 96, **profile)
    reading = {"point": "P", "on": "2025-02-28", "dials": {"total": 120}}
    request = unit.as_customer("customer-1").issue("submitRequest", "id", reading=reading)
    entries = {
        "recordProfile": profile | {"activeKw": [200] * 96},
        "eraseCustomer": {"customer": "customer-1"},
        "decideRequest": request | {"approve": True},
    }
    checks = {name: preview(unit, name, **values) for name, values in entries.items()}
    assert rows(checks["recordProfile"]["changes"]) == [("W, 2024-03-01", "kWh", "2400", "4800")]
    unit.do("recordProfile", activeKw=[300] * 96, **profile)
    unit.do("recordCustomer", customer="customer-1", **KIOSK)
    for name, values in entries.items():
        with nullcontext() if name == "decideRequest" else refused("CONFLICT", field="checked"):
            unit.do("recordAll", entries=[{name: values}], checked=checks[name]["fingerprint"])


def test_a_check_shows_each_detail_of_the_operator(park):
    details = {"name": "Iný park, a.s.", "street": "Nová 9", "postcode": "010 01", "city": "Žilina", "ico": "00000021"}
    details |= {"dic": "9999999977", "icDph": "SK9999999977", "email": "iny@example.org", "phone": "+421 900 000 001"}
    details |= {"iban": "SK3112000000198742637541", "register": "Oddiel Sa", "invoiceText": "Text", "bic": "GIBASKBX"}
    found = preview(park, "recordOperator", network=PARK, **details)
    assert found["refusal"] is None
    assert {each["after"] for each in found["changes"]} >= set(details.values())


@pytest.mark.parametrize(("day", "is_doubted"), [("2025-02-28", False), ("2025-03-03", False), ("2025-03-31", True)])
def test_a_reading_long_after_an_unread_month_is_doubted(unit, day, is_doubted):
    warnings = preview(unit, "recordReading", point="P", on=day, dials={"total": 120})["warnings"]
    assert ["no reading on 2025-02-28" in each for each in warnings] == [True] * is_doubted
