"""Seeded loads and ledgers. Every point has a load and an RK of its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal

import numpy as np

from domain.contracts.changes import PointConnected
from domain.contracts.connection import Details, Metering, Rk
from domain.invoicing.events import VatRateRecorded
from domain.kernel.energy import Energy
from domain.kernel.grid import Breaker, RkType, Voltage
from domain.kernel.period import Period
from domain.kernel.slots import slots_of
from domain.metering.events import UsageRecorded, profile_facts
from domain.metering.series import Channel, Integers, Quality, Series
from domain.networks.events import DecisionRecorded, LevyRecorded
from infra.commands.invoicing import add_invoice
from infra.decisions.reader import bundled
from infra.ledger import Ledger
from infra.store.writer import Origin, Writer

DECISION, NETWORK = "0237/2021/E", "hydro-gen-preselany"
YEAR = Period(date(2022, 1, 1), date(2022, 12, 31))
ORIGIN = Origin("benchmark")
PROFILED_ONE_IN, INVOICED_ONE_IN = 100, 20


def watts(number: int, period: Period = YEAR) -> Integers:
    """A working day's hump with noise, in whole watts."""
    count, dice = len(slots_of(period)), np.random.default_rng(number)
    hump = np.sin(np.pi * (np.arange(count) % 96) / 96) ** 2
    return ((80 + hump * dice.uniform(250, 450)) * dice.uniform(0.7, 1.1, count) * 1000).astype(np.int64)


def rk_kw(number: int) -> int:
    return 300 + number * 37 % 250


def shop_kwh(number: int) -> int:
    return 500 + number * 7919 % 40000


@contextmanager
def writing(url: str) -> Iterator[Writer]:
    with Ledger(url) as ledger, ledger.session() as session, session.writing() as writer:
        writer.add(DecisionRecorded(bundled(DECISION)), ORIGIN)
        writer.add(VatRateRecorded(date(2011, 1, 1), Decimal(20)), ORIGIN)
        yield writer


def connect_works(
    writer: Writer, point: str, number: int, since: date = YEAR.first, rk_type: RkType = RkType.TWELVE_MONTH
) -> None:
    terms = {"voltage": Voltage.VN, "rate": "X2", "mrk_kw": 800, "rk": Rk(rk_type, rk_kw(number))}
    whose = {"point": point, "network": NETWORK, "customer": f"c-{point}", "day": since}
    writer.add(PointConnected(**whose, **terms, details=Details(Metering.A)), ORIGIN)


def add_load(writer: Writer, point: str, number: int, period: Period = YEAR) -> None:
    series = Series.empty(slots_of(period))
    series.values[Channel.ACTIVE], series.quality[Channel.ACTIVE] = watts(number, period) * 10**6, Quality.MEASURED
    facts = profile_facts(point, series)
    writer.read_ahead([fact.stream for fact in facts])
    for fact in facts:
        writer.add(fact, ORIGIN)


def connect_shop(writer: Writer, point: str, number: int) -> None:
    terms = {"voltage": Voltage.NN, "rate": "C2-X3", "breaker": Breaker(3, (16, 25, 32, 63)[number % 4])}
    whose = {"point": point, "network": NETWORK, "customer": f"c-{point}", "day": YEAR.first}
    writer.add(PointConnected(**whose, **terms, details=Details(Metering.C)), ORIGIN)


def add_shop(writer: Writer, point: str, number: int) -> None:
    connect_shop(writer, point, number)
    writer.add(UsageRecorded(point=point, period=YEAR, kwh=Energy(Decimal(shop_kwh(number)))), ORIGIN)


def add_levy(url: str) -> None:
    """It makes every invoice stale, as an amendment would."""
    with writing(url) as writer:
        writer.add(LevyRecorded(NETWORK, "L", "A levy", date(2022, 7, 1), Decimal(3)), ORIGIN)


def build_network(url: str, points: int) -> None:
    """Mostly shops with a yearly total; some works with a year of quarter-hours; some of each invoiced."""
    with writing(url) as writer:
        for number in range(points):
            point = f"P-{number:07}"
            if number % PROFILED_ONE_IN:
                add_shop(writer, point, number)
            else:
                connect_works(writer, point, number)
                add_load(writer, point, number)
            if number % INVOICED_ONE_IN == 1:
                add_invoice(writer, ORIGIN, point, YEAR)
