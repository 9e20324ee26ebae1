import hashlib
import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import delete, insert, select, update

from infra.ledger import Ledger
from infra.store import merkle
from infra.store.tables import events
from projections.billing import bill as billing
from tests.support import BUYER, CMC_VN, POLUS, Clerk, rk

READING, INVOICE, HEAD = 5, 6, 10


@pytest.fixture
def books(url):
    with Ledger(url) as ledger:
        clerk = Clerk(ledger)
        clerk.do("recordDecision", bundled="0088/2020/E")
        clerk.vat()
        clerk.do("recordCustomer", customer="customer-1", key="named", **BUYER)
        clerk.connect(POLUS)
        clerk.use("2020", 1000)
        clerk.invoice("2020")
        clerk.connect(POLUS, "Q", metering="A")
        clerk.load("2020-01-01T00:00:00+01:00", [1] * 96, "Q")
        clerk.use("2021", 3000)
        clerk.use("2021", 4000, reason="Misread")
        with ledger.engine.connect() as connection:
            for name in ("update", "delete", "replace") if url.startswith("sqlite") else ():
                connection.exec_driver_sql(f"DROP TRIGGER events_no_{name}")
            if not url.startswith("sqlite"):
                connection.exec_driver_sql("DROP TRIGGER events_immutable ON events")
        yield clerk


def sql(clerk, *statements):
    with clerk.ledger.engine.connect() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement) if isinstance(statement, str) else connection.execute(statement)


def forge(clerk, position, old, new):
    """An edit whose hash is computed anew."""
    with clerk.ledger.session() as session:
        [entry] = session.app.recorder.select_notifications(position, 1)
    forged = replace(entry, state=entry.state.replace(old, new))
    assert forged != entry
    sql(
        clerk,
        update(events).where(events.c.position == position).values(state=forged.state, hash=forged.computed_hash()),
    )


def first_problem(cli, url, *options):
    done = cli("verify", *options, url=url)
    assert done.exit_code == 1, done.output
    return done.stderr.splitlines()[1]


def test_a_sound_ledger_verifies_also_against_every_earlier_checkpoint(books, cli, url):
    kept = [cli("checkpoint", "--as-of", position, url=url).stdout.strip() for position in (0, 3, HEAD)]
    done = cli("verify", *(word for each in kept for word in ("--checkpoint", each)), url=url)
    assert (done.exit_code, done.stdout.splitlines()[-1]) == (0, f"Checkpoint {kept[-1]}")
    assert "computed again: 1." in done.stdout


SWAP = [f"UPDATE events SET position = {new} WHERE position = {old}" for old, new in ((7, 99), (8, 7), (99, 8))]


@pytest.mark.parametrize(
    ("statements", "problem"),
    [
        ([update(events).where(events.c.position == 5).values(state=b"{}")], "5: the event does not match its hash"),
        (["UPDATE events SET state = 'text' WHERE position = 8"], "8: "),
        (["UPDATE events SET actor = 'x' WHERE position = 2"], "2: the event does not match its hash"),
        (["UPDATE events SET recorded_at = recorded_at + 1 WHERE position = 10"], "10: the event does not match"),
        (["DELETE FROM events WHERE position = 1"], "1: the event is missing"),
        (["DELETE FROM events WHERE position IN (7, 8)"], "7: the event is missing, as are those up to 8"),
        (["DELETE FROM events WHERE position = 10"], "10: the table event_index has it and the log does not"),
        (SWAP, "7: the event does not match its hash"),
        (["UPDATE event_index SET point = 'Q' WHERE position = 5"], "5: the table event_index"),
        (["DELETE FROM event_index WHERE position = 10"], "10: the table event_index"),
        (
            ["UPDATE merkle_peaks SET hash = (SELECT salt FROM events LIMIT 1) WHERE position = 3"],
            "3: the table merkle",
        ),
        (["UPDATE profile_months SET summary = (SELECT salt FROM events LIMIT 1)"], "8: the table profile_months"),
        (["UPDATE invoice_numbers SET sequence = 7"], "6: the table invoice_numbers"),
        (["DELETE FROM request_keys"], "3: the table request_keys"),
        (["UPDATE customer_details SET details = (SELECT salt FROM events LIMIT 1)"], "3: the name and address"),
        (["UPDATE customer_details SET customer = 'x'"], "3: the name and address"),
    ],
)
def test_verify_names_the_position_of_any_change(books, cli, url, statements, problem):
    sql(books, *statements)
    assert first_problem(cli, url).startswith(f"Position {problem}")


