"""Refusals, findings and reports in the language that was asked for, with the same codes."""

import json
import re

import pytest
from websockets.sync.client import connect

from infra.locale.catalogue import locale_asked_for
from tests.support import CMC_VN, POLUS, Clerk, client_for, post, rk, served, token_for

ENGLISH = re.compile(r"\b(the|is|has|for|of|and|not|no|must|with|Expected|cannot|needs)\b", re.IGNORECASE)
BILL = '{ supplyPoint(id: "P") { bill(from: "%s", to: "%s") { net } } }'
HOURS = 'recordLowTariffHours(input: {point: "P", from: "2020-01-01", windows: [{from: "22:10", to: "06:00"}]})'
USAGE = 'recordUsage(input: {point: "P", from: "2020-01-01", to: "2020-12-31", kwh: {total: %s}})'


def is_slovak(text):
    return bool(re.search("[áäčďéíľňóôšťúýž]", text, re.IGNORECASE)) and not ENGLISH.search(text)


def mutation(call):
    return f"mutation {{ {call} {{ position }} }}"


@pytest.fixture(scope="module")
def ledger(new_ledger):
    with new_ledger() as ledger:
        clerk = Clerk(ledger)
        clerk.connect(POLUS)
        clerk.use("2020", 1000)
        clerk.connect(CMC_VN, "WORKS")
        clerk.change("changeRk", "2020-02-01", "WORKS", rk=rk(300), override="Dohoda")
        yield ledger


@pytest.fixture(scope="module")
def client(ledger):
    with served(str(ledger.engine.url)) as address, client_for(address, token_for(ledger)) as client:
        yield client


def in_both(client, ask):
    """What is answered in English, and in Slovak."""
    for language in ("en", "sk"):
        client.headers["Accept-Language"] = language
        yield ask().json()


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("", "en"),
        ("SK", "sk"),
        ("sk-SK,sk;q=0.9,en;q=0.8", "sk"),
        ("en-GB,en;q=0.9,sk;q=0.5", "en"),
        ("de, sk;q=0.3", "sk"),
        ("en;q=0.2, sk;q=0.7", "sk"),
        ("sk;q=0", "en"),
        ("*", "en"),
        ("skr, ;;q=x,", "en"),
    ],
)
def test_the_most_preferred_language_that_the_ledger_has_is_chosen(header, code):
    assert locale_asked_for(header).code == code


@pytest.mark.parametrize(
    ("query", "extensions"),
    [
        (BILL % ("2021-01-01", "2021-12-31"), {"code": "DATA_MISSING"}),
        (BILL % ("2030-01-01", "2030-12-31"), {"code": "NO_DECISION"}),
        (BILL % ("soon", "2020-12-31"), {"code": "INVALID_INPUT"}),
        (mutation(HOURS), {"code": "INVALID_INPUT"}),
        (mutation(USAGE % -1), {"code": "INVALID_INPUT", "field": "kwh.total"}),
        (mutation(USAGE % 2000), {"code": "CONFLICT", "field": "reason", "needsReason": True}),
        (mutation('changeMrk(input: {point: "P", from: "2020-02-01"})'), {"code": "INVALID_INPUT"}),
        (mutation('changeMrk(input: {point: "P", from: "2020-02-01", kw: "x"})'), {"code": "INVALID_INPUT"}),
        (mutation('changeMrk(input: {point: "Q", from: "2020-02-01", kw: 9})'), {"code": "NOT_FOUND"}),
        (mutation('recordDecision(input: {toml: "number = 1\\nvalid_to = \\"zajtra\\""})'), {"code": "INVALID_INPUT"}),
        ("{ haed { position } }", {"code": "INVALID_INPUT"}),
        ("{ head }", {"code": "INVALID_INPUT"}),
        ("{ head {", {"code": "INVALID_INPUT"}),
        ("{ events(first: 5000) { edges { cursor } } }", {"code": "LIMIT_EXCEEDED"}),
    ],
)
def test_a_refusal_changes_only_its_words(client, query, extensions):
    english, slovak = (answer["errors"][0] for answer in in_both(client, lambda: post(client, query)))
    assert is_slovak(slovak["message"]), slovak["message"]
    assert not is_slovak(english["message"])
    assert slovak["extensions"] == english["extensions"]
    assert extensions.items() <= slovak["extensions"].items()


def test_a_bad_variable_names_its_field(client):
    query = "mutation($input: ChangeRkInput!) { changeRk(input: $input) { position } }"
    given = {"point": "WORKS", "from": "2020-05-01", "rk": {"type": "YEARLY", "kw": 500}}
    _, slovak = in_both(client, lambda: post(client, query, input=given))
    assert (is_slovak(slovak["errors"][0]["message"]), slovak["errors"][0]["extensions"]["field"]) == (True, "rk.type")


