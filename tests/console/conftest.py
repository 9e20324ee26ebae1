import io
import shutil

import pytest

from api.cli import demo_load
from api.history import import_history
from infra.ledger import Ledger
from tests.console.browser import visiting
from tests.support import ROOT, Clerk, served


@pytest.fixture(scope="session")
def demo_file(tmp_path_factory):
    with Ledger(f"sqlite:///{(path := tmp_path_factory.mktemp('demo') / 'ledger.db')}") as ledger:
        for history in ((ROOT / "api" / "cli" / "demo.jsonl").read_bytes(), demo_load.history()):
            with ledger.session() as session:
                import_history(session, io.BytesIO(history), "demo", "demo")
    return path


@pytest.fixture
def demo(demo_file, tmp_path):
    """A clerk of the demo's ledger."""
    with Ledger(f"sqlite:///{shutil.copy(demo_file, tmp_path)}") as ledger:
        yield Clerk(ledger)


@pytest.fixture
def visit(request, browser):
    """Opens the console of the test's ledger: `demo`, or else `clerk`."""
    ledger = request.getfixturevalue("demo" if "demo" in request.fixturenames else "clerk").ledger
    with served(str(ledger.engine.url)) as address, visiting(browser, ledger, address) as visit:
        yield visit
