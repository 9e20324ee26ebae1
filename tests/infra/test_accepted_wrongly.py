"""A ledger in which release 97efd54 accepted what is refused now, and billed by a rule that was since corrected.

That release made it from `accepted-wrongly.jsonl`, and then the evidence bundle of its invoice.
"""

import shutil

import pytest

from infra.documents.formats import FORMATS
from infra.documents.language import Language
from infra.documents.printable import printable
from infra.ledger import Ledger
from tests.make_fixture import FIXTURES
from tests.support import POLUS, Clerk, nodes, refused


@pytest.fixture
def old(tmp_path):
    with Ledger(f"sqlite:///{shutil.copy(FIXTURES / 'accepted-wrongly.db', tmp_path)}") as ledger:
        yield Clerk(ledger)


def test_it_verifies_and_so_does_its_evidence(old, cli):
    for done in (
        cli("verify", url=str(old.ledger.engine.url)),
        cli("evidence", "check", FIXTURES / "accepted-wrongly.json"),
    ):
        assert (done.exit_code, "left some energy on days without supply" in " ".join(done.output.split())) == (0, True)


def test_each_such_fact_is_a_finding(old):
    found = {
        each["kind"]: [source["position"] for source in each["sources"]]
        for each in old.point("findings { kind sources { position } }")["findings"]
    }
    assert (found["LEVY_TWICE"], found["DETAILS_INVALID"], found["MEASURED_AHEAD"]) == ([3, 4], [6], [14])


def test_its_invoice_is_listed_for_the_energy_that_it_left_out_and_can_be_corrected(old):
    [stale] = nodes(old.ask("{ rebill { edges { node { invoice { number } } } } }")["rebill"])
    lines = old.correct(stale["invoice"])["lines"]
    assert [line["quantity"] for line in lines if line["kind"] == "LOSSES"] == ["-2280.374", "4000"]
    with old.ledger.session() as session, refused("INVALID_INPUT", "Record the details again"):
        repo = session.at()
        FORMATS["xml"].write(printable(repo, repo.require_document(stale["invoice"]["number"])), Language("sk"))


def test_either_of_its_levies_still_takes_a_price(old):
    assert (
        old.do("recordLevy", network=POLUS["network"], code="njf", name="NJF", eurPerMwh=0, **{"from": "2021-01-01"})
        == 15
    )
