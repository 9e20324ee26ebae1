"""Each shortcut gives what the plain way gives, on random histories."""

import random
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

import pytest

from domain.charges import monthly
from domain.kernel.errors import LedgerError, LimitExceeded
from domain.kernel.events import of_kind, standing
from domain.kernel.period import Period, between, month_of
from infra.commands.invoice_runs import stale
from infra.ledger import Ledger
from projections.billing.bill import Bill, Subject
from projections.invoicing.corrections import stale_invoices
from projections.replay.difference import Difference
from projections.replay.narrowed import Narrowing
from projections.replay.steps import told
from projections.replay.story import state_after, story
from tests import today
from tests.support import CMC_VN, HYDRO_VN, Clerk, breaker, rk

START = date(2025, 1, 1)


def live(clerk, source, point, steps):
    """Whatever the ledger refuses is left out. Each history uses some kinds of step more than others."""

    def dial(day):
        return {"total": 20 * (day - START).days + 20 + source.randrange(20)}

    def span(day):
        return f"{day:%Y-%m}" if source.random() < 0.7 else f"{day}..{day + timedelta(source.randrange(50))}"

    def ending(day):
        return {"to": str(day + timedelta(source.randrange(200)))} if source.random() < 0.2 else {}

    def decide(day):
        text = today.DECISION.replace("0900", f"090{source.randrange(1, 5)}").replace(
            "0.03 €", f"0.0{source.randrange(3, 6)} €"
        )
        text = text.replace("2023-12-15", str(START + timedelta(source.randrange(9)))).replace(
            "2024-01-01", f"{day:%Y-%m}-01"
        )
        text = text.replace("2027-12-31", str(month_of(day + timedelta(source.choice([0, 0, 60]))).last))
        clerk.do(
            "recordDecision",
            toml=text.replace("rates.C2", source.choice(["rates.C2"] * 4 + ["rates.C3"])),
            reason="New",
        )

    def pause(day):
        clerk.do("disconnectPoint", point=point, lastDay=str(day))
        clerk.connect(today.SHOP, point, str(day + timedelta(source.randrange(2, 40))))

    def read(day):
        day = month_of(day).last if source.random() < 0.6 else day
        clerk.do("recordReading", point=point, on=str(day), dials=dial(day), reason="Read")

    kinds = [
        *[read] * source.choice([1, 8]),
        *[lambda day: clerk.invoice(f"{day:%Y-%m}", point)] * 4,
        *[lambda day: clerk.use(span(day), source.randrange(900), point, estimated=source.random() < 0.4, reason="Sum")]
        * source.choice([0, 0, 4]),
        lambda day: clerk.do(
            "estimateReading", point=point, on=str(day), like={"from": "2025-01-01", "to": "2025-01-10"}
        ),
        lambda day: clerk.change(
            "installMeter",
            f"{day:%Y-%m}-01",
            point,
            serial=str(day),
            dials=dial(day.replace(day=1) - timedelta(1)),
            removedDials=dial(day.replace(day=1) - timedelta(1)),
            reason="New",
        ),
        lambda day: today.levy(
            clerk, str(day), source.choice([1, 1, 2]), group=source.choice([None, None, "G"]), **ending(day)
        ),
        lambda day: today.price_list(clerk, str(day), {"total": source.randrange(90, 99)}, **ending(day)),
        lambda day: clerk.change("assignPriceList", f"{day:%Y-%m}-01", point, code="SHOPS"),
        lambda day: clerk.change("assignLevy", f"{day:%Y-%m}-01", point, code="TPS", group=source.choice([None, "G"])),
        lambda day: clerk.change(
            "swapBreaker", f"{day:%Y-%m}-01", point, breaker=breaker(source.choice([25, 40])), override="Yes"
        ),
        lambda day: clerk.change("changeCustomer", str(day), point, customer=source.choice("ab")),
        lambda day: clerk.do("recordAdvance", point=point, month=str(day), amount=9),
        lambda day: clerk.vat(source.choice([19, 23]), str(day)),
        lambda _: clerk.retract(source.randrange(max(clerk.head - 15, 16), clerk.head + 1)),
        decide,
        pause,
    ]
    kinds = [kind for index, kind in enumerate(kinds) if index < 5 or source.random() < 0.6]
    for _ in range(steps):
        with suppress(LedgerError):
            source.choice(kinds)(START + timedelta(source.randrange(330)))
        yield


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


def check_replay(clerk, monkeypatch, periods):
    with clerk.ledger.session() as session:
        subjects = [Subject("P", period, "customer-1") for period in periods]
        quick = [account(session.at(), subject) for subject in subjects]
        monkeypatch.setattr(Narrowing, "_narrowed", lambda *_: None)
        assert quick == [account(session.at(), subject) for subject in subjects]


@pytest.mark.parametrize("seed", range(10))
def test_a_replay_of_the_nearby_events_equals_one_of_all(park, monkeypatch, seed):
    source = random.Random(seed)
    connect(park, "P")
    list(live(park, source, "P", 60))
    firsts = [START + timedelta(source.randrange(300)) for _ in range(2)]
    check_replay(
        park, monkeypatch, [month_of(firsts[0]), Period(firsts[1], firsts[1] + timedelta(source.randrange(70)))]
    )


def test_so_does_an_outline_of_daily_readings_and_a_server_limits_its_work(park, monkeypatch):
    connect(park, "P")
    for count in random.Random(1).sample(range(45), 6) + list(range(45)):
        park.do("recordReading", point="P", on=str(START + timedelta(count)), dials={"total": count * 7})
    with park.ledger.session() as session, pytest.raises(LimitExceeded):
        list(story(session.at(), replace(Subject("P", month_of(START)), most_work=100)))
    check_replay(park, monkeypatch, [month_of(START), Period(date(2025, 1, 20), date(2025, 2, 20))])


@pytest.mark.parametrize("seed", range(10))
def test_rebill_finds_what_computing_every_invoice_finds(park, seed):
    source, everything = random.Random(seed), between(None, None)
    for point in "PQR":
        connect(park, point)
        for month in range(1, 5):
            last = month_of(date(2025, month, 1)).last
            park.do("recordReading", point=point, on=str(last), dials={"total": 20 * (last - START).days + 25})
            park.invoice(f"2025-0{month}", point)
    for _ in zip(*(live(park, source, point, 5) for point in "PQR"), strict=True):
        with park.ledger.session() as session:
            repo = session.at()
            plain = [
                each.invoiced.invoice.position
                for point in "PQR"
                for each in stale_invoices(repo, point, None, everything)
            ]
            assert [each.invoiced.invoice.position for each in stale(repo, today.PARK, None, everything)] == plain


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
    connect(park, "P")
    list(live(park, random.Random(seed), "P", 80))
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