def test_an_inserted_event_is_found_before_anything_mends_the_tables(books, cli, url):
    with books.ledger.session() as session:
        [entry] = session.app.recorder.select_notifications(HEAD, 1)
        copy = replace(entry, id=HEAD + 1, originator_version=entry.originator_version + 1)
        session.app.recorder.insert_events([replace(copy, hash=copy.computed_hash())])
        row = dict(session.app.connection.execute(select(events).where(events.c.position == 4)).mappings().one())
    assert first_problem(cli, url).startswith("Position 11: the table event_index")
    sql(books, insert(events).values(row | {"position": 0, "stream": "contract/X"}))
    assert first_problem(cli, url).startswith("Position 0: positions begin at 1")


def test_a_dropped_table_is_reported_and_rebuild_mends_it(books, cli, url):
    sql(books, "DROP TABLE invoice_numbers")
    assert first_problem(cli, url) == "Tables are missing: invoice_numbers."
    assert [cli(command, url=url).exit_code for command in ("rebuild", "verify")] == [0, 0]


def test_a_dropped_log_is_never_taken_for_an_empty_one(books, cli, url):
    sql(books, "DROP TABLE events")
    assert all(
        "Restore it from a backup" in cli(command, url=url).stderr for command in ("verify", "rebuild", "verify")
    )


@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
def test_values_of_the_wrong_type_are_found_too(books, cli, url):
    sql(books, "UPDATE event_index SET first_day = 'garbage' WHERE position = 7")
    assert first_problem(cli, url).startswith("Position 7: the table event_index")
    sql(books, "UPDATE profile_months SET position = 'x'")
    assert "the table profile_months has it" in first_problem(cli, url)


def test_a_rewritten_event_is_found_by_the_tree_and_after_a_rebuild_by_the_next_invoice(books, cli, url):
    forge(books, READING, b'"1000"', b'"9000"')
    assert first_problem(cli, url).startswith(f"Position {READING}: the table merkle_peaks")
    books.ledger.rebuild()
    assert first_problem(cli, url).startswith(f"Position {INVOICE}: the checkpoint of")


def test_only_a_checkpoint_finds_a_log_that_was_rewritten_or_cut_off_with_its_tables(books, cli, url):
    kept = cli("checkpoint", url=url).stdout.strip()
    for change, problem in (
        (lambda: forge(books, HEAD, b'"4000"', b'"9000"'), "not the checkpoint's"),
        (lambda: sql(books, delete(events).where(events.c.position > 8)), "Position 9: the log ends before it"),
    ):
        change()
        books.ledger.rebuild()
        assert cli("verify", url=url).exit_code == 0
        assert problem in first_problem(cli, url, "--checkpoint", kept)


def test_a_changed_calculation_is_reported_until_a_note_settles_it(books, cli, url, monkeypatch):
    lines_of = billing._lines
    monkeypatch.setattr(billing, "_lines", lambda *given: lines_of(*given)[:-1])
    monkeypatch.setattr(billing, "CALCULATION", billing.CALCULATION + 1)
    assert first_problem(cli, url).endswith("but its events give 152.65 € and 30.53 €; Losses -8.10 €.")
    assert "The calculation has changed since. (-8.10 €)" in cli("rebill", url=url).stdout
    cli("rebill", "--issue", "--reason", "A fault in the losses", url=url)
    done = cli("verify", url=url)
    assert (done.exit_code, "has settled it" in done.stdout) == (0, True)


def test_verify_refuses_a_missing_ledger_and_a_mistyped_checkpoint(cli, tmp_path):
    assert cli("verify", url=f"sqlite:///{tmp_path}/none.db").stderr.startswith("NOT_FOUND")
    assert "is not a checkpoint" in cli("verify", "--checkpoint", "5:abc").stderr
    assert list(tmp_path.iterdir()) == []


@given(st.integers(1, 70), st.sets(st.integers(1, 70), max_size=6))
def test_a_proof_gives_the_root_with_its_own_leaves_only(size, chosen):
    leaves, nodes = {n: hashlib.sha256(bytes([n])).digest() for n in range(1, size + 1)}, {}
    for position, leaf in leaves.items():
        nodes[position] = merkle.node_at(position, leaf, nodes)
    shown = {position: leaves[position] for position in chosen if position <= size}
    proof = merkle.proof(size, sorted(shown), lambda position, leaf: (leaves if leaf else nodes)[position])
    assert merkle.root_with(size, shown, proof) == merkle.root(size, nodes)
    assert merkle.root_with(size, shown, [*proof, b""]) is None
    for position in shown:
        assert merkle.root_with(size, shown | {position: b"x" * 32}, proof) != merkle.root(size, nodes)


