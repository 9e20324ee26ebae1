"""A dispute from the complaint to the report, and the erasure of what was written."""

import csv
import io
import re
from datetime import UTC, datetime, timedelta
from pathlib import Path

import httpx
import pytest
from sqlalchemy import select

from infra.auth import links
from infra.auth.tokens import Caller, Role
from infra.ledger import Ledger
from infra.store import tables
from tests.documents import text_of
from tests.support import POLUS, Clerk, client_for, code_of, post, refused, run_here, served, token_for

DISPUTE = "id state openedOn dueOn closedOn text answer corrections { number }"
COMPLAINT = '=SECRET #panic("x") *<b>stav</b>* ' + "ž" * 80


@pytest.fixture
def shop(url):
    """January is invoiced on 2020-02-03, on a reading that is too high."""
    with Ledger(url, lambda: datetime(2020, 2, 3, 9, tzinfo=UTC)) as ledger:
        (clerk := Clerk(ledger)).do("recordDecision", bundled="0088/2020/E")
        clerk.vat()
        clerk.connect(POLUS)
        clerk.name_the_parties()
        clerk.change("installMeter", "2020-01-01", serial="M1", dials={"total": 0})
        clerk.do("recordReading", point="P", on="2020-01-31", dials={"total": 9000})
        clerk.number = clerk.invoice("2020-01")["number"]
        yield clerk


def complain(shop, customer="customer-1", **values):
    return shop.as_customer(customer).issue(
        "openDispute", DISPUTE, **{"invoice": shop.number, "text": COMPLAINT} | values
    )


def settle(shop, dispute):
    shop.do("recordReading", point="P", on="2020-01-31", dials={"total": 1000}, reason="Preklep")
    note = shop.correct({"number": shop.number})
    investigator = Clerk(shop.ledger, Caller("i", Role.INVESTIGATOR))
    return note, investigator.issue("closeDispute", DISPUTE, id=dispute["id"], upheld=True, text="SECRET answer")


def test_it_is_due_in_thirty_days_and_lists_the_notes_of_its_time(shop):
    dispute = complain(shop)
    assert (dispute["openedOn"], dispute["dueOn"], dispute["text"]) == ("2020-02-03", "2020-03-04", COMPLAINT)
    assert [len(shop.findings("DISPUTE_OVERDUE", day)) for day in ("2020-03-04", "2020-03-05")] == [0, 1]
    note, closed = settle(shop, dispute)
    shop.correct({"number": shop.number}, "reverseInvoice")
    one = 'dispute(id: "%s", asOf: {position: %s}) { %s }'
    now, then = (one % (dispute["id"], position, DISPUTE) for position in (shop.head, dispute["id"]))
    asked = f"{{ now: {now} then: {then} }}"
    assert shop.ask(asked) == {"now": closed, "then": dispute}
    assert (closed["state"], closed["corrections"]) == ("UPHELD", [{"number": note["number"]}])
    assert shop.findings("DISPUTE_OVERDUE", "2020-03-05") == []
    with refused("CONFLICT", "final"):
        shop.issue("closeDispute", "id", id=dispute["id"], upheld=False, text="No")
    for values, code in (
        ({"customer": "stranger"}, "NOT_FOUND"),
        ({"text": " "}, "INVALID_INPUT"),
        ({"text": "x" * 4001}, "LIMIT_EXCEEDED"),
        ({"receivedOn": "2020-02-01"}, "FORBIDDEN"),
    ):
        with refused(code):
            complain(shop, **values)
    with refused("FORBIDDEN"):
        Clerk(shop.ledger, Caller("i", Role.INVESTIGATOR)).issue("openDispute", "id", invoice=shop.number, text="x")


