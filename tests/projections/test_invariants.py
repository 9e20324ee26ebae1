"""What holds after any history of moves, readings, advances and invoices."""

import os
import random
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

import pytest

from domain.kernel.errors import LedgerError
from tests.support import CMC_VN, POLUS, breaker, nodes, rk

SEEDS = range(int(os.environ.get("SEEDS", "8")))


def some_day(source):
    return date(2020, 1, 2) + timedelta(source.randrange(360))


def dial_on(day, source):
    return 20 * (day - date(2019, 12, 31)).days + source.randrange(20)


def lived(clerk, source):
    """Whatever the ledger refuses is left out."""
    clerk.vat()
    clerk.connect(POLUS)
    clerk.change("installMeter", "2020-01-01", serial="M", dials={"total": 0})

    def pause(day):
        clerk.do("disconnectPoint", point="P", lastDay=str(day))
        if source.random() < 0.8:
            clerk.connect(POLUS, since=str(day + timedelta(source.randrange(2, 60))), customer=source.choice("abc"))

    def invoice(day):
        clerk.invoice(f"{day:%Y-%m}")

    def read(day):
        clerk.do("recordReading", point="P", on=str(day), dials={"total": dial_on(day, source)}, reason="Read")

    steps = [
        *[read, invoice] * 3,
        pause,
        lambda day: clerk.change("changeCustomer", str(day), customer=source.choice("abc")),
        lambda day: clerk.do("recordAdvance", point="P", month=str(day), amount=source.randrange(10, 99)),
    ]
    read(date(2020, 12, 31))
    for _ in range(25):
        with suppress(LedgerError):
            source.choice(steps)(some_day(source))
    return clerk.point("supplies { customer from to }")["supplies"]


def stale(clerk):
    found = clerk.ask("{ rebill { edges { node { invoice { number } outstanding { net } } } } }")["rebill"]
    return {
        each["invoice"]["number"]: Decimal(each["outstanding"]["net"]) for each in nodes(found) if each["outstanding"]
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_every_kwh_between_two_readings_is_billed_to_someone_exactly_once(clerk, seed):
    supplies = lived(clerk, random.Random(seed))
    readings = nodes(
        clerk.ask('{ events(filter: {types: ["ReadingRecorded"]}) { edges { node { data } } } }')["events"]
    )
    last = Decimal([each["data"] for each in readings if each["data"]["day"] == "2020-12-31"][-1]["dials"]["total"])
    periods = (
        f"{each['from']}..{min(each['to'] or '2021', '2020-12-31')}" for each in supplies if each["from"] < "2021"
    )
    billed = sum(Decimal(line["quantity"]) for period in periods for line in clerk.lines(period, "LOSSES"))
    # Between two readings that both proved to lie outside any supply, nobody can be billed. That is a finding.
    unbillable = clerk.findings("DATA_DISAGREES", "2021-06-01")
    assert billed == last if not unbillable else billed < last


@pytest.mark.parametrize("seed", SEEDS)
def test_a_dry_run_lists_exactly_the_invoices_that_then_move(clerk, seed):
    lived(clerk, source := random.Random(seed))
    imported = 0
    for day in (date(2020, 1, 1), *(some_day(source) for _ in range(7))):
        before = stale(clerk)
        text = f"point;date;total\nP;{day};{dial_on(day, source)}"
        with suppress(LedgerError):
            listed = clerk.load_file(text, "Read", dry_run=True).moved_bills
            clerk.load_file(text, "Read")
            after, imported = stale(clerk), imported + 1
            moved = {number: after.get(number, 0) - before.get(number, 0) for number in before | after}
            assert {each.invoice: each.change for each in listed if each.invoice} == {
                number: by for number, by in moved.items() if by
            }
    assert imported


@pytest.mark.parametrize("seed", SEEDS)
def test_an_advance_is_set_off_or_reported(clerk, seed):
    supplies = lived(clerk, source := random.Random(seed))
    for each in supplies:
        with suppress(LedgerError):
            clerk.do("recordAdvance", point="P", month=each["from"], amount=5)
    with suppress(LedgerError):
        clerk.change("changeCustomer", source.choice(supplies)["from"], customer="late")
    with suppress(LedgerError):
        clerk.do("disconnectPoint", point="P", lastDay="2020-12-31")
    for _ in range(2):
        clerk.issue("issueDueInvoices", "skipped { code }", network=POLUS["network"], to="2020-12-31")
        reported = {found["sources"][0]["position"] for found in clerk.findings("ADVANCE_LEFT_OVER", "2021-06-01")}
        advances = clerk.point("advances { customer setOffIn event { position } } supplies { customer to }")
        staying = {each["customer"] for each in advances["supplies"] if not each["to"]}
        left = {
            each["event"]["position"]
            for each in advances["advances"]
            if not each["setOffIn"] and each["customer"] not in staying
        }
        assert reported <= left
        clerk.issue("issueDueNotes", "skipped { code }", reason="Moved")
    assert (bool(advances["advances"]), reported) == (True, left)


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_may_change_agrees_with_its_mutation(clerk, seed):
    source, outcomes = random.Random(seed), set()
    clerk.connect(CMC_VN, "VN")
    clerk.connect(POLUS, "NN")
    for _ in range(40):
        month = source.randrange(1, 13)
        name, given = source.choice(
            [
                ("changeRk", {"point": "VN", "rk": rk(source.randrange(100, 1100), source.choice([1, 3, 12]))}),
                (
                    "changeMrk",
                    {
                        "point": "VN",
                        "kw": source.randrange(0, 1500),
                        "unchangedSince": clerk.head - source.randrange(3),
                    },
                ),
                (
                    "swapBreaker",
                    {"point": source.choice(["NN", "VN"]), "breaker": breaker(source.choice([16, 40, 63]))},
                ),
                (
                    "changeRate",
                    {
                        "point": "NN",
                        "rate": source.choice(["C1", "C3", "C7"]),
                        "override": source.choice([None, "Agreed"]),
                    },
                ),
                ("grantTrial", {"point": "VN", "to": str(date(2020 + month // 12, month % 12 + 1, 1) - timedelta(1))}),
            ]
        )
        given["from"] = f"2020-{month:02}-{source.choice([1, 1, 1, 15]):02}"
        query = "query($change: ProposedChange!) { mayChange(change: $change) { code message } }"
        foreseen, outcome = clerk.ask(query, change={name: given})["mayChange"], {"code": None, "message": None}
        try:
            clerk.do(name, **given)
        except LedgerError as refusal:
            outcome = {"code": refusal.code, "message": str(refusal)}
        assert foreseen == outcome
        outcomes.add(outcome["code"])
    assert {None, "AGAINST_DECISION", "INVALID_INPUT"} <= outcomes
