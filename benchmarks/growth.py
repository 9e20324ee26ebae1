"""A customer's heavy queries at ten times the events, beside the same queries at one."""

import gc
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from api.graphql.context import Context
from api.graphql.schema import ask
from benchmarks import ledgers
from benchmarks.harness import Bench
from domain.contracts.changes import PointConnected
from domain.contracts.connection import Details, Metering
from domain.kernel.energy import Energy
from domain.kernel.grid import Breaker, Voltage
from domain.metering.events import MeterInstalled, ReadingRecorded
from domain.networks.events import DecisionRecorded, LevyRecorded
from infra.auth.tokens import Caller, Role
from infra.decisions.reader import bundled
from infra.ledger import Ledger
from infra.settings import Limits
from infra.store.mapper import decoded_once
from infra.store.writer import Writer

SIZES, ROUNDS = (120, 1200), 3
START, CORRECTING = date(2021, 2, 1), replace(ledgers.ORIGIN, reason="Corrected")
_DAYS = "from: $first, to: $last"
_OF_POINT = 'query($first: Date!, $last: Date!) {{ supplyPoint(id: "P") {{ {} }} }}'
REPLAY = _OF_POINT.format(
    f"replay({_DAYS}) {{ event {{ position supersededBy }} terms {{ rate }} moved problem {{ code }} }}"
)
CAUSES = _OF_POINT.format(
    f"billDifference({_DAYS}, since: {{position: 5}}) {{ causes {{ net events {{ position }} }} }}"
)
HISTORY = """query($after: String) { supplyPoint(id: "P") { history(first: 1000, after: $after) {
  pageInfo { endCursor } edges { node { position supersededBy retractedBy } } } } }"""


def _connect(writer: Writer) -> None:
    terms = {"voltage": Voltage.NN, "rate": "C2-X3", "breaker": Breaker(3, 25), "details": Details(Metering.C)}
    writer.add(PointConnected(point="P", network=ledgers.NETWORK, customer="c", day=START, **terms), ledgers.ORIGIN)
    writer.add(MeterInstalled(point="P", day=START, serial="M", dials=Energy(Decimal(0))), ledgers.ORIGIN)


def _read(writer: Writer, days: int, dial: int) -> None:
    writer.add(ReadingRecorded(point="P", day=START + timedelta(days), dials=Energy(Decimal(dial))), CORRECTING)


def _daily_readings(writer: Writer, count: int) -> None:
    _read(writer, count, 9 * count)
    for days in range(count):
        _read(writer, days, 9 * days)


def _readings_in_order(writer: Writer, count: int) -> None:
    for days in range(count):
        _read(writer, days, 9 * days)


def _corrected_readings(writer: Writer, count: int) -> None:
    for dial in range(count):
        _read(writer, 27, 100 + dial)


def _levy_prices(writer: Writer, count: int) -> None:
    _read(writer, 27, 100)
    for days in range(count):
        writer.add(
            LevyRecorded(ledgers.NETWORK, "L", "A levy", START - timedelta(count - days), Decimal(days + 1)), CORRECTING
        )


def _decisions(writer: Writer, count: int) -> None:
    """Each amends a later day."""
    _read(writer, 27, 100)
    for number in range(count):
        day = START + timedelta(28 + number)
        days = {"issued_on": day, "valid_from": day, "valid_to": day}
        decision = bundled(ledgers.DECISION).model_copy(update={"number": f"{number:04}/2022/E", **days})
        writer.add(DecisionRecorded(decision), ledgers.ORIGIN)


# With the last day of the bill for each size, and whether there is a bill to compare with at position 5.
CASES: dict[str, tuple[Callable[[Writer, int], None], Callable[[int], int], bool]] = {
    "daily readings, one month's bill": (_daily_readings, lambda _: 27, True),
    "daily readings, a bill of them all": (_readings_in_order, lambda count: min(count - 1, 698), False),
    "corrections of one reading": (_corrected_readings, lambda _: 27, True),
    "levy prices": (_levy_prices, lambda _: 27, True),
    "decisions": (_decisions, lambda _: 27, True),
}


def _seconds(url: str, query: str, **variables: object) -> float:
    """The best of a few rounds, each with nothing cached."""
    times = []
    for _ in range(ROUNDS):
        decoded_once.cache_clear()
        # As in a server, the collector does not walk what was there at the start.
        gc.unfreeze()
        gc.collect()
        gc.freeze()
        with Ledger(url) as ledger, ledger.session() as session:
            context, began = Context(session, Caller("c", Role.CUSTOMER, "c"), limits=Limits()), time.perf_counter()
            found = ask(context, query, **variables)["supplyPoint"]
            while cursor := found.get("history", {}).get("pageInfo", {}).get("endCursor"):
                found = ask(context, query, after=cursor)["supplyPoint"]
            times.append(time.perf_counter() - began)
    return min(times)


def measure(bench: Bench) -> None:
    for name, (record, last, has_causes) in CASES.items():
        times: dict[str, list[float]] = {}
        for count in SIZES:
            with ledgers.writing(url := bench.new_database()) as writer:
                _connect(writer)
                record(writer, count)
            bench.settle(url)
            days = {"first": str(START), "last": str(START + timedelta(last(count)))}
            times.setdefault("replay", []).append(_seconds(url, REPLAY, **days))
            if has_causes:
                times.setdefault("causes", []).append(_seconds(url, CAUSES, **days))
            if "reading" in name:
                times.setdefault("history", []).append(_seconds(url, HISTORY))
        for work, (few, many) in times.items():
            bench.say(f"{work} with {SIZES[1]} {name}: {many:.2f} s, {many / few:.1f} times {few:.3f} s")
