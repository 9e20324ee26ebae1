"""Slips that once went in silently."""

import re
from datetime import UTC, datetime

import pytest

from infra.auth.tokens import Caller, Role
from infra.ledger import Ledger
from infra.store.cache import Cache
from infra.store.database import Unavailable
from infra.store.repository import StoredRepository
from tests.support import BUYER, CMC_NN, CMC_VN, ISTROCHEM_NN, POLUS, ROOT, Clerk, nodes, refused, rk

NETWORK = POLUS["network"]
AMENDMENT = """number = "0001/2021/E"
network = "polus-liptovsky-mikulas"
issued_on = "1. 5. 2021"
valid_from = "1. 6. 2021"
valid_to = "31. 12. 2021"
amends = "0088/2020/E"
keep_other_prices = true
[parts.A]
nn.losses = "9,8000 €/MWh"
"""


@pytest.fixture
def shop(clerk):
    clerk.connect(POLUS)
    return clerk


def test_nothing_is_measured_after_today_but_an_estimate_or_a_new_meter_may_lie_ahead(shop):
    with Ledger(str(shop.ledger.engine.url), lambda: datetime(2021, 3, 14, 23, 30, tzinfo=UTC)) as ledger:
        clerk = Clerk(ledger)
        clerk.change("installMeter", "2021-01-01", serial="M", dials={"total": 0})
        for mistake in (
            lambda: clerk.use("2021-03", 5),
            lambda: clerk.do("recordReading", point="P", on="2021-03-16", dials={"total": 5}),
            lambda: clerk.load("2021-03-15T23:45:00+01:00", [1, 1]),
            lambda: clerk.change(
                "installMeter", "2021-04-01", serial="N", dials={"total": 0}, removedDials={"total": 9}
            ),
        ):
            with refused("INVALID_INPUT", "since today is 2021-03-15"):
                mistake()
        clerk.do("recordReading", point="P", on="2021-03-15", dials={"total": 5})
        clerk.use("2021-04", 5, estimated=True)
        clerk.change("installMeter", "2021-06-01", serial="N", dials={"total": 0})


def test_energy_between_two_readings_falls_on_the_days_of_supply(shop):
    shop.change("installMeter", "2020-01-01", serial="M", dials={"total": 0})
    left = shop.do("disconnectPoint", point="P", lastDay="2020-01-10")
    back = shop.connect(POLUS, since="2020-12-02", customer="next")
    shop.do("recordReading", point="P", on="2020-12-31", dials={"total": 400})
    [first], [second] = shop.lines("2020-01", "LOSSES"), shop.lines("2020-12", "LOSSES")
    assert (first["quantity"], second["quantity"], "400 × 10/40 days" in first["working"]) == ("100", "300", True)
    assert {left, back} <= {source["position"] for source in first["sources"]}


def test_a_note_is_refused_once_its_invoices_vat_rate_no_longer_holds(shop):
    rate = shop.vat()
    shop.use("2020", 1000)
    invoice = shop.invoice("2020")
    shop.use("2020", 2000, reason="Misread")
    shop.retract(rate)
    with refused("PRICE_NOT_ON_RECORD", "reverse it"):
        shop.correct(invoice)
    shop.vat(10)
    with refused("CONFLICT", "Reverse it"):
        shop.correct(invoice)
    assert shop.correct(invoice, "reverseInvoice")["kind"] == "CREDIT_NOTE"


def test_an_advance_of_a_customer_whose_days_were_taken_away_is_a_finding_until_it_is_paid_back(shop, cli):
    shop.change("changeCustomer", "2020-03-01", customer="never-came")
    advance = shop.do("recordAdvance", point="P", month="2020-03-01", amount=50, paidOn="2020-03-05")
    assert shop.findings("ADVANCE_LEFT_OVER", "2021-01-01") == []
    shop.change("changeCustomer", "2020-03-01", customer="came")
    assert len(shop.findings("ADVANCE_LEFT_OVER", "2021-01-01")) == 1
    with refused("INVALID_INPUT", field="on"):
        shop.do("refundAdvance", advance=advance, on="2020-03-04")
    assert (
        "was paid back to never-came"
        in cli("advances", "refund", advance, "--on", "2.4.2020", url=str(shop.ledger.engine.url)).stdout
    )
    assert (shop.findings("ADVANCE_LEFT_OVER", "2021-01-01"), shop.point("advances { refundedOn }")) == (
        [],
        {"advances": [{"refundedOn": "2020-04-02"}]},
    )
    for twice in (lambda: shop.do("refundAdvance", advance=advance, on="2020-05-01"), lambda: shop.retract(advance)):
        with refused("CONFLICT", "was paid back"):
            twice()
    with refused("NOT_FOUND", "not an advance"):
        shop.do("refundAdvance", advance=1, on="2020-05-01")


