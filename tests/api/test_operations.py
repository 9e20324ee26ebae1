import gzip
import json
import re
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import httpx
import psutil
import pytest
from websockets.sync.client import connect

from api.http.running import WORKER_START_SECONDS, listen
from domain.kernel.period import ALL_DAYS
from infra.ledger import Ledger
from infra.rebilling import stale_among
from infra.settings import PREFIX, Settings
from infra.store import tables
from tests.support import (
    BUYER,
    CMC_VN,
    POLUS,
    ROOT,
    Clerk,
    client_for,
    code_of,
    eventually,
    post,
    server_process,
    token_for,
)

HEAD = "{ head { position } }"
NAMING = "mutation($input: RecordCustomerInput!) { recordCustomer(input: $input) { position } }"


@pytest.fixture
def ledger(url):
    with Ledger(url) as ledger:
        Clerk(ledger).do("recordDecision", bundled="0088/2020/E")
        yield ledger


def sql(ledger, statement):
    with ledger.engine.connect() as connection:
        connection.exec_driver_sql(statement)


def test_the_settings_page_has_every_setting_with_its_default():
    rows = dict(
        re.findall(r"^\| `(TARIFF_LEDGER_\w+)` \| ([^|]*?) ?\|", (ROOT / "docs" / "operations.md").read_text(), re.M)
    )
    for name, field in Settings.model_fields.items():
        assert rows[PREFIX + name.upper()].strip("`").replace(",", "") == (
            "false" if field.default is False else str(field.default or "")
        ), name


@pytest.mark.parametrize(
    ("name", "value", "saying"),
    [
        ("MAX_COST", "many", "TARIFF_LEDGER_MAX_COST cannot be used"),
        ("CORS_ORIGINS", "portal.example/", "is not an origin"),
        ("OIDC_ISSUER", "https://id.example", "needs both"),
    ],
)
def test_a_wrong_setting_stops_the_server_with_its_name(cli, monkeypatch, name, value, saying):
    monkeypatch.setenv(PREFIX + name, value)
    done = cli("serve", "--port", 0)
    assert (done.exit_code, saying in done.stderr) == (1, True)


def test_logs_are_json_without_tokens_or_names_and_an_outage_is_masked_and_unready(ledger, url, tmp_path):
    token = token_for(ledger)
    with (tmp_path / "log").open("w") as log, server_process(url, log=log, max_cots=1) as (_, address):
        client = client_for(address, token)
        post(client, NAMING, input={"customer": "c", **BUYER})
        post(client, NAMING, input={"customer": "c", **BUYER, "ico": BUYER["name"]})
        sql(ledger, "DROP TABLE customer_details")
        [error] = post(client, NAMING, input={"customer": "d", **BUYER}).json()["errors"]
        sql(ledger, "UPDATE alembic_version SET version_num = '99'")
        assert code_of(client.get("/health")) == (503, "UNAVAILABLE")
        assert client.get("/health?probe=live").status_code == 200
    assert (error["extensions"]["code"], "customer_details" in error["message"]) == ("UNAVAILABLE", False)
    text = (tmp_path / "log").read_text()
    lines = [json.loads(line) for line in text.splitlines()]
    assert "Did you mean TARIFF_LEDGER_MAX_COST?" in lines[0]["message"]
    assert [line["errors"] for line in lines if line.get("route") == "/graphql"] == [
        [],
        ["INVALID_INPUT"],
        ["UNAVAILABLE"],
    ]
    assert ["customer_details" in line["message"] for line in lines if line.get("id") == error["extensions"]["id"]] == [
        True
    ]
    assert [secret for secret in (token[-20:], "Pek", "Bratislava", "9999999988") if secret in text] == []


@pytest.mark.parametrize("url", ["postgresql"], indirect=True)
def test_the_metrics_count_the_requests_of_all_workers(ledger, url):
    with server_process(url, "--workers", 2) as (_, address):
        token = token_for(ledger)
        with ThreadPoolExecutor(4) as pool:
            assert set(pool.map(lambda _: post(client_for(address, token), HEAD).status_code, range(30))) == {200}
        post(client_for(address, None), HEAD)
        metrics = client_for(address, token).get("/metrics").text
    assert 'tariff_ledger_requests_total{route="/graphql",status="200"} 30.0' in metrics
    assert 'tariff_ledger_errors_total{code="UNAUTHENTICATED"} 1.0' in metrics
    assert "tariff_ledger_head_position 1.0" in metrics


@pytest.mark.parametrize("url", ["postgresql"], indirect=True)
@pytest.mark.parametrize("workers", [1, 2])
def test_on_sigterm_the_server_finishes_the_write_that_it_has_begun(ledger, url, workers):
    def is_waiting():
        with ledger.engine.connect() as connection:
            return connection.exec_driver_sql("SELECT count(*) FROM pg_locks WHERE NOT granted").scalar()

    def is_closed():
        try:
            httpx.get(f"{address}/health", timeout=1, trust_env=False, verify=False)
        except httpx.TransportError:
            return True
        return False

    with server_process(url, "--workers", workers) as (server, address), ThreadPoolExecutor(1) as pool:
        client = client_for(address, token_for(ledger))
        with ledger.session() as session, session.writing():
            writing = pool.submit(post, client, NAMING, input={"customer": "c", **BUYER})
            eventually(is_waiting)
            server.send_signal(signal.SIGTERM)
            eventually(is_closed)
        assert writing.result().json() == {"data": {"recordCustomer": {"position": 2}}}
        assert server.wait(60) == 0


