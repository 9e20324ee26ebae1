"""Re-billing against the plain way, on histories of every type of event. SEEDS=500 runs more of them."""

import os
from collections import defaultdict
from decimal import Decimal

import pytest

from domain.invoicing.events import AccountFact
from domain.kernel.events import of_kind, standing
from domain.kernel.period import ALL_DAYS, DAY
from domain.ledger.facts import FACTS
from infra.ledger import Ledger
from infra.proof.verify import verify
from infra.rebilling import stale
from infra.store.exposed import exposed_to
from infra.store.search import EventFilter
from infra.store.writer import Origin
from projections.invoicing.corrections import stale_invoices, subject_of
from projections.invoicing.evidence import evidence, one_customers
from projections.invoicing.moved import MovedBill, moved_bills, moved_invoices
from projections.reach.rule import Exposure
from projections.replay.in_memory import InMemoryRepository
from projections.replay.steps import told
from tests import today
from tests.histories import DAYS, POINTS, START, STEPS, History
from tests.support import Clerk

SEEDS = range(int(os.environ.get("SEEDS", "6")))


def test_every_type_of_event_has_a_step_that_records_one(park):
    assert STEPS.keys() == FACTS.keys(), "tests/histories.py: give the new type a step"
    start, history, missing = park.head, History(park, 1), set(FACTS)
    for topic, (step, _) in STEPS.items():
        for _ in range(12):
            if topic in missing:
                history.take(step)
                with park.ledger.session() as session:
                    missing -= {event.fact.TOPIC for event in session.at().events_after(start, 100, EventFilter())}
                start = park.head
    assert missing == set()


def positions(found):
    return [each.invoiced.invoice.position for each in found]


def check_rebill(session):
    repo = session.at()
    plain = [each for point in POINTS for each in stale_invoices(repo, point, None, ALL_DAYS)]
    assert positions(stale(session, repo, today.PARK, None, ALL_DAYS)) == positions(plain)
    return plain


def said(moved):
    return moved if isinstance(moved, MovedBill) else (moved.invoice.number, moved.before, moved.after)


def check_previews(before, after, monkeypatch):
    new = list(after.events_after(before.position, 100, EventFilter()))
    exposed = list(exposed_to(new, before, after))
    kinds = [moved_invoices] + [moved_bills] * all(event.fact.stream.startswith(("meter", "profile")) for event in new)
    for moved in kinds:
        quick = {said(one) for each in exposed for one in moved(each.before, each.after, each.point, each.moved)}
        with monkeypatch.context() as plain:
            plain.setattr(Exposure, "__contains__", lambda *_: True)
            assert quick == {said(one) for point in POINTS for one in moved(before, after, point, None)}


def check_causes(found):
    for difference in filter(None, (each.difference for each in found)):
        assert sum(cause.net for cause in difference.causes) == difference.net
        assert all(cause.events for cause in difference.causes)


@pytest.mark.parametrize("seed", SEEDS)
def test_rebill_and_the_previews_find_what_billing_everything_finds_and_the_causes_add_up(park, monkeypatch, seed):
    history, last = History(park, seed), park.head
    for count, _ in enumerate(history.live(24), 1):
        with park.ledger.session() as session:
            if session.at().position > last:
                check_previews(session.at(last), session.at(), monkeypatch)
            found, last = check_rebill(session), session.at().position
            check_causes(found if count % 6 == 0 else [])
    with park.ledger.session() as session:
        assert verify(session.app, [], lambda *_: None).problems == []


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_bundles_events_give_each_invoice_the_bill_that_the_whole_ledger_gives(park, seed):
    history = History(park, seed)
    list(history.live(20))
    with park.ledger.session() as session:
        repo = session.at()
        invoices = [each for point in POINTS for each in repo.book(point).in_force]
        for subject in map(subject_of, history.random.sample(invoices, min(len(invoices), 3))):
            alone = InMemoryRepository(evidence(repo, one_customers(repo, subject)), repo.position)
            assert told(subject.outcome(alone)) == told(subject.outcome(repo))


def invoiced(clerk):
    """The net of each customer at each point, in all their documents."""
    nets = defaultdict(Decimal)
    with clerk.ledger.session() as session:
        for each in (each for point in POINTS for each in session.at().book(point).invoices.values()):
            nets[each.latest.point, each.latest.customer] += each.net
    return nets


def with_only_the_final_facts(clerk, ledger):
    """They are not admitted again: one that was in order when it came may be refused without those retracted since."""
    with clerk.ledger.session() as session:
        events = standing([event for batch in session.app.replay() for event in batch])
    with ledger.session() as session, session.writing() as writer:
        for event in events:
            if not of_kind(AccountFact, [event]) and not event.fact.stream.startswith(("requests", "disputes")):
                writer._append(event.fact, Origin("clerk"))
    return Clerk(ledger)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_customer_ends_up_invoiced_what_a_fresh_ledger_would_invoice(park, new_database, seed):
    history = History(park, seed, by_hand=False)
    list(history.live(30))
    history.settle()
    with Ledger(new_database("sqlite")) as ledger:
        fresh, last = with_only_the_final_facts(park, ledger), START + DAY * DAYS
        run = fresh.issue("issueDueInvoices", "skipped { point customer from to }", network=today.PARK, to=str(last))
        expected, found = invoiced(fresh), invoiced(park)
    with park.ledger.session() as session:
        claims = {key: session.at().book(key[0]).claims(key[1]) for key in found}
    for each in run["skipped"]:
        # An invoice for a part of a period stands, though the whole period has no bill.
        key = each["point"], each["customer"]
        if any(str(claim.first) <= each["to"] and str(claim.last) >= each["from"] for claim in claims.get(key, ())):
            expected[key] = found[key]
    assert {key: net for key, net in found.items() if net} == {key: net for key, net in expected.items() if net}
