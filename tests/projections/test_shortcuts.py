"""Each shortcut gives what the plain way gives, on random histories."""

import os
import random
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

import pytest

from domain.charges import monthly
from domain.kernel.errors import LedgerError, LimitExceeded
from domain.kernel.events import of_kind, standing
from domain.kernel.period import Period, month_of
from infra.ledger import Ledger
from projections.billing.bill import Bill, Subject
from projections.invoicing.corrections import subject_of
from projections.replay.difference import Difference
from projections.replay.narrowing import Narrowing
from projections.replay.steps import told
from projections.replay.story import state_after, story
from tests import today
from tests.histories import POINTS, START, History
from tests.support import CMC_VN, HYDRO_VN, Clerk, rk


def connect(clerk, point):
    clerk.connect(today.SHOP, point, str(START))
    clerk.change("installMeter", str(START), point, serial="M", dials={"total": 0})


def account(repo, subject):
    chapters = list(story(repo, subject))
    terms = [state and state.terms for state in (state_after(chapter.then, subject) for chapter in chapters)]
    bills = [chapter for chapter in chapters if isinstance(chapter.outcome, Bill)]
    causes = (
        bills
        and Difference(repo, subject, bills[0].event.position, bills[0].outcome.lines, bills[-1].outcome.lines).causes
    )
    return (
        [(chapter.event.position, told(chapter.outcome)) for chapter in chapters],
        [chapter.outcome.notes for chapter in bills],
        [each and (each.customer, each.breaker, each.price_list) for each in terms],
        [([event.position for event in cause.events], cause.net) for cause in causes],
    )


def check_replay(clerk, monkeypatch, subjects):
    with clerk.ledger.session() as session:
        quick = [account(session.at(), subject) for subject in subjects]
        monkeypatch.setattr(Narrowing, "_narrowed", lambda *_: None)
        monkeypatch.setattr(Narrowing, "may_move", lambda *_: True)
        assert quick == [account(session.at(), subject) for subject in subjects]


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", "8"))))
def test_a_replay_of_the_nearby_events_equals_one_of_all(park, monkeypatch, seed):
    history = History(park, seed)
    list(history.live(30))
    subjects = []
    for point in history.random.sample(POINTS, 2):
        first = history.day()
        days = history.pick([month_of(first), Period(first, first + timedelta(history.random.randrange(70)))])
        subjects.append(Subject(point, days, "customer-1"))
    with park.ledger.session() as session:
        invoices = [each for point in POINTS for each in session.at().book(point).invoices.values()]
    check_replay(park, monkeypatch, [*subjects, *map(subject_of, invoices[-1:] + history.random.sample(invoices, 1))])


def test_so_does_an_outline_of_daily_readings_and_a_server_limits_its_work(park, monkeypatch):
    connect(park, "P")
    for count in random.Random(1).sample(range(45), 6) + list(range(45)):
        park.do("recordReading", point="P", on=str(START + timedelta(count)), dials={"total": count * 7})
    with park.ledger.session() as session, pytest.raises(LimitExceeded):
        list(story(session.at(), replace(Subject("P", month_of(START)), most_work=100)))
    periods = month_of(START), Period(date(2025, 1, 20), date(2025, 2, 20))
    check_replay(park, monkeypatch, [Subject("P", period, "customer-1") for period in periods])


def test_the_next_months_data_unsettles_no_invoice(url):
    with Ledger(url) as ledger:
        clerk = today.set_up(Clerk(ledger))
        for point in "PQ":
            connect(clerk, point)
            for day, dial in (("2025-01-31", 10), ("2025-02-28", 20)):
                clerk.do("recordReading", point=point, on=day, dials={"total": dial})
                clerk.invoice(day[:7], point)
        today.levy(clerk, "2025-03-01", 1)
        settled = clerk.head
        corrected = clerk.do("recordReading", point="Q", on="2025-01-31", dials={"total": 11}, reason="Misread")
        today.levy(clerk, "2025-02-28", 1)
        with ledger.session() as session:
            found = [session.at(position).unsettled(today.PARK) for position in (settled, corrected, None)]
    assert found == [[], ["Q"], ["P", "Q"]]


@pytest.mark.parametrize("seed", range(3))
def test_what_superseded_an_event_is_the_first_later_one_that_says_so(park, seed):
    list(History(park, seed).live(40))
    with park.ledger.session() as session:
        repo = session.at()
        for event in map(repo.event, range(1, repo.position + 1)):
            rivals = of_kind(type(event.fact), standing(repo.stream(event.originator_id)))
            later = (
                each.position for each in rivals if each.position > event.position and each.fact.supersedes(event.fact)
            )
            assert repo.fates(event).superseded_by(event) == next(later, None)


PLANT = {"generator": {"installedKw": 5003}}


def live_on_vn(clerk, source, kind, details):
    """Two years of P, whose fees can follow its regimes, its peaks and the point Q."""
    clerk.connect(kind, "Q", **PLANT)
    clerk.connect(kind, **details)
    months = Period(date.fromisoformat(kind["from"]), date(int(kind["from"][:4]) + 1, 12, 31)).by_month()
    for month in months:
        clerk.use(f"{month.first:%Y-%m}", 1000, peakKw=source.randrange(200, 700))
    agreed = {"override": "Agreed", "reason": "Asked"}
    steps = [
        lambda day: clerk.change("changeRk", f"{day:%Y-%m}-01", rk=rk(source.randrange(300, 600)), **agreed),
        lambda day: clerk.change("changeRk", f"{day:%Y-%m}-01", "Q", rk=rk(source.choice([250, 650])), **agreed),
        lambda day: clerk.over("grantTrial", f"{day:%Y-%m}..{day + timedelta(40):%Y-%m}", **agreed),
        lambda day: clerk.over("grantWaiver", f"{day:%Y-%m}..{day + timedelta(40):%Y-%m}", kind="EXCEEDANCE", **agreed),
        lambda day: clerk.over("recordParallelUse", f"{day}..{day + timedelta(9)}"),
        lambda day: clerk.change("changeCustomer", str(day), "Q", customer=source.choice(["customer-1", "other"])),
    ]
    for step in source.sample(steps * 2, 8):
        with suppress(LedgerError):
            step(source.choice(months).first + timedelta(source.randrange(28)))
    return f"{months[0].first}..{months[-1].last}"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("kind", "details"), [(HYDRO_VN, {}), (CMC_VN, {}), (CMC_VN, {"feederOf": "Q"}), (CMC_VN, PLANT)]
)
def test_fees_taken_from_the_month_before_equal_those_worked_out(clerk, monkeypatch, kind, details, seed):
    period = live_on_vn(clerk, random.Random(seed), kind, details)
    quick = clerk.bill(period)
    monkeypatch.setattr(monthly, "_is_plain_month", lambda _: False)
    assert quick == clerk.bill(period)