def test_an_advance_is_either_set_off_or_paid_back(shop):
    shop.vat()
    shop.use("2020", 1000)
    kept, returned = (shop.do("recordAdvance", point="P", month="2020-03-01", amount=amount) for amount in (50, 7))
    shop.do("refundAdvance", advance=returned, on="2020-04-01")
    undone = shop.retract(shop.do("refundAdvance", advance=kept, on="2020-04-01"))
    assert shop.invoice("2020")["advances"] == "50.00"
    for both in (lambda: shop.retract(undone), lambda: shop.do("refundAdvance", advance=kept, on="2021-02-01")):
        with refused("CONFLICT", "is set off"):
            both()


def test_an_advance_of_a_retracted_point_is_a_finding_of_its_network(clerk):
    connected = clerk.connect(POLUS)
    clerk.do("recordAdvance", point="P", month="2020-03-01", amount=50)
    clerk.retract(connected)
    assert clerk.ask("query($id: ID!) { network(id: $id) { findings { kind } } }", id=NETWORK)["network"][
        "findings"
    ] == [{"kind": "ADVANCE_LEFT_OVER"}]


def test_a_levys_code_that_differs_only_in_case_is_refused_also_by_way_of_a_retraction(clerk):
    def levy(code):
        return clerk.do("recordLevy", network=NETWORK, code=code, name="Fund", eurPerMwh=3, **{"from": "2020-01-01"})

    first = levy("NJF")
    with refused("CONFLICT", "has the levy NJF already", field="code"):
        levy("njf")
    undone = clerk.retract(first)
    levy("njf")
    with refused("CONFLICT", "clashes"):
        clerk.retract(undone)


def test_an_amendment_that_keeps_a_price_since_corrected_is_a_finding_until_it_is_recorded_again(shop):
    shop.do("recordDecision", toml=AMENDMENT)
    base = (ROOT / "infra/decisions/bundled/0088-2020-E.toml").read_text("utf-8")
    shop.do("recordDecision", toml=base.replace("55,72", "55,27").replace("55.72", "55.27"), reason="A slip")
    [finding] = shop.findings("AMENDMENT_OUTDATED", "2022-01-01")
    assert (finding["from"], "old parts.A.rates.C2.distribution." in finding["message"]) == ("2021-06-01", True)
    shop.do("recordDecision", toml=AMENDMENT, reason="Its base was corrected")
    assert shop.findings("AMENDMENT_OUTDATED", "2022-01-01") == []


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_decisions_of_one_day_the_higher_number_wins(shop, order):
    for text in [AMENDMENT, AMENDMENT.replace("0001/", "0002/")][::order]:
        shop.do("recordDecision", toml=text)
    assert shop.terms("2021-06-01", "decision { number }") == {"decision": {"number": "0002/2021/E"}}


def test_a_replaced_power_factor_or_detail_says_what_replaced_it(clerk):
    clerk.connect(ISTROCHEM_NN, metering="A")
    factors = [
        clerk.over("setPowerFactor", period, cosPhi="0.9") for period in ("2015-03..2015-04", "2015-04", "2015-06")
    ]
    details = [
        clerk.change("changeConnection", "2015-05-01", **each)
        for each in ({"metering": "B"}, {"vulnerable": True}, {"metering": "A"})
    ]
    found = {
        each["position"]: each["supersededBy"]
        for each in nodes(clerk.point("history { edges { node { position supersededBy } } }")["history"])
    }
    assert [found[each] for each in (*factors, *details)] == [factors[1], None, None, details[2], None, None]