def test_findings_follow_the_header_and_a_bills_words_do_not(client):
    query = '{ a: supplyPoint(id: "WORKS") { findings { message } } b: supplyPoint(id: "P") { bill(%s) { %s } } }'
    query %= 'from: "2020-01-01", to: "2020-12-31"', "lines { label sk: label(language: SK) }"
    english, slovak = (answer["data"] for answer in in_both(client, lambda: post(client, query)))
    assert {is_slovak(finding["message"]) for finding in slovak["a"]["findings"]} == {True}
    assert {is_slovak(finding["message"]) for finding in english["a"]["findings"]} == {False}
    assert slovak["b"] == english["b"]
    assert {"label": "Losses", "sk": "Straty"} in slovak["b"]["bill"]["lines"]


@pytest.mark.parametrize("path", ["/invoices/none.pdf", "/evidence?point=P"])
def test_other_routes_refuse_in_slovak_too(client, path):
    assert is_slovak(client.get(path, headers={"Accept-Language": "sk"}).json()["errors"][0]["message"])


def test_a_bad_token_is_refused_in_slovak(client):
    answer = client.post("/graphql", headers={"Accept-Language": "sk", "Authorization": "Bearer x"})
    assert (answer.status_code, is_slovak(answer.json()["errors"][0]["message"])) == (401, True)


def test_an_uploads_report_is_worded_and_its_figures_are_not(client):
    rows = "".join(f"2020-03-02T{slot // 4:02}:{slot % 4 * 15:02}:00+01:00,9000\n" for slot in range(96))
    path = "/import/meter?point=WORKS&dryRun=true"
    english, slovak = in_both(client, lambda: client.post(path, content=f"start,kW\n{rows}"))
    assert all(map(is_slovak, [*slovak["understood"], *slovak["warnings"]])), slovak
    assert (len(slovak["warnings"]), slovak["points"]) == (2, english["points"])


def test_a_websocket_takes_the_language_of_its_handshake(client):
    headers = {"Accept-Language": "sk", "Authorization": client.headers["Authorization"]}
    address = str(client.base_url.join("/graphql")).replace("http", "ws", 1)
    with connect(address, subprotocols=["graphql-transport-ws"], additional_headers=headers, proxy=None) as socket:
        socket.send(json.dumps({"type": "connection_init"}))
        socket.recv(30)
        socket.send(json.dumps({"type": "subscribe", "id": "1", "payload": {"query": "subscription { nothing }"}}))
        assert is_slovak(json.loads(socket.recv(30))["payload"][0]["message"])


@pytest.mark.parametrize(
    ("words", "status", "begins"),
    [
        ("bill P --from 2021-01-01 --to 2021-12-31", 1, "DATA_MISSING: "),
        ("bill Q --from 2021-01-01 --to 2021-12-31", 1, "NOT_FOUND: "),
        ("bill P --from zajtra --to 2021-12-31", 1, "INVALID_INPUT: "),
        ("bill-run --from 2020-01-01 --to 2020-01-31 --out none/bills.csv", 1, "INVALID_INPUT: "),
        ("bill P --from 2020-01-01 --to 2020-12-31", 0, ""),
        ("findings WORKS", 0, ""),
        ("history WORKS", 0, ""),
        ("explain P --from 2020-01-01 --to 2020-12-31", 0, ""),
        ("bill P", 2, ""),
        ("bill P --form 2020-01-01", 2, ""),
        ("import-meter none.csv", 2, ""),
        ("token --role king", 2, ""),
        ("bil", 2, ""),
    ],
)
def test_the_command_line_answers_in_slovak(ledger, cli, monkeypatch, words, status, begins):
    monkeypatch.setenv("TARIFF_LEDGER_LANGUAGE", "sk")
    done = cli(*words.split(), url=str(ledger.engine.url))
    # The lines on usage belong to --help, which is English.
    said = done.output.rpartition("Error: ")[2]
    assert (done.exit_code, said.startswith(begins), is_slovak(said)) == (status, True, True), said


def test_the_command_line_writes_figures_and_terms_the_slovak_way(ledger, cli, monkeypatch):
    monkeypatch.setenv("TARIFF_LEDGER_LANGUAGE", "sk")
    for command in ("bill", "explain", "advice"):
        said = cli(command, "P", "--from", "2020-01-01", "--to", "2020-12-31", url=str(ledger.engine.url)).output
        assert re.findall(r"2020-\d\d|\d\.\d\d(?: €|\s*$)|\brate|breaker", said, re.MULTILINE) == [], said


def test_an_unknown_language_is_refused(cli, monkeypatch):
    monkeypatch.setenv("TARIFF_LEDGER_LANGUAGE", "de")
    assert cli("decisions").stderr == "INVALID_INPUT: TARIFF_LEDGER_LANGUAGE must be sk or en, not 'de'.\n"
