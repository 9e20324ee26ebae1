"""Today's invoice from the command line alone."""

import json

import pytest

from api.cli.common import opened
from api.cli.reading import fetch_bill
from infra.ledger import Ledger
from tests import today
from tests.support import Clerk


def test_from_the_prices_to_the_invoice_on_either_database(cli, url):
    def run(words, fails=False):
        done = cli(*words.split(), url=url)
        assert done.exit_code == fails, done.output
        return done.output

    with Ledger(url) as ledger:
        clerk = today.set_up(Clerk(ledger))
        clerk.connect(today.SHOP, since="2025-01-01", billing="MONTHLY")
        clerk.connect(today.SHOP, "Y", "2025-01-01")
        clerk.use("2025-01", {"vt": 600, "nt": 400})
    since = "--network park --from 1.1.2025"
    run(f"prices electricity NIGHT --name Noc {since} --vt 120,5 --nt 80 --monthly-fee 2")
    run(f"prices levy TPS --name TPS {since} --to 31.12.2025 --price 11,25 --group 2 --with-electricity-only")
    run(f"prices vat {since} --percent 10 --bundled")
    assert "--price: 'x' is not a number" in run(f"prices levy TPS --name TPS {since} --price x", fails=True)
    assert "--elsewhere" in run("prices assign-list P --from 1.1.2025", fails=True)
    run("prices assign-list P NIGHT --from 1.1.2025")
    run("prices assign-levy P TPS --group 2 --from 1.1.2025")
    assert all(each in run("prices list --network park") for each in ("120.5", "11.25", "with electricity"))
    assert json.loads(run("bill P --from 1.1.2025 --to 31.1.2025 --price-list SHOPS --json"))["net"] == "169.25"

    run("advances record P --month 1.1.2025 --amount 110 --paid-on 9.1.2025")
    assert "07000001" in run("advances due --network park --issue")
    assert "No advance waits" in run("advances due --network park")
    preview = run("invoices due --network park --to 31.1.2025")
    assert "ends later: 1 (Y)" in preview
    assert "would issue 1, for 172.55 € net" in preview
    [invoice] = json.loads(run("invoices run --network park --to 31.1.2025 --json"))["issued"]
    assert "declares 72.55 € at 10 %, with 7.26 € of VAT" in run(f"invoices show {invoice['number']}")
    assert "ends later: 1 (Y)" in run("invoices run --network park --to 31.1.2025")
    assert "INVOICE_OVERDUE" in run("findings P")
    assert "computed again: 2" in run("verify")

    assert "cannot be printed: 2" in run("erase-customer customer-1", fails=True)
    assert run("invoices export --network park --out kept").count("Wrote") == 2
    assert "were erased" in run("erase-customer customer-1 --anyway")


@pytest.mark.parametrize("language", ["en", "sk"])
def test_a_bill_without_the_schema_is_the_apis_answer(cli, url, monkeypatch, language):
    with Ledger(url) as ledger:
        clerk = today.set_up(Clerk(ledger))
        clerk.connect(today.SHOP, since="2025-01-01")
        clerk.use("2025-01", {"vt": 600, "nt": 400})
    cli("prices", "assign-list", "P", "SHOPS", "--from", "1.1.2025", url=url)
    monkeypatch.setenv("TARIFF_LEDGER_LANGUAGE", language)
    monkeypatch.setenv("TARIFF_LEDGER_DB", url)
    printed = json.loads(cli("bill", "P", "--from", "1.1.2025", "--to", "20.1.2025", "--json", url=url).stdout)
    with opened() as context:
        assert printed == fetch_bill(context, "P", "2025-01-01", "2025-01-20", None)
    assert {"ELECTRICITY", "LOSSES"} <= {line["kind"] for line in printed["lines"]}
