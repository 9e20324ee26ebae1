"""Invoicing from the command line and over HTTP."""

import csv
import json
from pathlib import Path

import httpx
import pytest

from infra.ledger import Ledger
from tests.support import BUYER, POLUS, Clerk, served

YEAR = ("--from", "2020-01-01", "--to", "2020-12-31")


@pytest.fixture
def park(url):
    with Ledger(url) as ledger:
        clerk = Clerk(ledger)
        clerk.do("recordDecision", bundled="0088/2020/E")
        clerk.vat()
        clerk.name_the_parties(name="=SUM(A1)")
        for point in ("A", "B", "C"):
            clerk.connect(POLUS, point)
        clerk.change("changeCustomer", "2020-07-01", "B", customer="next")
        for point in ("A", "B"):
            clerk.use("2020", 1000, point)
        yield clerk


def rows(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def test_a_bill_run_has_a_row_for_each_point_and_customer_whatever_the_workers(park, cli, url):
    then = park.head
    park.use("2020", 900, "A", reason="Misread")
    for workers in (1, 2):
        done = cli("bill-run", *YEAR, "--as-of", then, "--workers", workers, "--out", f"{workers}.csv", url=url)
        assert done.exit_code == 0
    assert Path("1.csv").read_bytes() == Path("2.csv").read_bytes()
    assert [(r["point"], r["customer_name"], r["to"], r["net"], r["error"]) for r in rows("1.csv")] == [
        ("A", "'=SUM(A1)", "2020-12-31", "160.75", ""),
        ("B", "'=SUM(A1)", "2020-06-30", "80.21", ""),
        ("B", "", "2020-12-31", "80.55", ""),
        ("C", "'=SUM(A1)", "2020-12-31", "", "DATA_MISSING"),
    ]
    assert park.head == then + 1
    assert cli("bill-run", *YEAR, "--network", "nowhere", "--out", "1.csv", url=url).exit_code == 1
    assert "no/1.csv cannot be used" in cli("bill-run", *YEAR, "--out", "no/1.csv", url=url).stderr
    assert sorted(path.name for path in Path().iterdir()) == ["1.csv", "2.csv"]


def test_a_clerk_invoices_rebills_and_exports(park, cli, url):
    ran = cli("invoices", "run", "--network", POLUS["network"], "--to", "31.12.2020", url=url).stdout
    assert ("Issued 3, for 321.51 € net. Left out 1." in ran, "DATA_MISSING" in ran) == (True, True)
    assert cli("rebill", url=url).stdout == "No invoice would change.\n"
    corrected = park.use("2020", 900, "A", reason="Misread")
    cli("rebill", "--out", "stale.csv", url=url)
    [stale] = rows("stale.csv")
    assert (stale["net"], stale["why"].startswith(f"Event {corrected}: A used 900")) == ("-6.38", True)
    assert cli("rebill", "--issue", url=url).stderr.startswith("INVALID_INPUT")
    note = json.loads(cli("invoices", "correct", stale["invoice"], "--reason", "Misread", "--json", url=url).stdout)
    assert f"Corrected by {note['number']}" in cli("invoices", "show", stale["invoice"], url=url).stdout
    assert "Distribution: 55.72 → 50.15 (-5.57)" in cli("explain", "A", *YEAR, url=url).stdout
    steps = json.loads(cli("explain", "--invoice", note["number"], "--json", url=url).stdout)
    assert [step["moved"] for step in steps[-2:]] == ["-6.38", "0.00"]
    cli("invoices", "list", "--point", "A", "--out", "list.csv", url=url)
    assert [(row["kind"], row["gross"]) for row in rows("list.csv")] == [
        ("INVOICE", "192.90"),
        ("CREDIT_NOTE", "-7.66"),
    ]
    exported = cli("invoices", "export", "--network", POLUS["network"], "--format", "xml", "--out", "ubl", url=url)
    assert (exported.exit_code, len(list(Path("ubl").iterdir()))) == (1, 3)
    assert "Customer next has no name and address" in exported.stderr
    assert "Nothing was recorded" in cli("rebill", "--preview", "0178/2019/E", url=url).stdout


def test_a_customer_downloads_only_their_own_documents_and_evidence(park, cli, url):
    park.do("recordCustomer", customer="next", **BUYER)
    first, second = (park.invoice(period, "B")["number"] for period in ("2020-01..2020-06", "2020-07..2020-12"))
    whole = park.invoice("2020", "A")["number"]
    with served(url) as address:

        def get(path, *role):
            token = cli("token", "--role", *role, url=url).stdout.strip()
            return httpx.get(address + path, headers={"Authorization": f"Bearer {token}"}, trust_env=False)

        tenant = "customer", "--customer", "next"
        pdf = get(f"/invoices/{second}.pdf?language=en", *tenant)
        assert (pdf.headers["content-type"], pdf.content[:5]) == ("application/pdf", b"%PDF-")
        assert get(f"/invoices/{second}.xml", *tenant).text.startswith("<?xml")
        assert [
            get(path, *tenant).status_code
            for path in (
                *(
                    f"/invoices/{first}.pdf",
                    f"/evidence?invoice={first}",
                    "/evidence?point=A&from=2020-01-01&to=2020-01-31",
                ),
                *(f"/evidence?invoice={second}", f"/invoices/{second}.pdf?language=de", f"/invoices/{second}.doc"),
            )
        ] == [404, 404, 404, 403, 400, 404]
        assert httpx.get(f"{address}/invoices/{second}.pdf", trust_env=False).status_code == 401
        for number, role in ((second, ["investigator"]), (whole, ["customer", "--customer", "customer-1"])):
            Path("bundle.json").write_bytes(get(f"/evidence?invoice={number}", *role).content)
            assert cli("evidence", "check", "bundle.json").exit_code == 0