@pytest.mark.parametrize(("words", "stream"), [(("rebill",), "vat"), (("findings", "FEEDER"), "contract")])
def test_a_fault_of_the_store_fails_the_command_and_is_no_finding(shop, cli, monkeypatch, words, stream):
    shop.vat()
    shop.use("2020", 1000)
    shop.invoice("2020")
    shop.use("2020", 1100, reason="Misread")
    shop.connect(CMC_VN, "MAIN")
    shop.connect(CMC_VN, "FEEDER", feederOf="MAIN")
    read = StoredRepository.stream

    def failing(repo, name):
        if name.startswith(stream) and (stream == "vat" or name.endswith("MAIN")):
            raise Unavailable("The disk is gone.")
        return read(repo, name)

    monkeypatch.setattr(StoredRepository, "stream", failing)
    done = cli(*words, url=str(shop.ledger.engine.url))
    assert (done.exit_code, done.stderr) == (1, "UNAVAILABLE: The disk is gone.\n")


def test_no_rule_or_projection_catches_a_fault_of_the_store():
    sources = [*(ROOT / "domain").rglob("*.py"), *(ROOT / "projections").rglob("*.py")]
    catching = re.compile(r"(except |suppress\().*\b(LedgerError|Exception)\b")
    assert [path.name for path in sources if catching.search(path.read_text("utf-8"))] == []


def test_two_folds_of_one_stream_are_cached_apart(clerk):
    with clerk.ledger.session() as session:
        cache, streams = Cache(), [[session.app.event_at(1)]]
    assert [cache.fold(name, streams, lambda given=name: given) for name in ("one", "other", "one")] == [
        "one",
        "other",
        "one",
    ]


def confined(clerk, kind):
    return Clerk(clerk.ledger, Caller("clerk", Role.OPERATOR, networks=frozenset([kind["network"]])))


def test_a_customer_with_no_point_belongs_to_the_network_that_recorded_them(clerk):
    ours, theirs, query = confined(clerk, POLUS), confined(clerk, CMC_NN), '{ customer(id: "new") { city } }'
    position = ours.do("recordCustomer", customer="new", **BUYER)
    assert [each.ask(query)["customer"] for each in (ours, clerk, theirs)] == [{"city": "Bratislava"}] * 2 + [None]
    for attempt in (
        lambda: theirs.do("eraseCustomer", customer="new"),
        lambda: theirs.do("recordCustomer", customer="new", **BUYER),
        lambda: theirs.retract(position),
        lambda: theirs.connect(CMC_NN, customer="new"),
    ):
        with refused("FORBIDDEN"):
            attempt()
    ours.connect(POLUS, customer="new")


def test_a_customer_whom_an_unconfined_operator_recorded_is_hidden_until_a_network_connects_them(clerk):
    ours, query = confined(clerk, POLUS), '{ customer(id: "new") { city } }'
    clerk.do("recordCustomer", customer="new", **BUYER)
    assert ours.ask(query)["customer"] is None
    with refused("FORBIDDEN"):
        ours.do("eraseCustomer", customer="new")
    ours.connect(POLUS, customer="new")
    assert ours.ask(query)["customer"] == {"city": "Bratislava"}


def test_a_tenants_may_change_is_the_same_whatever_the_next_tenant_has(clerk):
    clerk.connect(CMC_VN)
    clerk.change("changeCustomer", "2020-07-01", customer="next")
    read_at = clerk.head
    changes = [
        {"grantTrial": {"point": "P", "from": "2020-06-01", "to": "2020-07-31"}},
        {"grantTrial": {"point": "P", "from": "2020-04-01", "to": "2020-06-30"}},
        {"changeRk": {"point": "P", "from": "2020-03-01", "rk": rk(300), "unchangedSince": read_at}},
    ]

    def answers():
        query = "query($change: ProposedChange!) { mayChange(change: $change) { allowed message earliest } }"
        return [clerk.as_customer("customer-1").ask(query, change=change) for change in changes]

    before = answers()
    clerk.over("grantTrial", "2020-07..2020-09")
    clerk.change("changeRk", "2020-10-01", rk=rk(900, 1))
    assert (answers(), before[0]["mayChange"]["message"]) == (before, "You have no supply there on 2020-07-01.")


@pytest.mark.parametrize(
    "details",
    [
        {"country": "UK"},
        {"peppolId": "1234:abc"},
        {"peppolId": "0088:1234567890123"},
        {"peppolId": "0245:123"},
        {"icDph": "XX123456"},
        {"icDph": "9999999988"},
    ],
    ids=str,
)
def test_details_that_no_e_invoice_can_carry_are_refused(clerk, details):
    with refused("INVALID_INPUT", field=next(iter(details))):
        clerk.do("recordCustomer", customer="c", **BUYER | details)
