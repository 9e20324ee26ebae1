"""Several entries as one, what they would do, and the exports of what was issued."""

import csv
import io
from datetime import datetime
from zipfile import ZipFile

import openpyxl
import pytest

from infra.auth.tokens import Caller, Role
from infra.ledger import Ledger
from tests import today
from tests.support import BUYER, Clerk, client_for, code_of, refused, served, token_for

PREVIEW = """query($input: RecordAllInput!) { preview(input: $input) { eventCount movedCount warnings
  refusal { code entry field earliest needsReason } moved { number before after } } }"""


@pytest.fixture
def shop(url):
    """January 2025 is invoiced."""
    with Ledger(url) as ledger:
        clerk = today.set_up(Clerk(ledger))
        clerk.connect(today.SHOP, billing="MONTHLY")
        clerk.use("2025-01", 100)
        clerk.invoice("2025-01")
        yield clerk


def preview(clerk, *entries):
    head, answer = clerk.head, clerk.ask(PREVIEW, input={"entries": list(entries)})["preview"]
    assert clerk.head == head
    return answer


def usage(month, kwh, **more):
    return {"recordUsage": {"point": "P", "from": f"{month}-01", "to": f"{month}-31", "kwh": {"total": kwh}, **more}}


def test_entries_are_recorded_all_or_none_and_once(shop):
    entries, head = [usage("2025-03", 5), usage("2025-01", 7)], shop.head
    with refused("CONFLICT", entry=1):
        shop.do("recordAll", entries=entries)
    assert shop.head == head
    entries[1] = usage("2025-01", 7, reason="A slip")
    assert [shop.do("recordAll", "once", entries=entries) for _ in range(2)] == [head + 2] * 2
    with refused("LIMIT_EXCEEDED"):
        shop.do("recordAll", entries=entries[:1] * 2001)


def test_a_preview_tells_a_refusal_or_the_invoices_that_then_move(shop):
    refusal = preview(shop, usage("2025-03", 5), usage("2025-01", 200))["refusal"]
    assert (refusal["entry"], refusal["needsReason"]) == (1, True)
    levy = {"recordLevy": {"network": today.PARK, "code": "L", "name": "L", "from": "2025-01-01", "eurPerMwh": 10}}
    entries = [usage("2025-01", 200, reason="A slip"), levy]
    (moved,) = preview(shop, *entries)["moved"]
    assert (moved["before"], moved["after"]) == ("19.00", "25.00")
    shop.do("recordAll", entries=entries)
    assert shop.document(moved, "outstanding { net }") == {"outstanding": {"net": "6.00"}}
    assert preview(shop, *entries)["eventCount"] == 0
    assert "implausible" in preview(shop, usage("2025-03", 90000))["warnings"][0]
    with refused("FORBIDDEN"):
        preview(Clerk(shop.ledger, Caller("i", Role.INVESTIGATOR)), levy)


def test_a_preview_gives_the_first_day_that_the_decision_allows(park):
    park.connect(today.WORKS)
    lower = {"changeRk": {"point": "P", "from": "2024-06-01", "rk": {"type": "TWELVE_MONTH", "kw": 500}}}
    refusal = preview(park, lower)["refusal"]
    assert (refusal["code"], refusal["earliest"]) == ("AGAINST_DECISION", "2025-01-01")


def test_the_accountants_exports_and_the_zip(shop, url):
    shop.do("recordCustomer", customer="customer-1", **BUYER | {"name": "=1+1", "correction": True})
    shop.change("assignPriceList", "2025-02-01", code="SHOPS")
    today.advance(shop, "2024-12", 120)
    shop.use("2025-02", 100)
    after = shop.head
    shop.correct(shop.invoice("2025-02"), "reverseInvoice")
    with served(url) as address, client_for(address, token_for(shop.ledger)) as client:
        text = client.get("/export/accounting.csv").content
        book = openpyxl.load_workbook(io.BytesIO(client.get("/export/accounting.xlsx?language=en").content)).active
        names = ZipFile(io.BytesIO(client.get(f"/export/documents.zip?after={after}").content)).namelist()
        assert code_of(client.get("/export/documents.zip?to=2020-01-01")) == (404, "NOT_FOUND")
        for caller, name in (
            (Caller("c", Role.CUSTOMER, "customer-1"), "accounting.csv"),
            (Caller("i", Role.INVESTIGATOR), "ledger.jsonl.gz"),
            (Caller("o", Role.OPERATOR, networks=frozenset({today.PARK})), "ledger.jsonl.gz"),
        ):
            headers = {"Authorization": f"Bearer {token_for(shop.ledger, caller)}"}
            assert code_of(client.get(f"/export/{name}", headers=headers)) == (403, "FORBIDDEN")
    assert text.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(io.StringIO(text.decode("utf-8-sig")), delimiter=";"))
    assert [(row["Základ dane 20 %"], row["Základ dane 23 %"], row["Opravuje doklad"]) for row in rows] == [
        ("", "19,00", ""),
        ("100,00", "", ""),
        ("-68,00", "", ""),
        ("68,00", "", rows[2]["Číslo dokladu"]),
    ]
    assert (rows[0]["Odberateľ"], rows[0]["IČO"]) == ("'=1+1", "00000002")
    first = {heading.value: cell for heading, cell in zip(book[1], book[2], strict=True)}
    assert [cell.data_type for cell in first.values() if cell.value == "=1+1"] == ["s"]
    assert datetime.fromisoformat("2025-01-31") in [cell.value for cell in first.values()]
    assert [name[-5:] for name in names] == ["3.pdf", "3.xml", "4.pdf", "4.xml"]


@pytest.mark.parametrize(
    ("changes", "saying"),
    [
        ({"withElectricityOnly": False}, "From 2026-01-01, everyone would"),
        ({"code": "OTHER"}, "The levy TPS has the same name"),
        ({"eurPerMwh": 160}, "far from the price before, 15"),
    ],
)
def test_a_preview_doubts_a_levy_that_differs_from_the_last(park, changes, saying):
    today.levy(park, "2025-01-01", 15, withElectricityOnly=True)
    levy = {"network": today.PARK, "code": "TPS", "name": "TPS", "from": "2026-01-01"}
    levy |= {"eurPerMwh": 16, "withElectricityOnly": True}
    assert preview(park, {"recordLevy": levy})["warnings"] == []
    assert saying in preview(park, {"recordLevy": levy | changes})["warnings"][0]
