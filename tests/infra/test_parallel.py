"""Past one process and one database: a real Dask cluster, and a real streaming replica."""

import os
import threading
from pathlib import Path
from select import select

import psycopg
import pytest
from distributed import Client, LocalCluster
from sqlalchemy import event, make_url

from api.graphql.context import Context
from infra.ledger import Ledger
from tests.postgres import running_postgres
from tests.processes import Command
from tests.support import CMC_VN, OPERATOR, POLUS, Clerk, answer_to_query, eventually, run_command

YEAR = ("--from", "2020-01-01", "--to", "2020-12-31")
POINTS = 40


@pytest.fixture(scope="module")
def postgres():
    """A server of its own, since a replica would copy every other test's database."""
    with running_postgres() as server:
        yield server


@pytest.fixture(scope="module")
def url(postgres):
    url = postgres.new_database()
    with Ledger(url) as ledger:
        clerk = Clerk(ledger)
        for number in ("0088/2020/E", "0152/2020/E"):
            clerk.do("recordDecision", bundled=number)
        clerk.vat()
        for number in range(POINTS):
            clerk.connect(POLUS if number % 5 else CMC_VN, point := f"P{number}")
            if number % 5:
                clerk.use("2020", 1000 + number, point)
                clerk.invoice("2020", point)
        clerk.do("recordLevy", network=POLUS["network"], code="L", name="Levy", eurPerMwh=3, **{"from": "2020-06-01"})
    return url


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        yield cluster


@pytest.mark.parametrize("words", [("bill-run", *YEAR), ("rebill",)], ids=lambda words: words[0])
def test_processes_and_a_cluster_write_the_bytes_of_one_process(url, cluster, words):
    ways = (("--workers", 1), ("--workers", 2), ("--scheduler", cluster.scheduler_address))
    alone, *others = (run_command(url, *words, *way, "--out", "-") for way in ways)
    assert len(alone.stdout.splitlines()) > POINTS * 4 // 5
    assert [each.stdout for each in others] == [alone.stdout] * 2


def test_a_worker_that_is_killed_midway_changes_no_byte_nor_does_a_later_event(url, cluster, tmp_path):
    expected = run_command(url, "bill-run", *YEAR, "--workers", 1, "--out", "-").stdout
    command = ["bill-run", *YEAR, "--scheduler", cluster.scheduler_address, "--out", tmp_path / "bills.csv"]
    with Client(cluster) as client, psycopg.connect(url) as blocker, psycopg.connect(url, autocommit=True) as watcher:
        workers = client.run(os.getpid)
        # Only the workers read this table, so the lock holds them in the middle of a chunk.
        blocker.execute("LOCK TABLE profile_months")
        running = Command(command, {"TARIFF_LEDGER_DB": url}, os.devnull, os.devnull)
        eventually(lambda: watcher.execute("SELECT count(*) FROM pg_locks WHERE NOT granted").fetchone()[0] == 2)
        os.kill(next(iter(workers.values())), 9)
        assert run_command(url, "decisions", "record", "0237/2021/E").returncode == 0
        blocker.rollback()
        assert running.wait() == 0
    assert (tmp_path / "bills.csv").read_text() == expected


@pytest.mark.parametrize("words", [("bill-run", *YEAR), ("rebill",)], ids=lambda words: words[0])
@pytest.mark.parametrize("wrong", [("--network", "nowhere"), ("--as-of", 999999), ("--scheduler", "nonsense://")])
def test_a_refused_run_prints_not_even_the_headings(url, cli, words, wrong):
    done = cli(*words, *wrong, "--out", "-", url=url)
    assert (done.exit_code != 0, done.stdout) == (True, "")


def on_a_terminal(url, *words):
    ours, theirs = os.openpty()
    name, shown = os.ttyname(theirs), b""
    running = Command(words, {"TARIFF_LEDGER_DB": url, "TERM": "xterm"}, name, name)
    while running.poll() is None or select([ours], [], [], 0)[0]:
        if select([ours], [], [], 0.05)[0]:
            shown += os.read(ours, 4096)
    for end in (theirs, ours):
        os.close(end)
    return shown.decode()


