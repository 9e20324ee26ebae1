"""Databases as operators have them: shared, pooled, in another encoding, or busy."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import httpx
import psycopg
import pytest
from sqlalchemy import create_engine, inspect, make_url

from infra.auth.tokens import Caller, Role
from infra.ledger import Ledger
from infra.proof.verify import verify
from tests.postgres import behind_pgbouncer
from tests.support import POLUS, Clerk, client_for, eventually, nodes, post, refused, served, server_process, token_for

VAT = 'mutation($percent: Decimal!) { recordVatRate(input: {from: "2020-01-01", percent: $percent}) { position } }'


def plain_engine(url):
    return create_engine(url.replace("postgresql:", "postgresql+psycopg:"), isolation_level="AUTOCOMMIT")


@pytest.mark.parametrize("table", ["invoice_numbers", "events", "alembic_version", "orders"])
def test_another_programs_database_is_refused_and_left_as_it_is(url, table):
    engine = plain_engine(url)
    with engine.connect() as theirs:
        theirs.exec_driver_sql(f"CREATE TABLE {table} (version_num TEXT, stream TEXT)")
        theirs.exec_driver_sql(f"INSERT INTO {table} VALUES ('1', 'theirs')")
        with refused("UNAVAILABLE", f"neither empty nor a ledger: it has the tables {table}"):
            Ledger(url)
        assert theirs.exec_driver_sql(f"SELECT * FROM {table}").all() == [("1", "theirs")]
        assert inspect(theirs).get_table_names() == [table]
    engine.dispose()


def test_another_programs_sqlite_file_keeps_every_byte(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "theirs.db")) as theirs:
        theirs.execute("CREATE TABLE orders (id)")
    before = path.read_bytes()
    with refused("UNAVAILABLE", "neither empty nor a ledger"):
        Ledger(f"sqlite:///{path}")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_a_ledger_opens_beside_a_table_that_was_added_later(url):
    with Ledger(url) as ledger, ledger.engine.connect() as connection:
        Clerk(ledger).vat()
        connection.exec_driver_sql("CREATE TABLE orders (id TEXT)")
    with Ledger(url) as ledger:
        assert Clerk(ledger).head == 1


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN2"])
def test_a_postgresql_database_that_is_not_utf_8_is_refused(postgres, encoding):
    with psycopg.connect(postgres.url(), autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {encoding} ENCODING '{encoding}' TEMPLATE template0")
    with refused("UNAVAILABLE", f"encoding is {encoding}, and the ledger needs UTF-8"):
        Ledger(postgres.url(encoding.lower()))


def test_sqlite_is_told_to_reach_the_disk(clerk):
    with clerk.ledger.engine.connect() as connection:
        pragmas = [connection.exec_driver_sql(f"PRAGMA {name}").scalar() for name in ("fullfsync", "journal_mode")]
    assert pragmas == [1, "wal"]


def test_it_works_through_pgbouncer_in_transaction_mode_on_postgresql(postgres, new_database):
    with behind_pgbouncer(postgres, make_url(new_database("postgresql")).database) as url, Ledger(url) as ledger:
        clerk = Clerk(ledger)
        clerk.do("recordDecision", bundled="0088/2020/E")

        def bill(number):
            clerk.connect(POLUS, f"P{number}")
            clerk.use("2020", 1000, f"P{number}")
            return clerk.bill("2020", f"P{number}")["net"]

        with ThreadPoolExecutor(6) as pool:
            assert list(pool.map(bill, range(30))) == ["160.75"] * 30
        with ledger.session() as session:
            assert verify(session.app, [], lambda *_: None).holds


def test_a_new_server_answers_though_a_long_write_begins_as_soon_as_it_is_announced(url):
    with Ledger(url) as ledger, ledger.session() as session, server_process(url) as (_, address), session.writing():
        assert httpx.get(f"{address}/health", trust_env=False, timeout=60).status_code == 200


def test_reads_go_on_while_sixty_writers_wait_for_the_lock(url):
    with Ledger(url) as ledger, served(url, pool_size=10) as address, ThreadPoolExecutor(60) as pool:
        tokens = [token_for(ledger, Caller(f"clerk-{number}", Role.OPERATOR)) for number in range(61)]
        sent = []

        def write(number):
            with client_for(address, tokens[number]) as client:
                client.event_hooks["request"] = [sent.append]
                return post(client, VAT, percent=number).json()["data"]["recordVatRate"]["position"]

        with ledger.session() as session, session.writing(), client_for(address, tokens[60]) as reader:
            writes = [pool.submit(write, number) for number in range(60)]
            eventually(lambda: len(sent) == 60)
            heads = [post(reader, "{ head { position } }").json()["data"]["head"]["position"] for _ in range(30)]
            assert (heads, any(each.done() for each in writes)) == ([0] * 30, False)
        assert sorted(each.result() for each in writes) == list(range(1, 61))


@pytest.mark.parametrize("text", ["ľa", "ĽA", "la", "šŤa"])
def test_a_search_finds_an_id_in_any_case_with_or_without_its_accents(url, text):
    with Ledger(url) as ledger:
        (clerk := Clerk(ledger)).do("recordDecision", bundled="0088/2020/E")
        for point, customer in (("ĽAD-ŠŤAVA", "c"), ("P", "Ľaľa Šťastná"), ("Q", "c")):
            clerk.connect(POLUS, point, customer=customer)
        found = clerk.ask("query($text: String) { supplyPoints(search: $text) { edges { node { id } } } }", text=text)
    assert {each["id"] for each in nodes(found["supplyPoints"])} == {"ĽAD-ŠŤAVA", "P"}
