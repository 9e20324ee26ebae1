"""One bill for a point with ten years of history, beside the same bill for a point with one."""

import time
from datetime import date
from decimal import Decimal
from statistics import median

from api.graphql.context import Context
from api.graphql.schema import ask
from benchmarks import ledgers
from benchmarks.harness import Bench
from benchmarks.serving import BILL
from domain.contracts.changes import RkChanged
from domain.contracts.connection import Rk
from domain.kernel.energy import Energy
from domain.kernel.grid import RkType
from domain.kernel.period import Period
from domain.metering.events import UsageRecorded
from infra.auth.tokens import Caller, Role
from infra.ledger import Ledger

ROUNDS, POINTS_OF_A_KIND = 300, 15


def bill_milliseconds(ledger: Ledger, point: str) -> float:
    began = time.perf_counter()
    with ledger.session() as session:
        ask(Context(session, Caller("benchmark", Role.OPERATOR)), BILL, id=point, first="2022-06-01", last="2022-06-30")
    return (time.perf_counter() - began) * 1000


def measure(bench: Bench) -> None:
    """`load` has quarter-hours. `totals` has a total and a new RK for each month, so its streams grow the most."""
    url = bench.new_database()
    with ledgers.writing(url) as writer:
        for years in (1, 10):
            period = Period(date(2023 - years, 1, 1), ledgers.YEAR.last)
            for number in range(POINTS_OF_A_KIND):
                ledgers.connect_works(writer, f"load-{years}-{number}", number, period.first)
                ledgers.add_load(writer, f"load-{years}-{number}", number, period)
                ledgers.connect_works(writer, point := f"totals-{years}-{number}", number, period.first, RkType.MONTHLY)
                for month in period.by_month():
                    rk, kwh = Rk(RkType.MONTHLY, 550 + month.first.month), Energy(Decimal(90000))
                    writer.add(RkChanged(point=point, day=month.first, rk=rk), ledgers.ORIGIN)
                    writer.add(UsageRecorded(point=point, period=month, kwh=kwh, peak_kw=Decimal(350)), ledgers.ORIGIN)
    bench.settle(url)
    with Ledger(url) as ledger:
        for kind in ("load", "totals"):
            pairs = [
                [bill_milliseconds(ledger, f"{kind}-{years}-{number % POINTS_OF_A_KIND}") for years in (1, 10)]
                for number in range(ROUNDS)
            ]
            for which, some in (("a point's first bill in a process", pairs[:POINTS_OF_A_KIND]), ("later ones", pairs)):
                short, long = map(median, zip(*some, strict=True))
                bench.say(
                    f"ten times the history ({kind}), {which}: {long:.1f} ms, {long / short:.2f} times {short:.1f} ms"
                )
