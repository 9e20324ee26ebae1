import gc
import os
import shutil
import tempfile
from functools import cache

import pytest
from hypothesis import HealthCheck, settings

from infra.decisions.reader import bundled_numbers
from infra.ledger import Ledger
from infra.parallel import favour_throughput
from tests import today
from tests.postgres import running_postgres
from tests.programs import chromium
from tests.support import Clerk, run_here

IN_MEMORY = "/dev/shm"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure():
    """Databases in memory's own file system save a tenth of the time. The tests kill processes, never the machine."""
    if "TMPDIR" not in os.environ and os.access(IN_MEMORY, os.W_OK):
        room = os.statvfs(IN_MEMORY)
        if room.f_bavail * room.f_frsize > 2**31 and not room.f_flag & os.ST_NOEXEC:
            os.environ["TMPDIR"], tempfile.tempdir = IN_MEMORY, None


def pytest_collection():
    gc.disable()


@pytest.fixture(scope="session", autouse=True)
def _collect_garbage_less_often():
    """Each full collection would walk all the loaded code and every collected test again."""
    favour_throughput()


@pytest.fixture(scope="session")
def postgres():
    with running_postgres() as server:
        yield server


@pytest.fixture(scope="session")
def new_database(request, tmp_path_factory):
    """Makes an empty database of either kind, and gives its URL."""

    def make(kind):
        if kind == "sqlite":
            return f"sqlite:///{tmp_path_factory.mktemp('db') / 'ledger.db'}"
        return request.getfixturevalue("postgres").new_database()

    return make


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, new_database):
    server = request.getfixturevalue("postgres") if request.param == "postgresql" else None
    yield (made := new_database(request.param))
    if server:
        server.give_back(made)


@pytest.fixture(scope="session")
def new_ledger(tmp_path_factory):
    """Opens a new SQLite ledger that has every shipped decision on record, and what `prepare` records."""

    @cache
    def template(prepare):
        path = tmp_path_factory.mktemp("template") / "ledger.db"
        with Ledger(f"sqlite:///{path}") as ledger:
            for number in bundled_numbers():
                Clerk(ledger).do("recordDecision", bundled=number)
            if prepare:
                prepare(Clerk(ledger))
        return path

    return lambda prepare=None: Ledger(f"sqlite:///{shutil.copy(template(prepare), tmp_path_factory.mktemp('db'))}")


@pytest.fixture
def clerk(request, new_ledger):
    with new_ledger(today.set_up if "park" in request.fixturenames else None) as ledger:
        yield Clerk(ledger)


@pytest.fixture
def park(clerk):
    """The clerk, whose ledger then also has a network of today."""
    return clerk


@pytest.fixture(scope="session")
def broken_rules():
    from tests.documents import validator

    with validator() as check:
        yield check


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the command in an empty folder, on the default ledger unless given another."""
    monkeypatch.chdir(tmp_path)

    return lambda *words, url=None: run_here(url, *words)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = chromium()
    assert path, "Chromium is needed: `make programs` installs it."
    with sync_playwright() as playwright:
        options = "--disable-gpu", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=path, args=[*options, "--disable-quic"])
