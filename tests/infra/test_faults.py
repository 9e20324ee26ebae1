"""Real processes, killed at work. Each test ends with `verify`."""

import os
import resource
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from itertools import count, pairwise

import httpx
import psutil
import pytest

from domain.kernel.errors import LedgerError
from infra.ledger import Ledger
from infra.store import summaries
from tests.postgres import running_postgres
from tests.processes import FORKING
from tests.support import (
    CMC_VN,
    Clerk,
    client_for,
    code_of,
    eventually,
    post,
    rk,
    run_command,
    server_process,
    token_for,
)

PROFILE = """mutation($input: RecordProfileInput!, $key: String) {
  recordProfile(input: $input, idempotencyKey: $key) { position } }"""
POINTS = 60


def prepare(url, points=POINTS):
    with Ledger(url) as ledger:
        Clerk(ledger).do("recordDecision", bundled="0152/2020/E")
        for number in range(points):
            Clerk(ledger).connect(CMC_VN, f"P{number}")
        return token_for(ledger)


def write(client, number):
    """Two months, so two events in one transaction. None if it was not acknowledged."""
    values = {"point": f"P{number}", "start": "2020-01-31T23:45:00+01:00", "activeKw": [1, 2]}
    with suppress(httpx.TransportError):
        return (
            (post(client, PROFILE, input=values, key=f"key-{number}").json().get("data") or {}).get("recordProfile")
            or {}
        ).get("position")
    return None


def write_until(client, fault):
    """Four writers; the fault strikes when a third of the writes have been acknowledged."""
    acknowledged, struck = {}, threading.Lock()

    def work(number):
        if position := write(client, number):
            acknowledged[number] = position
        if len(acknowledged) >= POINTS // 3 and struck.acquire(blocking=False):
            fault()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(POINTS)))
    assert POINTS // 3 <= len(acknowledged) < POINTS
    return acknowledged


def log_of(url):
    with Ledger(url) as ledger, ledger.session() as session:
        return [event for batch in session.app.replay() for event in batch]


def check_whole_and_retry(url, client, acknowledged):
    written = [event.fact.point for event in log_of(url) if event.fact.TOPIC == "ProfileRecorded"]
    assert {written.count(point) for point in written} == {2}
    assert {f"P{number}" for number in acknowledged} <= set(written)
    retried = {number: write(client, number) for number in range(POINTS)}
    assert (retried | acknowledged, len(log_of(url))) == (retried, 1 + 3 * POINTS)
    assert run_command(url, "verify").returncode == 0


def test_a_server_killed_during_writes_loses_none_that_it_acknowledged(url):
    token = prepare(url)
    with server_process(url) as (server, address):
        acknowledged = write_until(client_for(address, token), server.kill)
    with server_process(url) as (_, address):
        check_whole_and_retry(url, client_for(address, token), acknowledged)


def test_the_server_outlives_a_killed_postgresql():
    def kill_the_database():
        main = psutil.Process(database.pid)
        processes = [main, *main.children()]
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        psutil.wait_procs(processes, 5)
        database.forget_killed_process()

    with running_postgres() as database:
        url = database.url()
        token = prepare(url)
        with server_process(url) as (_, address):
            client = client_for(address, token)
            acknowledged = write_until(client, kill_the_database)
            assert (
                code_of(client.get("/health")) == code_of(post(client, "{ head { position } }")) == (503, "UNAVAILABLE")
            )
            database.start()
            assert client.get("/health").status_code == 200
            check_whole_and_retry(url, client, acknowledged)


def contend(url, number, barrier):
    """Gives how many of the contested RK changes and invoices this process won."""

    def wins(attempt):
        barrier.wait(60)
        try:
            return bool(attempt())
        except LedgerError as refusal:
            if refusal.code != "CONFLICT":
                raise
            return False

    with Ledger(url) as ledger:
        clerk = Clerk(ledger)
        barrier.wait(60)
        for day in range(1, 8):
            clerk.use(f"2020-0{number + 2}-{day:02}", day, "P0", peakKw=1)
            clerk.connect(CMC_VN, f"OWN-{number}-{day}")
        cut = wins(lambda: clerk.change("changeRk", "2021-01-01", "P1", rk=rk(300 + number), unchangedSince=5))
        return cut, wins(lambda: clerk.invoice("2020-01", "P0"))