@pytest.mark.parametrize("words", [("bill-run", *YEAR), ("rebill",)], ids=lambda words: words[0])
def test_the_bar_is_drawn_through_neither_rows_nor_an_error(url, words):
    assert "\x1b" not in on_a_terminal(url, *words, "--out", "-")
    bar, _, after = on_a_terminal(url, *words, "--out", "/no/such.csv").rpartition("\x1b")
    assert ("Reading" in bar, "/no/such.csv cannot be used" in after) == (True, True)


def test_a_missing_scheduler_is_a_clear_error(url, cli, monkeypatch):
    monkeypatch.setattr("infra.parallel.CONNECT_SECONDS", 1)
    before = set(threading.enumerate())
    done = cli("bill-run", *YEAR, "--scheduler", "nonsense://", "--out", "bills.csv", url=url)
    assert "IO loop" not in {each.name for each in set(threading.enumerate()) - before}
    assert (done.stderr.startswith("UNAVAILABLE: There is no scheduler"), Path("bills.csv").exists()) == (True, False)


@pytest.fixture
def replica(url, postgres):
    """Gives its URL, and a way to stop it."""
    with running_postgres(replica_of=postgres) as server:
        yield server.url(make_url(url).database), server.stop


def test_a_replica_answers_only_for_positions_that_it_has_reached(url, replica):
    replica_url, stop = replica
    with Ledger(url, replica=replica_url) as ledger, psycopg.connect(replica_url, autocommit=True) as standby:
        clerk, read = Clerk(ledger), []
        event.listen(ledger._replica.engine, "before_cursor_execute", lambda *called: read.append(called[2]))

        def net(**as_of):
            read.clear()
            return clerk.bill("2020", "P1", **as_of)["net"], any("FROM events" in each for each in read)

        then, (before, _) = clerk.head, eventually(lambda: (found := net())[1] and found)
        standby.execute("SELECT pg_wal_replay_pause()")
        eventually(lambda: standby.execute("SELECT pg_get_wal_replay_pause_state()").fetchone()[0] == "paused")
        clerk.use("2020", 5, "P1", reason="Misread")
        after, is_from_replica = net()
        assert (after != before, is_from_replica, net(position=then)) == (True, False, (before, True))
        standby.execute("SELECT pg_wal_replay_resume()")
        eventually(lambda: net() == (after, True))
        stop()
        assert net() == (after, False)


def test_a_replica_that_is_lost_during_a_request_is_an_outage_or_the_primary_answers(url, replica):
    replica_url, stop = replica
    query = '{ supplyPoint(id: "%s") { bill(from: "2020-01-01", to: "2020-12-31") { net } } }'
    with Ledger(url, replica=replica_url) as ledger:
        expected = Clerk(ledger).ask(query % "P2")
        with ledger.session() as session:
            context = Context(session, OPERATOR)
            assert "errors" not in answer_to_query(context, query % "P1")
            stop()
            answers = [answer_to_query(context, query % point) for point in ("P3", "P4", "P5")]
            answers.append(answer_to_query(Context(session.afresh(), OPERATOR), query % "P2"))
        assert {error["extensions"]["code"] for each in answers for error in each.get("errors", ())} <= {"UNAVAILABLE"}
        assert (answers[-1], Clerk(ledger).ask(query % "P2")) == ({"data": expected}, expected)


def test_a_run_fails_once_its_cluster_has_had_no_worker_for_a_while(url, cli, monkeypatch):
    monkeypatch.setattr("infra.parallel.NO_WORKER_SECONDS", 2)
    settings = {"n_workers": 1, "processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**settings) as cluster, monkeypatch.context() as patch:
        submit = Client.submit
        patch.setattr(Client, "submit", lambda *task, **more: submit(*task, resources={"none": 1}, **more))
        losing = threading.Timer(1, cluster.scale, [0])
        patch.setattr(Client, "wait_for_workers", lambda *_, **__: losing.start())
        done = cli("bill-run", *YEAR, "--scheduler", cluster.scheduler_address, "--out", "bills.csv", url=url)
    assert (done.stderr, Path("bills.csv").exists()) == (
        "UNAVAILABLE: The cluster has had no worker for 2 seconds.\n",
        False,
    )