def test_its_words_travel_with_an_export_and_go_with_an_erasure(shop, url, tmp_path):
    tenant, dispute = shop.as_customer("customer-1"), complain(shop)
    settle(shop, dispute)
    swap = {"point": "P", "from": "2020-03-01", "breaker": {"phases": 3, "amps": 80}, "reason": "SECRET note"}
    request = tenant.issue(
        "submitRequest", "id", "SECRET key", change={"swapBreaker": swap | {"inspectionReport": "SECRET"}}
    )
    shop.issue("decideRequest", "id", id=request["id"], approve=True, reason="SECRET reason")
    copy = f"sqlite:///{tmp_path}/copy.db"
    run_here(url, "export", tmp_path / "all.jsonl")
    run_here(copy, "restore", tmp_path / "all.jsonl")
    assert "SECRET answer" in run_here(copy, "disputes", "list", "--json").stdout

    shop.do("eraseCustomer", customer="customer-1")
    words = f"""{{ dispute(id: "{dispute["id"]}") {{ text answer }}
        request(id: "{request["id"]}") {{ note reason inspectionReport }} }}"""
    assert {text for each in shop.ask(words).values() for text in each.values()} == {None}
    with shop.ledger.engine.connect() as connection:
        rows = [row for table in tables.metadata.sorted_tables for row in connection.execute(select(table))]
    assert "SECRET" not in str(rows)
    verified = run_here(url, "verify")
    assert (verified.exit_code, "Note" in verified.stdout) == (0, False)
    run_here(url, "disputes", "report", dispute["id"], "--out", tmp_path / "report.pdf", "--language", "en")
    assert "The text was erased" in text_of((tmp_path / "report.pdf").read_bytes())


def test_a_changed_text_fails_verification(shop, url):
    dispute, row = complain(shop), tables.customer_details.c
    with shop.ledger.engine.begin() as connection:
        forged = b"0" * 16 + b'{"text":"Nothing is wrong"}'
        connection.execute(
            tables.customer_details.update().where(row.position == int(dispute["id"])).values(details=forged)
        )
    found = shop.ask("{ verify { holds problems } }")["verify"]
    assert (found["holds"], "its text does not match its seal" in found["problems"][0]) == (False, True)


def test_a_link_opens_its_one_document_for_a_while(shop, url, monkeypatch):
    dispute = complain(shop)
    note, _ = settle(shop, dispute)
    token = token_for(shop.ledger, Caller("c", Role.CUSTOMER, "customer-1"))
    with served(url) as address, client_for(address, token) as client, client_for(address, None) as nobody:
        found = post(
            client, f'{{ dispute(id: "{dispute["id"]}") {{ reportUrl(language: EN) invoice {{ pdfUrl }} }} }}'
        ).json()["data"]["dispute"]
        link, report = found["invoice"]["pdfUrl"], text_of(nobody.get(found["reportUrl"]).content)
        assert shop.number in text_of(nobody.get(link).content)
        signature = httpx.URL(link).params["signature"]
        monkeypatch.setattr(links, "LIFETIME", timedelta(seconds=-1))
        for other in (
            link.replace(shop.number, note["number"]),
            link.replace(".pdf", ".xml"),
            link.replace(signature, token),
            link.partition("?")[0],
            links.Links(shop.ledger.token_key, address).to(f"invoices/{shop.number}.pdf", 1, "sk"),
        ):
            assert code_of(nobody.get(other)) == (401, "UNAUTHENTICATED")
        with client_for(address, signature) as pretender:
            assert code_of(post(pretender, "{ head { position } }")) == (401, "UNAUTHENTICATED")
        with client_for(address, token_for(shop.ledger, Caller("s", Role.CUSTOMER, "s"))) as stranger:
            assert code_of(stranger.get(f"/disputes/{dispute['id']}/report.pdf")) == (404, "NOT_FOUND")
    for told in (
        "which is 510.56 € less",
        '#panic("x") *<b>stav</b>*',
        "Reason given: Preklep",
        note["number"],
        "was upheld",
    ):
        assert told in report


def test_the_report_shows_nothing_of_another_tenant_whoever_asks(shop, url, tmp_path):
    dispute = complain(shop)
    shop.change("changeCustomer", "2020-01-16", customer="NEXT-TENANT", reason="NEXT-TENANT came")
    run_here(url, "disputes", "report", dispute["id"], "--out", tmp_path / "report.pdf", "--language", "en")
    report = text_of((tmp_path / "report.pdf").read_bytes())
    assert ("days on this invoice are: 2020-01-01 to 2020-01-15" in report, "NEXT-TENANT" in report) == (True, False)