def test_four_processes_write_while_a_reader_follows(url):
    prepare(url, points=2)
    context, followed = FORKING, []
    with Ledger(url) as ledger, context.Manager() as manager, ProcessPoolExecutor(4, context) as pool:
        Clerk(ledger).vat()
        Clerk(ledger).use("2020-01", 1000, "P0", peakKw=100)
        barrier = manager.Barrier(4)
        writers = [pool.submit(contend, url, number, barrier) for number in range(4)]

        def follow():
            is_over = all(writer.done() for writer in writers)
            with ledger.session() as session:
                followed.extend(map(session.app.event_at, range(len(followed) + 1, session.app.head + 1)))
            return is_over

        eventually(follow, 120)
        assert [sum(wins) for wins in zip(*(writer.result() for writer in writers), strict=True)] == [1, 1]
    assert [event.position for event in followed] == list(range(1, 5 + 4 * 14 + 2 + 1))
    assert all(earlier.timestamp < later.timestamp for earlier, later in pairwise(followed))
    assert run_command(url, "verify").returncode == 0


def test_four_processes_set_up_one_empty_database(url):
    with ThreadPoolExecutor(4) as pool:
        done = list(pool.map(lambda _: run_command(url, "decisions", "record", "0088/2020/E"), range(4)))
    assert sorted(each.stdout.split()[0] for each in done) == ["It", "It", "It", "Recorded"]
    assert run_command(url, "verify").returncode == 0


@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
def test_a_full_disk_under_sqlite_refuses_writes_and_loses_nothing(url):
    token = prepare(url)
    with server_process(url) as (server, address):
        client = client_for(address, token)
        # No file may grow from here on.
        limit = resource.RLIMIT_FSIZE
        acknowledged = write_until(client, lambda: resource.prlimit(server.pid, limit, (1, resource.RLIM_INFINITY)))
        values = {"point": f"P{POINTS - 1}", "start": "2020-03-01T00:00:00+01:00", "activeKw": [1]}
        assert code_of(post(client, PROFILE, input=values))[1] == "UNAVAILABLE"
        assert code_of(client.post("/import/meter", content=b"x" * 100_000)) == (503, "UNAVAILABLE")
        assert "errors" not in post(client, "{ head { position } }").json()
        resource.prlimit(server.pid, limit, (resource.RLIM_INFINITY, resource.RLIM_INFINITY))
        check_whole_and_retry(url, client, acknowledged)


@pytest.mark.parametrize("url", ["postgresql"], indirect=True)
def test_postgresqls_disk_full_error_in_the_middle_of_a_write_loses_nothing(url):
    token = prepare(url)
    full = """CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
        CREATE TRIGGER no_room BEFORE INSERT ON profile_months FOR EACH ROW WHEN (NEW.month = '2020-02-01')
        EXECUTE FUNCTION no_room()"""
    with Ledger(url) as ledger, ledger.engine.connect() as connection, server_process(url) as (_, address):
        client = client_for(address, token)
        acknowledged = write_until(client, lambda: connection.exec_driver_sql(full))
        connection.exec_driver_sql("DROP TRIGGER no_room ON profile_months")
        check_whole_and_retry(url, client, acknowledged)


def die_at_the_third_summary():
    fold, calls = summaries.fold_month, count(1)
    summaries.fold_month = lambda *given: fold(*given) if next(calls) < 3 else os.kill(os.getpid(), signal.SIGKILL)


def test_an_import_a_rebuild_or_a_restore_that_is_killed_changes_nothing(url, new_database, tmp_path):
    def killed(database, *words):
        return run_command(database, *words, prepare=die_at_the_third_summary).returncode

    prepare(url, points=4)
    (file := tmp_path / "load.csv").write_text(
        "point,start,kW\n" + "".join(f"P{n},2020-01-13 00:00,1\n" for n in range(4))
    )
    assert (killed(url, "import-meter", file), len(log_of(url))) == (-signal.SIGKILL, 5)
    assert (run_command(url, "import-meter", file).returncode, len(log_of(url))) == (0, 9)
    assert (killed(url, "rebuild"), run_command(url, "verify").returncode) == (-signal.SIGKILL, 0)
    run_command(url, "export", tmp_path / "all")
    other = new_database(url.partition(":")[0])
    assert (killed(other, "restore", tmp_path / "all"), log_of(other)) == (-signal.SIGKILL, [])
