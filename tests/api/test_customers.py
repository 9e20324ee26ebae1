"""The list of customers, the search, the months' totals, and what a network is reminded of."""

import io
import json
from zipfile import ZipFile

import pytest

from api.history import import_history
from infra.auth.tokens import Caller, Role
from infra.ledger import Ledger
from tests.support import BUYER, POLUS, Clerk, client_for, nodes, refused, served, token_for
from tests.today import DECISION, PARK, SHOP, WORKS, levy, price_list, set_up

MONTHS = "months { month kwh pointsUnread net }"


def network(clerk, fields):
    return clerk.ask(f'{{ network(id: "{PARK}") {{ {fields} }} }}')["network"]


def test_customers_are_paged_by_name_and_found_whatever_the_accents(url):
    with Ledger(url) as ledger:
        clerk = set_up(Clerk(ledger))
        for id, name in (("z", "Ábel"), ("y", "beta"), ("x", "Čaj")):
            clerk.connect(SHOP, f"P-{id}", customer=id)
            clerk.do("recordCustomer", customer=id, **BUYER | {"name": name, "ico": f"0000000{ord(id) % 10}"})
        clerk.retract(clerk.connect(SHOP, "GONE", customer="gone"))
        clerk.change("installMeter", "2024-01-01", "P-x", serial="AB-123", dials={"total": 0})
        clerk.use("2024-01", 1, "P-y")
        invoice = clerk.invoice("2024-01", "P-y")
        asked = "query($after: String) { customers(first: 2, after: $after) { edges { cursor node { id } } } }"
        first = clerk.ask(asked)["customers"]
        second = clerk.ask(asked, after=first["edges"][-1]["cursor"])["customers"]
        assert [each["id"] for each in nodes(first) + nodes(second)] == ["z", "y", "x", "customer-1"]
        assert (
            len(nodes(clerk.ask(f'{{ customers(network: "{PARK}") {{ edges {{ node {{ id }} }} }} }}')["customers"]))
            == 3
        )
        search = "query($text: String!) { search(text: $text) { kind customerName } }"
        for text, found in (
            ("CAJ", ("CUSTOMER", "Čaj")),
            ("p-z", ("POINT", "Ábel")),
            ("ab 12", ("METER", "Čaj")),
            (invoice["number"], ("DOCUMENT", "beta")),
        ):
            assert [tuple(each.values()) for each in clerk.ask(search, text=text)["search"]] == [found]
        position = clerk.do("moveOut", point="P-x", lastDay="2024-01-31", dials={"total": 9})
        together = clerk.ask(f"{{ event(position: {position}) {{ togetherFrom togetherTo }} }}")["event"]
        assert together == {"togetherFrom": position - 1, "togetherTo": position}
        with refused("FORBIDDEN"):
            clerk.as_customer("x").ask(search, text="a")


def test_each_line_of_a_history_file_is_a_command_of_its_own(clerk):
    lines = (json.dumps({"do": "connectPoint", "input": {"id": id, "customer": "c", **POLUS}}) for id in "AB")
    with clerk.ledger.session() as session:
        import_history(session, io.BytesIO("\n".join(lines).encode()), "history", "clerk")
    clerk.do("retract", position=clerk.head, together=True, reason="Only B")
    assert (clerk.point("id", "A"), clerk.point("id", "B")) == ({"id": "A"}, None)


