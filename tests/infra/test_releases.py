"""What a release stored, signed, exported or printed still works. `tests/make_fixture.py` makes the fixtures."""

import json
import re
import shutil

import pytest
from graphql import build_schema

from tests.make_fixture import FIXTURES, answers
from tests.support import served


@pytest.fixture(params=sorted(path.parent for path in FIXTURES.glob("*/ledger.db")), ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def stored(release, tmp_path):
    return f"sqlite:///{shutil.copy(release / 'ledger.db', tmp_path)}"


def check_answers(release, url):
    token, query = ((release / name).read_text().strip() for name in ("token.txt", "questions.graphql"))
    with served(url) as address:
        found = answers(address, token, query)
    # A later release may find more. Findings of the kinds that this one knew must be the same.
    kinds = build_schema((release / "schema.graphql").read_text("utf-8")).get_type("FindingKind").values
    for edge in found["answer"]["data"]["supplyPoints"]["edges"]:
        edge["node"]["findings"] = [finding for finding in edge["node"]["findings"] if finding["kind"] in kinds]
    assert found == json.loads((release / "answers.json").read_text("utf-8"))


def test_its_ledger_verifies_and_gives_its_token_the_same_answers_and_documents(release, stored, cli):
    check_answers(release, stored)
    assert cli("verify", url=stored).exit_code == 0


def test_its_idempotency_keys_still_match_their_input(release, stored, cli, tmp_path):
    # No time can be stated once a ledger has an event that the clock has stamped.
    (again := tmp_path / "again.jsonl").write_bytes(
        re.sub(rb', "recordedAt": "[^"]*"', b"", (release / "history.jsonl").read_bytes())
    )
    assert cli("import", again, url=stored).stdout.startswith("Recorded 0 events")


def test_its_export_restores_to_the_same_answers(release, url, cli):
    assert cli("restore", release / "export.jsonl.gz", url=url).exit_code == 0
    check_answers(release, url)


def test_its_evidence_bundle_holds(release, cli):
    assert "The bills and invoices follow" in cli("evidence", "check", release / "evidence.json").stdout
