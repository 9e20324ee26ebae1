"""One suite for both databases."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import inspect

from api.graphql.context import Context
from api.graphql.errors import Refusal
from domain.kernel.errors import LedgerError
from infra.ledger import Ledger
from infra.store.database import Unavailable
from infra.store.tables import metadata
from tests.support import OPERATOR, POLUS, Clerk, record, refused


@pytest.fixture
def ledger(url):
    with Ledger(url) as ledger:
        Clerk(ledger).do("recordDecision", bundled="0088/2020/E")
        yield ledger


def entries(ledger):
    with ledger.session() as session:
        return session.app.recorder.select_notifications(1, 1000)


def sql(ledger, statement):
    with ledger.engine.connect() as connection:
        connection.exec_driver_sql(statement)


def test_the_migrations_make_the_tables_that_the_code_uses(ledger):
    with ledger.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


@pytest.mark.parametrize("statement", ["UPDATE events SET actor = 'x'", "DELETE FROM events", "other"])
def test_the_database_refuses_to_change_an_event(ledger, statement):
    other = {"sqlite": "REPLACE INTO events SELECT * FROM events", "postgresql": "TRUNCATE events"}
    before = entries(ledger)
    with pytest.raises(Unavailable, match="never changed or deleted"):
        sql(ledger, other[ledger.engine.dialect.name] if statement == "other" else statement)
    assert entries(ledger) == before


def test_an_event_keeps_its_actor_and_reason_and_its_hash_covers_them(ledger):
    Clerk(ledger).connect(POLUS, reason="Žiadosť č. 7")
    entry = entries(ledger)[1]
    assert (entry.id, entry.topic, entry.actor, entry.reason) == (2, "PointConnected", "clerk", "Žiadosť č. 7")
    assert entry.computed_hash() == entry.hash
    for change in ({"id": 3}, {"actor": "x"}, {"reason": None}, {"recorded_at": 0}, {"state": b"{}"}, {"salt": b""}):
        assert replace(entry, **change).computed_hash() != entry.hash


def tree_hash(leaves):
    """RFC 9162, section 2.1.1, as it is written there."""
    if len(leaves) <= 1:
        return leaves[0] if leaves else hashlib.sha256().digest()
    split = 2 ** ((len(leaves) - 1).bit_length() - 1)
    return hashlib.sha256(b"\1" + tree_hash(leaves[:split]) + tree_hash(leaves[split:])).digest()


def test_the_digest_at_every_position_is_the_merkle_root(ledger):
    for number in range(17):
        Clerk(ledger).connect(POLUS, f"P{number}")
    leaves = [entry.hash for entry in entries(ledger)]
    with ledger.session() as session:
        assert [session.at(size).digest for size in range(19)] == [tree_hash(leaves[:size]).hex() for size in range(19)]


def test_time_never_runs_backwards_when_the_clock_does(url):
    moments = iter(datetime(2021, 1, 1, tzinfo=UTC) - timedelta(hours=step) for step in range(9))
    with Ledger(url, lambda: next(moments)) as ledger:
        Clerk(ledger).do("recordDecision", bundled="0088/2020/E")
        Clerk(ledger).connect(POLUS)
        first, second = entries(ledger)
    assert second.recorded_at == first.recorded_at + 2


def test_writers_on_their_own_connections_leave_no_gap_and_one_wins_a_conflict(ledger, url):
    def work(number):
        with Ledger(url) as own:
            for point in range(5):
                Clerk(own).connect(POLUS, f"{number}-{point}")
            try:
                return Clerk(own).connect(POLUS, "CONTESTED")
            except Refusal as refusal:
                return refusal.code

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(4))).count("CONFLICT") == 3
    log = entries(ledger)
    assert [entry.id for entry in log] == list(range(1, 23))
    assert all(earlier.recorded_at < later.recorded_at for earlier, later in pairwise(log))


def test_several_openers_set_up_one_empty_database_and_agree_on_the_key(url):
    def key(_):
        with Ledger(url) as ledger:
            return ledger.token_key

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(key, range(4)))) == 1


def test_a_refusal_that_is_caught_inside_a_transaction_still_fails_it(ledger):
    def connect_twice(session):
        with session.writing():
            values = {"id": "P", "customer": "c", **POLUS}
            record(Context(session, OPERATOR), "connectPoint", values)
            with refused("CONFLICT"):
                record(Context(session, OPERATOR), "connectPoint", values)

    with ledger.session() as session:
        with pytest.raises(LedgerError):
            connect_twice(session)
        assert session.at().position == 1


def test_a_key_returns_the_first_answer_and_refuses_other_input(ledger):
    clerk = Clerk(ledger)
    first = clerk.connect(POLUS, key="k")
    assert clerk.connect(POLUS, key="k", seasonal=False) == first == clerk.head
    with refused("CONFLICT", "other input"):
        clerk.connect(POLUS, "Q", key="k")


def test_a_refused_request_does_not_use_up_its_key(ledger):
    clerk = Clerk(ledger)
    with refused("NOT_FOUND"):
        clerk.use("2020", 1, key="k")
    clerk.connect(POLUS)
    assert clerk.use("2020", "1.0", key="k") == clerk.use("2020", 1, key="k") == 3


def test_keys_survive_a_rebuild_even_one_whose_request_recorded_nothing(ledger):
    clerk = Clerk(ledger)
    connected = clerk.connect(POLUS, key="connect")
    used = clerk.use("2020", 1)
    assert clerk.use("2020", 1, key="repeat") == used
    clerk.use("2020", 2, reason="Misread")
    ledger.rebuild()
    assert (clerk.connect(POLUS, key="connect"), clerk.use("2020", 1, key="repeat")) == (connected, used)


def test_the_log_alone_is_enough(ledger, url):
    clerk, everything = Clerk(ledger), "{ head { digest } networks { id } supplyPoints { edges { node { id } } } }"
    clerk.connect(POLUS)
    before = clerk.ask(everything)
    for table in set(inspect(ledger.engine).get_table_names()) - {"events"}:
        sql(ledger, f"DROP TABLE {table}")
    with refused("UNAVAILABLE", "tariff-ledger rebuild"):
        clerk.ask(everything)
    with Ledger(url) as reopened:
        assert Clerk(reopened).ask(everything) == before


def test_a_ledger_of_a_newer_release_is_refused_and_left_alone(ledger, url):
    sql(ledger, "UPDATE alembic_version SET version_num = '99'")
    sql(ledger, "DROP TABLE event_index")
    with pytest.raises(Unavailable, match="format 99"):
        Ledger(url)
    assert "event_index" not in inspect(ledger.engine).get_table_names()


def test_ids_sort_by_their_bytes_and_odd_text_finds_nothing(ledger):
    clerk = Clerk(ledger)
    for point in ("b", "Ž", "A-2", "a", "A1"):
        clerk.connect(POLUS, point)
    found = clerk.ask("{ supplyPoints { edges { node { id } } } }")["supplyPoints"]["edges"]
    assert [edge["node"]["id"] for edge in found] == ["A-2", "A1", "a", "b", "Ž"]
    assert clerk.point("id", "a\0") is None
    assert clerk.ask("query($n: String!) { decision(number: $n) { number } }", n="\0") == {"decision": None}
