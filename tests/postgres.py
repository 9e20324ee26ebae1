"""A throwaway server made with the machine's own PostgreSQL programs. It listens only on a socket in its folder."""

import os
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import psycopg

from tests.programs import pgbouncer, postgresql

# PostgreSQL refuses to run as root.
USER = "nobody" if os.geteuid() == 0 else None


class Postgres:
    def __init__(self, folder):
        self.folder, self._lock = folder, folder / "data" / "postmaster.pid"
        self._numbers, self._emptied = count(1), []

    @property
    def pid(self):
        return int(self._lock.read_text().split()[0])

    def url(self, database="postgres"):
        return f"postgresql://postgres@/{database}?host={self.folder}"

    def new_database(self):
        """The URL of an empty database."""
        if self._emptied:
            return self._emptied.pop()
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {(name := f'ledger_{next(self._numbers)}')}")
        return self.url(name)

    def give_back(self, url):
        """Empty a database for the next test. A new one would write several megabytes."""
        with psycopg.connect(url, autocommit=True) as connection:
            others = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
            connection.execute(f"SELECT pg_terminate_backend(pid) {others}")
            connection.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
        self._emptied.append(url)

    def start(self):
        """Without fsync: the tests kill processes, and the machine's own cache outlives those."""
        self.run("pg_ctl", "start", "--wait", "--log", self.folder / "log", "-o", f"-h '' -k {self.folder} -F")

    def stop(self):
        if self._lock.exists():
            self.run("pg_ctl", "stop", "--mode", "immediate")

    def forget_killed_process(self):
        """Where nothing reaps orphans, the dead process would still seem to hold its locks."""
        for lock in (self._lock, *self.folder.glob(".s.*")):
            lock.unlink()

    def run(self, program, *words):
        assert postgresql(), "PostgreSQL is needed: `make programs` installs it."
        command = [postgresql() / program, "-D", self.folder / "data", *words]
        done = subprocess.run(command, user=USER, cwd=self.folder, capture_output=True, text=True)
        if done.returncode:
            log = self.folder / "log"
            raise RuntimeError(f"{program} failed: {done.stderr}{log.read_text() if log.exists() else ''}")


@contextmanager
def running_postgres(replica_of=None):
    # Not under pytest's own folder, which another user cannot reach.
    with tempfile.TemporaryDirectory(prefix="tariff-ledger-pg-") as folder:
        if USER:
            shutil.chown(folder, USER)
        server = Postgres(Path(folder))
        if replica_of:
            server.run("pg_basebackup", "--write-recovery-conf", "--checkpoint=fast", "-N", "-d", replica_of.url())
        else:
            server.run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
        server.start()
        try:
            yield server
        finally:
            server.stop()


@contextmanager
def behind_pgbouncer(server, database):
    """The database's URL through a pool in transaction mode, whose few server connections take turns."""
    assert pgbouncer(), "PgBouncer is needed: `make programs` installs it."
    settings = server.folder / "pgbouncer.ini"
    settings.write_text(
        f"[databases]\n* = host={server.folder} user=postgres\n"
        f"[pgbouncer]\nunix_socket_dir = {server.folder}\nlisten_port = 6432\nauth_type = any\n"
        "pool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n"
    )
    settings.chmod(0o644)
    with subprocess.Popen([pgbouncer(), settings], user=USER, cwd=server.folder, stderr=subprocess.DEVNULL) as pool:
        try:
            while not (server.folder / ".s.PGSQL.6432").exists():
                assert pool.poll() is None, "PgBouncer did not start"
                time.sleep(0.02)
            yield f"{server.url(database)}&port=6432"
        finally:
            pool.kill()
            pool.wait()
            for socket in server.folder.glob(".s.PGSQL.6432*"):
                socket.unlink()
