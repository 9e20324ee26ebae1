"""Databases to measure on, and running the installed command."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import psycopg

from tests.postgres import Postgres, running_postgres

BIN = Path(sys.executable).parent
YEAR = ("--from", "2022-01-01", "--to", "2022-12-31")


@dataclass(frozen=True)
class Took:
    seconds: float
    megabytes: float


class Bench:
    def __init__(self, kind: str, folder: Path, server: Postgres | None) -> None:
        self.kind, self.folder, self._server, self._numbers = kind, folder, server, count(1)

    def new_database(self) -> str:
        if self._server is None:
            return f"sqlite:///{self.folder}/ledger_{next(self._numbers)}.db"
        return str(self._server.new_database())

    def settle(self, url: str) -> int:
        """What PostgreSQL's autovacuum would soon do. Gives the bytes stored."""
        if self._server is None:
            return Path(url.removeprefix("sqlite:///")).stat().st_size
        with psycopg.connect(url, autocommit=True) as connection:
            connection.execute("VACUUM ANALYZE")
            sizes = "SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables"
            return int(connection.execute(sizes).fetchall()[0][0])

    def say(self, text: str) -> None:
        print(f"{self.kind:<11}{text}", flush=True)


@contextmanager
def bench_on(kind: str) -> Iterator[Bench]:
    with tempfile.TemporaryDirectory(prefix="tariff-ledger-bench-") as folder:
        if kind == "sqlite":
            yield Bench(kind, Path(folder), None)
            return
        with running_postgres() as server:
            yield Bench(kind, Path(folder), server)


def start(url: str, *words: object, output: int = subprocess.DEVNULL) -> subprocess.Popen[str]:
    environment = os.environ | {"TARIFF_LEDGER_DB": url}
    command = [str(word) for word in (BIN / "tariff-ledger", *words)]
    return subprocess.Popen(command, env=environment, stdout=output, stderr=subprocess.DEVNULL, text=True)


# A child's peak memory begins at its parent's, so the command is started from a small process.
_MEASURED = """import resource, subprocess, sys
code = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(code)"""


def run(url: str, *words: object) -> Took:
    began, command = time.perf_counter(), [sys.executable, "-c", _MEASURED, BIN / "tariff-ledger", *map(str, words)]
    done = subprocess.run(command, env=os.environ | {"TARIFF_LEDGER_DB": url}, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"tariff-ledger {words[0]} failed: {done.stderr}")
    return Took(time.perf_counter() - began, int(done.stdout) * (1 if sys.platform == "darwin" else 1024) / 1e6)