def test_months_add_up_every_kind_of_meter_and_name_what_is_missing(park):
    park.connect(SHOP, "DIALS", "2024-01-01", billing="QUARTERLY")
    park.change("installMeter", "2024-01-01", "DIALS", serial="M", dials={"total": 0})
    park.do("recordReading", point="DIALS", on="2024-03-31", dials={"total": 910})
    park.change("changeCustomer", "2024-03-11", "DIALS", customer="next")
    park.connect(WORKS, "LOAD", "2024-02-01")
    park.load("2024-02-01T00:00:00+01:00", [4] * 96 * 29, "LOAD")
    invoice = park.invoice("2024-01..2024-02", "DIALS")
    months = network(park, MONTHS)["months"]
    assert (len(months), months[0]["kwh"], months[0]["pointsUnread"]) == (12, None, 0)
    assert [tuple(each.values())[:3] for each in months[-3:]] == [
        ("2024-01-01", "310.000", 0),
        ("2024-02-01", "3074.000", 0),
        ("2024-03-01", "310.000", 1),
    ]
    assert (invoice["net"], [each["net"] for each in months[-3:]]) == ("54.00", ["27.90", "26.10", "0.00"])
    [own] = nodes(park.ask(f'{{ customers(id: "next") {{ edges {{ node {{ {MONTHS} }} }} }} }}')["customers"])
    assert [each["kwh"] for each in own["months"][-2:]] == [None, "210.000"]


def test_a_price_that_ran_out_is_reminded_of_for_as_long_as_somebody_needs_it(park):
    levy(park, "2024-01-01", 10, to="2024-12-31")
    price_list(park, "2024-01-01", {"total": 90}, "OLD", to="2024-12-31")
    park.connect(SHOP)
    assert [each for each in network(park, "runningOut")["runningOut"] if "price" in each] == [
        "No price of 'TPS' is on record for the days after 2024-12-31."
    ]
    park.do("disconnectPoint", point="P", lastDay="2024-12-31")
    assert "price" not in str(network(park, "runningOut"))


def test_a_network_is_told_that_it_bills_no_levy_and_no_electricity(clerk):
    clerk.do("recordDecision", toml=DECISION.replace("2027-12-31", "2199-12-31"))
    clerk.connect(SHOP)
    assert [each[:9] for each in network(clerk, "leftOut")["leftOut"]] == ["No levy i", "No tenant"]
    levy(clerk, "2024-01-01", 10)
    price_list(clerk, "2024-01-01", {"total": 90})
    clerk.change("assignPriceList", "2024-01-01", code="SHOPS")
    assert network(clerk, "leftOut") == {"leftOut": []}


@pytest.mark.parametrize(("price", "count"), [("25.939 €/kWh", 1), ("0.025939 €/MWh", 1), ("25.939 €/MWh", 0)])
def test_a_first_decisions_price_in_the_wrong_unit_is_doubted(clerk, price, count):
    asked = "query($toml: String!) { checkDecision(toml: $toml) { warnings { key } } }"
    found = clerk.ask(asked, toml=DECISION.replace("0.03 €/kWh", price))["checkDecision"]["warnings"]
    assert found.count({"key": "parts.A.rates.C2.distribution"}) == count


def test_exports_go_by_supply_and_in_parts_and_a_backup_is_restored_over_http(park, new_database, monkeypatch):
    monkeypatch.setattr("api.http.exports.MOST_IN_A_ZIP", 2)
    for point in "ABC":
        park.connect(SHOP, point)
        park.use("2024-11", 1, point)
        park.invoice("2024-11", point)
    november = {"from": "2024-11-01", "to": "2024-11-30"}
    with served(str(park.ledger.engine.url)) as address, client_for(address, token_for(park.ledger)) as client:
        for by, count in (("issue", 0), ("supply", 3)):
            assert client.get("/export/accounting.csv", params=november | {"by": by}).text.count("\n") == 1 + count
        assert "in parts" in client.get("/export/documents.zip").text
        assert len(ZipFile(io.BytesIO(client.get("/export/documents.zip?part=2").content)).namelist()) == 2
        backup = client.get("/export/ledger.jsonl.gz").content
    with Ledger(url := new_database("sqlite")) as empty, served(url) as address:
        confined = token_for(empty, Caller("c", Role.OPERATOR, networks=frozenset({PARK})))
        with client_for(address, confined) as client:
            assert client.post("/import/ledger", content=backup).status_code == 403
        with client_for(address, token_for(empty)) as client:
            assert "cut off" in client.post("/import/ledger", content=backup[:-200]).text
            assert client.post("/import/ledger", content=backup).json()["position"] == park.head
            assert client.post("/import/ledger", content=backup).status_code == 409