def test_an_erased_name_is_gone_from_the_sqlite_files(clerk):
    folder = Path(clerk.ledger.engine.url.database).parent
    clerk.do("recordCustomer", customer="c", **BUYER)
    assert any(b"Bratislava" in path.read_bytes() for path in folder.iterdir())
    clerk.do("eraseCustomer", customer="c")
    assert not any(BUYER["name"].encode() in path.read_bytes() for path in folder.iterdir())


@pytest.fixture
def exported(clerk, cli):
    clerk.vat()
    clerk.name_the_parties("cmc-detva")
    clerk.connect(CMC_VN)
    for key in ("first", "repeat"):
        clerk.load("2020-01-01T00:00:00+01:00", [100] * 2976, key=key)
    clerk.invoice("2020-01")
    assert cli("export", "ledger.jsonl.gz", "--with-token-key", url=str(clerk.ledger.engine.url)).exit_code == 0
    return gzip.decompress(Path("ledger.jsonl.gz").read_bytes())


def test_a_ledger_moves_to_postgresql_and_back_unchanged(clerk, cli, exported, new_database):
    everything = "{ head { position digest } invoices { edges { node { number gross buyer { name } } } } }"
    there, back = new_database("postgresql"), new_database("sqlite")
    assert cli("restore", "ledger.jsonl.gz", url=there).exit_code == 0
    cli("export", "again.jsonl", "--with-token-key", url=there)
    assert Path("again.jsonl").read_bytes() == exported
    assert cli("restore", "again.jsonl", url=back).exit_code == 0
    for url in (there, back):
        assert cli("verify", url=url).exit_code == 0
        with Ledger(url) as moved:
            assert (Clerk(moved).ask(everything), moved.token_key) == (clerk.ask(everything), clerk.ledger.token_key)
            assert Clerk(moved).connect(POLUS, "NEXT") == clerk.head + 1
    assert cli("restore", "again.jsonl", url=back).stderr.startswith("CONFLICT")
    assert Path("again.jsonl").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(
    ("change", "saying"),
    [
        (lambda text: text.replace(b"customer-1", b"customer-2", 1), "line 12: Event 11 does not match its hash"),
        (lambda text: b"\n".join(text.splitlines()[:-3]), "cut off after event 13 of 14"),
        (lambda text: text[:-900], "is not as it was exported"),
        (lambda text: gzip.compress(text)[:-900], "cut off or damaged"),
        (
            lambda text: b"\n".join(text.splitlines()[:3] + text.splitlines()[4:]),
            "line 4: It has event 4 where 3 is due",
        ),
        (lambda text: text.replace(b'"format":1', b'"format":2'), "newer release"),
        (lambda text: b"", "does not begin as an export"),
        (lambda text: b"OM;Stav\nA;1\n", "does not begin as an export"),
    ],
    ids=range(8),
)
def test_a_damaged_export_restores_nothing(cli, exported, change, saying):
    Path("damaged").write_bytes(change(exported))
    assert saying in cli("restore", "damaged").stderr
    assert cli("checkpoint").stdout.startswith("0:")


def test_a_dead_workers_gauges_are_dropped(clerk):
    url, token = str(clerk.ledger.engine.url), token_for(clerk.ledger)
    with server_process(url, "--workers", 2) as (server, address), client_for(address, token) as client:

        def subscriptions():
            with suppress(httpx.TransportError):
                return re.search(r"^tariff_ledger_subscriptions (.*)", client.get("/metrics").text, re.MULTILINE)[1]

        place, headers = address.replace("http", "ws", 1) + "/graphql", {"Authorization": f"Bearer {token}"}
        with connect(
            place, subprotocols=["graphql-transport-ws"], additional_headers=headers, proxy=None, open_timeout=60
        ) as socket:
            socket.send(json.dumps({"type": "connection_init"}))
            socket.send(
                json.dumps(
                    {"type": "subscribe", "id": "1", "payload": {"query": "subscription { events { position } }"}}
                )
            )
            eventually(lambda: subscriptions() == "1.0")
            workers = psutil.Process(server.pid).children()
            [holder] = [
                each for each in workers if any(c.raddr == socket.local_address for c in each.net_connections())
            ]
            # Uvicorn's own supervisor, which asks twice a second, would now be waiting for its sign of life.
            holder.suspend()
            time.sleep(1)
            holder.kill()
            assert eventually(lambda: subscriptions() == "0.0", WORKER_START_SECONDS / 2)
            assert eventually(lambda: len(psutil.Process(server.pid).children()) == len(workers), 10)


def test_a_client_that_connects_before_the_server_is_ready_gets_small_answers_at_once():
    with listen("127.0.0.1", 0) as listener, socket.create_connection(listener.getsockname()):
        accepted, _ = listener.accept()
        with accepted:
            assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_a_backup_holds_every_table_that_is_not_rebuilt(clerk, cli, exported, new_database):
    def rows(ledger):
        with ledger.engine.connect() as connection:
            return {table.name: set(connection.execute(table.select())) for table in tables.metadata.tables.values()}

    url = new_database("sqlite")
    assert cli("restore", "ledger.jsonl.gz", url=url).exit_code == 0
    with Ledger(url) as restored:
        for ledger in (clerk.ledger, restored):
            with ledger.session() as session:
                stale_among(session, session.at(), ["P"], None, ALL_DAYS)
        kept = rows(clerk.ledger)
        assert [name for name, found in kept.items() if not found] == [], "give the fixture a row of each table"
        assert rows(restored) == kept