def test_the_command_line_does_it_all(shop, url, tmp_path):
    def run(*words):
        done = run_here(url, *words)
        assert done.exit_code == 0, done.output
        return done.stdout

    id = run("disputes", "open", shop.number, "--text", "=1+1", "--received-on", "4.2.2020").split()[-1].rstrip(".")
    assert "2020-03-05" in run("disputes", "list", "--open")
    run("disputes", "close", id, "rejected", "--text", "The photograph shows 9000.")
    run("disputes", "register", register := Path(tmp_path / "register.csv"))
    [row] = csv.DictReader(io.StringIO(register.read_text("utf-8-sig")), delimiter=";")
    assert (row["Doručená"], row["Výsledok"], row["Reklamácia"]) == ("04.02.2020", "zamietnutá", "'=1+1")
    reading = {"point": "P", "on": "2020-02-02", "dials": {"total": 9020}}
    request = shop.as_customer("customer-1").issue("submitRequest", "id", reading=reading)
    assert "showed 9020" in run("requests", "list")
    run("requests", "approve", request["id"])
    assert "10   estimated" in run("consumption", "P", "--from", "1.2.2020", "--to", "1.2.2020", "--by", "day")


@pytest.mark.parametrize(("day", "is_in_time"), [(4, True), (5, False)])
def test_it_can_be_extended_to_three_months_once_and_only_within_its_thirty_days(shop, url, day, is_in_time):
    extension = {"id": complain(shop)["id"], "text": "SECRET test of the meter"}
    with Ledger(url, lambda: datetime(2020, 3, day, 9, tzinfo=UTC)) as ledger:
        later = Clerk(ledger)
        with refused("FORBIDDEN"):
            later.as_customer("customer-1").issue("extendDispute", "id", **extension)
        if is_in_time:
            extended = later.issue("extendDispute", "dueOn extendedOn extension", **extension)
            assert extended == {"dueOn": "2020-05-03", "extendedOn": "2020-03-04", "extension": extension["text"]}
        with refused("CONFLICT", "That is final" if is_in_time else "announced by 2020-03-04"):
            later.issue("extendDispute", "id", **extension)
    assert [len(shop.findings("DISPUTE_OVERDUE", on)) for on in ("2020-05-03", "2020-05-04")] == [not is_in_time, 1]
    assert "SECRET" not in str(shop.ask("{ events(first: 99) { edges { node { data summary } } } }"))


def test_a_late_handover_is_explained_to_the_old_tenant_without_naming_the_new_one(shop):
    dispute = complain(shop)
    shop.change("changeCustomer", "2020-01-21", customer="SECRET newcomer")
    fields = "sinceIssue { net causes { net summary } } replay { net }"
    asked = f'{{ dispute(id: "{dispute["id"]}") {{ invoice {{ {fields} }} }} }}'
    seen, whole = (each.ask(asked)["dispute"]["invoice"] for each in (shop.as_customer("customer-1"), shop))
    [cause] = seen["sinceIssue"]["causes"]
    assert cause["net"] == seen["sinceIssue"]["net"] == whole["sinceIssue"]["net"] != "0.00"
    assert "days on this invoice are: 2020-01-01 to 2020-01-20" in cause["summary"]
    assert ("SECRET" in str(seen), "SECRET" in str(whole)) == (False, True)
    assert [each["replay"][-1]["net"] for each in (seen, whole)] == ["582.46", "375.87"]


def test_a_bundle_that_is_made_later_passes_with_the_reports_checkpoint(shop, url, tmp_path):
    dispute, report, bundle = complain(shop), tmp_path / "report.pdf", tmp_path / "bundle.json"
    for step in (lambda: None, lambda: settle(shop, dispute)):
        step()
        shop.vat(23, f"20{shop.head + 30}-01-01")
        assert run_here(url, "disputes", "report", dispute["id"], "--out", report).exit_code == 0
        checkpoints = re.findall(r"\b\d+:[\da-f ]{64,66}", text_of(report.read_bytes()))
        shop.vat(24, f"20{shop.head + 30}-01-01")
        run_here(url, "evidence", "export", "--invoice", shop.number, "--out", bundle)
        position, digest = checkpoints[-1].replace(" ", "").split(":")
        assert int(position) >= int(dispute["id"])
        assert run_here(url, "evidence", "check", bundle, "--checkpoint", f"{position}:{digest[:64]}").exit_code == 0
