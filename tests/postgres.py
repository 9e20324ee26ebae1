"""A throwaway server made with the machine's own PostgreSQL programs. It listens only on a socket in its folder."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

from tests.programs import postgresql

# PostgreSQL refuses to run as root.
USER = "nobody" if os.geteuid() == 0 else None


class Postgres:
    def __init__(self, folder):
        self.folder, self._lock = folder, folder / "data" / "postmaster.pid"

    @property
    def pid(self):
        return int(self._lock.read_text().split()[0])

    def url(self, database="postgres"):
        return f"postgresql://postgres@/{database}?host={self.folder}"

    def new_database(self, name):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def start(self):
        self.run("pg_ctl", "start", "--wait", "--log", self.folder / "log", "-o", f"-h '' -k {self.folder}")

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
