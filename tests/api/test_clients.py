"""Stock clients against a real server, and the example portal in a real browser."""

import json
import re
import shutil
import subprocess
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import httpx
import pytest
from playwright.sync_api import expect

from infra.auth.tokens import Caller, Role
from tests.console.browser import drawn, watched
from tests.documents import text_of
from tests.programs import node
from tests.support import POLUS, ROOT, Clerk, client_for, code_of, served, token_for

CUSTOMER = Caller("c", Role.CUSTOMER, "customer-1")


@pytest.fixture(scope="module")
def shop(new_ledger):
    """Its clerk, its server, and the position before February's reading."""
    with new_ledger() as ledger:
        (clerk := Clerk(ledger)).vat()
        clerk.connect(POLUS)
        clerk.name_the_parties()
        clerk.change("installMeter", "2020-01-01", serial="M1", dials={"total": 0})
        then = clerk.do("recordReading", point="P", on="2020-01-31", dials={"total": 310})
        clerk.do("recordReading", point="P", on="2020-02-29", dials={"total": 900})
        clerk.invoice("2020-01")
        clerk.invoice("2020-02")
        with served(str(ledger.engine.url), cors_origins="*") as address:
            yield clerk, address, then


def run_node(script, *words):
    assert node(), "Node.js is needed: `make programs` installs it."
    done = subprocess.run(
        [node(), ROOT / "tests" / "clients" / script, *map(str, words)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_the_audit_of_graphql_http_passes_but_for_one_optional_point(shop):
    clerk, address, _ = shop
    results = run_node("audit.js", f"{address}/graphql", token_for(clerk.ledger))
    assert len(results) > 50
    # Its `fetch` sends such a request as text/plain, which programs for the first release do too.
    assert [(each["status"], each["name"]) for each in results if each["status"] != "ok"] == [
        ("warn", "SHOULD respond with 4xx status code if content-type is not supplied on POST requests")
    ]


def test_a_bare_fetch_with_a_bearer_token_is_answered(shop):
    clerk, address, _ = shop
    asked = {"content": '{"query": "{ head { position } }"}', "headers": {"Content-Type": "text/plain;charset=UTF-8"}}
    answer = client_for(address, token_for(clerk.ledger)).post("/graphql", **asked)
    assert answer.json() == {"data": {"head": {"position": clerk.head}}}
    assert client_for(address, None).post("/graphql", **asked).status_code == 401


def test_a_mutation_over_get_is_refused_and_records_nothing(shop):
    clerk, address, _ = shop
    head, query = (
        clerk.head,
        'query A { __typename } mutation B { retract(input: {position: 9, reason: "x"}) { type } }',
    )
    with client_for(address, token_for(clerk.ledger)) as client:
        refusal = client.get("/graphql", params={"query": query, "operationName": "B"})
        assert (code_of(refusal), refusal.headers["allow"], clerk.head) == ((405, "INVALID_INPUT"), "POST", head)
        assert client.get("/graphql", params={"query": query, "operationName": "A"}).json()["data"]
        assert code_of(client.get("/graphql", params={"query": query, "variables": "{"})) == (400, "INVALID_INPUT")
    with client_for(address, None) as client:
        assert code_of(client.get("/graphql", params={"query": "{ __typename }"})) == (401, "UNAUTHENTICATED")


def test_apollos_cache_merges_two_positions_until_it_has_the_documented_cure(shop):
    clerk, address, then = shop
    found = run_node("apollo.js", f"{address}/graphql", token_for(clerk.ledger, CUSTOMER), then)
    assert found["stock"][0] == found["stock"][1]
    assert (found["cured"][0], found["refusal"]) == ("2020-01-31", "INVALID_INPUT")
    assert found["cured"][1] > "2020-01-31"
    assert "dataIdFromObject: () => false" in (ROOT / "docs" / "portals.md").read_text()


def test_a_browser_at_the_endpoint_gets_the_explorer(shop, browser):
    clerk, address, _ = shop
    with watched(browser) as new_page:
        (page := new_page()).goto(f"{address}/graphql#token={token_for(clerk.ledger, CUSTOMER)}")
        drawn(page).get_by_label("Query").press("Control+Enter")
        expect(page.locator(".response")).to_contain_text('"totalCount": 1')
        page.get_by_label("Search the schema").fill("pdfurl")
        expect(page.locator(".member")).to_have_text(
            [re.compile(r"Invoice.pdfUrl\(language: Language!\): String!It opens")]
        )


@contextmanager
def example_portal(folder):
    source = ROOT / "examples" / "portal"
    shutil.copy(source / "index.html", folder)
    bundling = [ROOT / "node_modules/.bin/esbuild", source / "portal.js", "--bundle", "--format=esm"]
    subprocess.run([*bundling, f"--outfile={folder}/bundle.js"], check=True, capture_output=True)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def opened(link):
    return text_of(httpx.get(link.get_attribute("href"), trust_env=False).content)


def test_the_example_portal_does_a_customers_whole_job(shop, browser, tmp_path):
    clerk, address, _ = shop
    with example_portal(tmp_path) as portal, watched(browser) as new_page:
        (page := new_page()).goto(f"{portal}/#server={address}&year=2020&token={token_for(clerk.ledger, CUSTOMER)}")
        main = page.locator("main")
        expect(main).to_contain_text(re.compile("until 2020-02-29.*310 kWh.*590 kWh.*showed 900.*of 2.*000002.*000001"))
        assert "Pekáreň Ľaľa" in opened(main.get_by_role("link").first)

        def send_reading(dial):
            main.get_by_label("Day", exact=True).fill("2020-03-31")
            main.get_by_label("Dial", exact=True).fill(str(dial))
            page.keyboard.press("Enter")

        send_reading(800)
        expect(page.get_by_role("alert")).to_contain_text("is lower than")
        send_reading(1100)
        page.get_by_role("button", name="Withdraw").click()
        expect(main).to_contain_text("WITHDRAWN")
        send_reading(1000)
        expect(main).to_contain_text("PENDING")
        clerk.issue("decideRequest", "id", id=str(clerk.head), approve=True)
        expect(main).to_contain_text(re.compile("2020-03100 kWh.*APPROVED"))

        main.get_by_label("Complaint").first.press_sequentially("<b>It showed 600</b>\n")
        assert "Potvrdenie o prijatí reklamácie" in opened(main.get_by_role("link", name="Receipt"))
        dispute = str(clerk.head)
        clerk.do("recordReading", point="P", on="2020-02-29", dials={"total": 600}, reason="Misread")
        expect(main).to_contain_text("to be corrected by -19.14 €")
        clerk.issue("closeDispute", "id", id=dispute, upheld=True, text="So it did.")
        expect(main).to_contain_text("<b>It showed 600</b>UPHELDSo it did.")
        assert "o 19,14 € menej" in opened(main.get_by_role("link", name="Report"))
