"""A ledger of each stored format must open, whole, in every later release."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import dataclass

import pytest
from alembic.script import ScriptDirectory
from sqlalchemy import insert

from domain.kernel.events import Fact
from infra.ledger import Ledger
from infra.proof.verify import verify
from infra.store import mapper
from infra.store.schema import FORMATS
from infra.store.tables import events
from tests.support import ROOT, Clerk

FIXTURES = ROOT / "tests" / "fixtures"


def check(ledger, version):
    expected = json.loads((FIXTURES / f"format-{version}.json").read_text())
    assert Clerk(ledger).ask(expected["query"]) == expected["answer"]
    with ledger.session() as session:
        assert verify(session.app, [], lambda *_: None).holds


def test_the_formats_are_alembics_revisions():
    revisions = ScriptDirectory(str(ROOT / "infra" / "store" / "migrations")).walk_revisions()
    assert tuple(reversed([script.revision for script in revisions])) == FORMATS


def test_every_format_has_a_fixture():
    stored = set()
    for path in FIXTURES.glob("*/ledger.db"):
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
            stored |= set(database.execute("SELECT version_num FROM alembic_version").fetchone())
    assert stored == set(FORMATS), "run: python -m tests.make_fixture"


def test_a_stored_ledger_opens_with_the_same_digest_and_bills(tmp_path):
    with Ledger(f"sqlite:///{shutil.copy(FIXTURES / 'format-1.db', tmp_path)}") as ledger:
        check(ledger, 1)


def test_the_same_events_give_the_same_answers_on_postgresql(new_database, tmp_path):
    with closing(sqlite3.connect(shutil.copy(FIXTURES / "format-1.db", tmp_path))) as source:
        source.row_factory = sqlite3.Row
        stored = [dict(row) for row in source.execute("SELECT * FROM events")]
    assert len({row["topic"] for row in stored} & mapper.FACTS.keys()) == 31
    with Ledger(new_database("postgresql")) as ledger:
        with ledger.engine.connect() as connection:
            connection.execute(insert(events), stored)
        ledger.rebuild()
        check(ledger, 1)


def test_an_older_version_of_a_fact_is_upcast_and_a_newer_one_refused(monkeypatch):
    @dataclass(frozen=True)
    class Renamed(Fact):
        TOPIC, class_version, stream, summary = "Renamed", 2, "", ""
        about = audience = links = supersedes = clashes_with = None
        watts: int

        @staticmethod
        def upcast_v1_v2(fields):
            fields["watts"] = fields.pop("kw") * 1000

    monkeypatch.setitem(mapper.FACTS, "Renamed", Renamed)
    assert mapper.decoded("Renamed", 1, b'{"kw": 2}') == Renamed(2000)
    with pytest.raises(ValueError, match="newer release"):
        mapper.decoded("Renamed", 3, b"{}")
