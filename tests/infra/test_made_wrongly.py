"""A ledger and a bundle that release f2bcb0b made from `made-wrongly.jsonl`, with faults that were since mended.

Its bundle is that of the trial month's invoice.
"""

import shutil

import pytest

from infra.ledger import Ledger
from tests.documents import lacking, pdf_text
from tests.make_fixture import FIXTURES
from tests.support import Clerk, nodes
from tests.today import DECISION, OPERATOR_OF_TODAY, PARK

STALE = "{ rebill { edges { node { invoice { point { id } } outstanding { net } } } } }"


@pytest.fixture
def old(tmp_path):
    with Ledger(f"sqlite:///{shutil.copy(FIXTURES / 'made-wrongly.db', tmp_path)}") as ledger:
        yield Clerk(ledger)


def stale(clerk):
    return {each["invoice"]["point"]["id"]: each["outstanding"]["net"] for each in nodes(clerk.ask(STALE)["rebill"])}


def test_a_bundle_that_left_out_the_cause_is_checked_as_it_was_made_and_called_incomplete(cli):
    done = cli("evidence", "check", FIXTURES / "made-wrongly.json")
    assert (done.exit_code, "This bundle is incomplete" in done.output) == (0, True)


def test_it_verifies_and_the_trial_month_is_stale(old, cli):
    assert (cli("verify", url=str(old.ledger.engine.url)).exit_code, stale(old)) == (0, {"TRIAL": "1243.09"})


def test_a_decision_keeps_the_earlier_decree_rules_with_a_warning_until_it_is_recorded_again(old):
    def is_warned():
        return "an earlier reading of decree" in str(old.ask(f'{{ network(id: "{PARK}") {{ warnings }} }}'))

    charges = old.charges("2025-01", "VULNERABLE")
    assert is_warned()
    old.do("recordDecision", toml=DECISION, reason="The decree's rules were corrected")
    assert (is_warned(), stale(old)["VULNERABLE"]) == (False, f"-{charges['POWER_FACTOR']}")


def test_a_document_keeps_the_account_that_an_earlier_correction_gave_it(old):
    old.do("recordOperator", network=PARK, **OPERATOR_OF_TODAY, correction=True)
    assert not lacking(pdf_text(old, {"number": "2607000001"}), "SK23 0000 0000 0000 0000 0002")
