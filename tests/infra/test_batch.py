"""Events that wait to be sent are as good as stored to everything in their transaction."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from sqlalchemy import event

from domain.kernel.energy import Energy
from domain.kernel.errors import NeedsReason
from domain.kernel.period import Period
from domain.kernel.slots import slots_of
from domain.metering.events import UsageRecorded, profile_facts
from domain.metering.series import Channel, Quality, Series
from domain.parties.events import CustomerRecorded
from infra.commands import invoice_runs
from infra.commands.invoicing import add_invoice
from infra.ledger import Ledger
from infra.proof.verify import verify
from infra.store.database import Unavailable
from infra.store.writer import Origin
from tests.support import POLUS, Clerk, refused

ORIGIN = Origin("clerk", "A correction")


@pytest.fixture
def clerk(url):
    with Ledger(url) as ledger:
        clerk = Clerk(ledger)
        clerk.do("recordDecision", bundled="0088/2020/E")
        for point in "ABC":
            clerk.connect(POLUS, point)
        yield clerk


def used(kwh, point="A"):
    return UsageRecorded(point=point, period=Period(date(2020, 1, 1), date(2020, 12, 31)), kwh=Energy(Decimal(kwh)))


def test_many_events_take_few_statements(clerk):
    statements = []
    event.listen(clerk.ledger.engine, "before_cursor_execute", lambda *called: statements.append(called[2]))
    with clerk.ledger.session() as session, session.writing() as writer:
        for kwh in range(1, 91):
            writer.add(used(kwh, "ABC"[kwh % 3]), ORIGIN)
    assert len(statements) < 20
    assert clerk.lines("2020", "LOSSES", "A")[0]["quantity"] == "90"


def test_any_read_sees_the_waiting_events(clerk):
    with clerk.ledger.session() as session, session.writing() as writer:
        added = writer.add(used(7), ORIGIN)
        assert session.app.event_at(5) == added
        writer.add(used(8), ORIGIN)
        digest = writer.repo.digest
    assert clerk.ask("{ head { position digest } }")["head"] == {"position": 6, "digest": digest}


def test_streams_that_are_let_go_are_read_again_whole(clerk, monkeypatch):
    monkeypatch.setattr("infra.store.batch.MOST_HELD", 1)
    monkeypatch.setattr("infra.store.batch.REPLAY_BATCH", 4)
    with clerk.ledger.session() as session:
        with session.writing() as writer:
            versions = [writer.add(used(kwh, "ABC"[kwh % 3]), ORIGIN).originator_version for kwh in range(1, 10)]
        assert (versions, verify(session.app, [], lambda *_: None).holds) == ([1, 1, 1, 2, 2, 2, 3, 3, 3], True)


def test_a_failure_to_send_fails_the_transaction_even_if_it_is_caught(clerk):
    def write(writer):
        writer.add(used(7), ORIGIN)
        with suppress(Unavailable):
            writer.repo.numbers.last_sequence(POLUS["network"], None, 2020)

    with clerk.ledger.session() as session:
        session.app.connection.exec_driver_sql("DROP TABLE event_index")
        with pytest.raises(Unavailable, match="event_index"), session.writing() as writer:
            write(writer)
        assert session.app.head == 4


def test_a_waiting_month_is_in_the_summaries_that_the_next_fact_is_held_against(clerk):
    series = Series.empty(slots_of(Period(date(2020, 1, 1), date(2020, 1, 1))))
    series.values[Channel.ACTIVE], series.quality[Channel.ACTIVE] = 10**9, Quality.MEASURED
    with clerk.ledger.session() as session, session.writing() as writer:
        writer.add(profile_facts("A", series)[0], ORIGIN)
        with refused(NeedsReason.code, "1 against 24 kWh"):
            writer.add(used(1), Origin("clerk"))


def test_postgresql_stops_scanning_a_log_that_was_small_when_the_transaction_began(new_database):
    scanned = "SELECT seq_tup_read FROM pg_stat_xact_user_tables WHERE relname = 'events'"
    with Ledger(new_database("postgresql")) as ledger, ledger.session() as session:
        Clerk(ledger).vat()
        session.app.connection.exec_driver_sql("VACUUM ANALYZE")
        with session.writing() as writer:
            rows_read = []
            for number in range(1000):
                writer.add(CustomerRecorded(customer=f"c-{number}", seal="0" * 64), ORIGIN)
                if number in (900, 999):
                    rows_read.append(writer.connection.exec_driver_sql(scanned).scalar())
    assert rows_read[0] == rows_read[1]


def test_a_run_that_fails_midway_leaves_whole_points_and_the_next_one_goes_on(clerk, url, monkeypatch):
    # After A, B and C, the last three of these are left for a transaction of their own.
    points = [f"P-{number:02}" for number in range(2 * invoice_runs.POINTS_TOGETHER)]
    clerk.vat()
    for point in points:
        clerk.connect(POLUS, point, billing="QUARTERLY")
        clerk.use("2020-01..2020-03", 100, point)
        clerk.use("2020-04..2020-06", 200, point)

    def fail_at_the_last_invoice(writer, origin, point, period, draft):
        if (point, period.first.month) == (points[-1], 4):
            raise Unavailable("The connection was lost.")
        return add_invoice(writer, origin, point, period, draft)

    def issued():
        listed = clerk.ask("{ invoices(first: 1000) { edges { node { number point { id } } } } }")["invoices"]
        return [(int(edge["node"]["number"][-4:]), edge["node"]["point"]["id"]) for edge in listed["edges"]]

    run = {"network": POLUS["network"], "to": "2020-06-30"}
    every = list(enumerate((point for point in points for _ in range(2)), 1))
    with monkeypatch.context() as patched, refused("UNAVAILABLE"):
        patched.setattr(invoice_runs, "add_invoice", fail_at_the_last_invoice)
        clerk.issue("issueDueInvoices", "position", **run)
    points_undone = 1 if url.startswith("sqlite") else 3
    assert issued() == every[: -2 * points_undone]
    clerk.issue("issueDueInvoices", "position", **run)
    assert issued() == every

    for point in points:
        clerk.use("2020-04..2020-06", 300, point, reason="Misread")
    notes = clerk.issue("issueDueNotes", "issued { net }", reason="Misread")["issued"]
    # 16.72 − 11.14 for distribution, and 2.43 − 1.62 for losses.
    assert notes == [{"net": "6.39"}] * len(points)
    with clerk.ledger.session() as session:
        assert verify(session.app, [], lambda *_: None).holds