@pytest.fixture
def dispute(clerk, cli, tmp_path):
    """The second of three tenants disputes April. Gives the bundle's path and the invoice's checkpoint."""
    clerk.vat()
    clerk.connect(CMC_VN, customer="earlier-tenant")
    clerk.connect(CMC_VN, "NEIGHBOUR", customer="neighbour")
    clerk.use("2020-03", 31313, peakKw=100)
    clerk.use("2020-04", 41414, "NEIGHBOUR", peakKw=100)
    clerk.invoice("2020-03")
    clerk.change("changeCustomer", "2020-04-01", customer="tenant")
    clerk.load("2020-04-01T00:00:00+02:00", [100] * 2879 + [440])
    invoice = clerk.invoice("2020-04")
    clerk.change("changeCustomer", "2020-05-01", customer="later-tenant")
    clerk.change("changeRk", "2020-06-01", rk=rk(777))
    clerk.load("2020-04-30T23:45:00+02:00", [100], reason="A spike")
    clerk.correct(invoice)
    url, path = str(clerk.ledger.engine.url), tmp_path / "bundle.json"
    assert cli("evidence", "export", "--invoice", invoice["number"], "--out", path, url=url).exit_code == 0
    told = cli("explain", "--invoice", invoice["number"], url=url).stdout
    return (
        path,
        "{position}:{digest}".format(**clerk.document(invoice, "checkpoint { position digest }")["checkpoint"]),
        told,
    )


def test_a_bundle_tells_the_same_story_without_a_database_and_holds_no_other_customers_events(dispute, cli, tmp_path):
    path, checkpoint, told = dispute
    done = cli("evidence", "check", path, "--checkpoint", checkpoint, url="sqlite:///none.db")
    assert done.exit_code == 0, done.output
    figures = [[line for line in text.splitlines() if "Net " in line or "→" in line] for text in (told, done.stdout)]
    assert figures[0] == figures[1] != []
    assert "proves 5 of them" in done.stdout
    assert [event["topic"] for event in json.loads(path.read_text())["events"]] == [
        *("DecisionRecorded", "VatRateRecorded", "PointConnected", "CustomerChanged", "ProfileRecorded"),
        *("InvoiceIssued", "ProfileRecorded", "NoteIssued"),
    ]
    assert [word for word in ("earlier-tenant", "later-tenant", "NEIGHBOUR", "31313") if word in path.read_text()] == []
    assert not (tmp_path / "none.db").exists()


@pytest.mark.parametrize(
    ("change", "saying"),
    [
        (lambda b: b["events"][3].update(actor="x"), "NOT_PROVED: The events up to position"),
        (lambda b: b["events"].pop(6), "NOT_PROVED: The events up to position"),
        (lambda b: b["events"].append(b["events"][0]), "NOT_PROVED: The bundle has an event twice"),
        (lambda b: b["bills"][-1].update(net="1.00"), "states 1.00, and its events give"),
        (lambda b: b["bills"].insert(0, b["bills"][0] | {"net": "1.00", "error": None}), "states a bill twice"),
        (lambda b: b["bills"][-1].update(error="DATA_MISSING"), "both a net and an error"),
        (lambda b: b["checkpoints"].pop(0), "none for"),
        (lambda b: b.update(point="OTHER", bills=[]), "not those of the point"),
        (lambda b: b.update(format=2), "newer format"),
        (lambda b: b["events"][0].pop("salt"), "not an evidence bundle: events.0.salt"),
    ],
)
def test_a_changed_bundle_is_refused(dispute, cli, change, saying):
    path, bundle = dispute[0], json.loads(dispute[0].read_text())
    change(bundle)
    path.write_text(json.dumps(bundle))
    done = cli("evidence", "check", path)
    assert (done.exit_code, saying in done.stderr) == (1, True), done.output


def test_a_bundle_from_another_log_does_not_fit_the_readers_checkpoint(dispute, cli):
    path, checkpoint, _ = dispute
    other = f"{checkpoint.partition(':')[0]}:{'0' * 64}"
    assert "from another log" in cli("evidence", "check", path, "--checkpoint", other).stderr


def test_a_month_of_two_tenants_is_recorded_apart_and_shared_meter_data_is_warned_of(clerk, cli):
    url, export = str(clerk.ledger.engine.url), ("--from", "2020-01-16", "--to", "2020-01-31", "--out", "b.json")
    for point in ("KNOWN", "LATE"):
        clerk.connect(CMC_VN, point)
    clerk.change("changeCustomer", "2020-01-16", "KNOWN", customer="next")
    for point in ("KNOWN", "LATE"):
        clerk.load("2020-01-01T00:00:00+01:00", [777] * 1440 + [100] * 1536, point)
    clerk.change("changeCustomer", "2020-01-16", "LATE", customer="next")
    assert "Warning" in cli("evidence", "export", "LATE", *export, url=url).stderr
    assert "Warning" not in cli("evidence", "export", "KNOWN", *export, url=url).stderr
    assert json.loads(json.loads(Path("b.json").read_text())["events"][-1]["state"])["count"] == 1536


def test_a_bundle_with_a_key_twice_is_refused(dispute, cli):
    dispute[0].write_text(dispute[0].read_text().replace("{", '{"bills": [],', 1))
    done = cli("evidence", "check", dispute[0])
    assert (done.exit_code, "bills" in done.stderr) == (1, True)
