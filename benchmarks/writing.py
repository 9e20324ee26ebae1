"""The single writer: each way of recording many facts, beside a bare committed INSERT into the same database."""

import json
import time

from benchmarks import ledgers
from benchmarks.harness import YEAR, Bench, run
from infra.ledger import Ledger

POINTS, COMMITS = 5000, 1000


def commit_milliseconds(url: str) -> float:
    with Ledger(url) as ledger, ledger.engine.connect() as connection:
        connection.exec_driver_sql("CREATE TABLE bare (number INTEGER PRIMARY KEY)")
        began = time.perf_counter()
        for number in range(COMMITS):
            connection.exec_driver_sql(f"INSERT INTO bare VALUES ({number})")
        return (time.perf_counter() - began) * 1000 / COMMITS


def measure(bench: Bench) -> None:
    url, points, totals = bench.new_database(), bench.folder / "points.csv", bench.folder / "totals.jsonl"
    names = [f"P-{number:07}" for number in range(POINTS)]
    points.write_text("id,customer,rate,metering,breaker\n" + "".join(f"{n},c-{n},C2-X3,C,3x25\n" for n in names))
    with totals.open("w") as file:
        for number, name in enumerate(names):
            used = {"point": name, "from": YEAR[1], "to": YEAR[3], "kwh": {"total": ledgers.shop_kwh(number)}}
            print(json.dumps({"do": "recordUsage", "input": used}), file=file)
    with ledgers.writing(url):
        pass
    bare, start_up = commit_milliseconds(url), run(url, "rebill").seconds
    bench.say(f"a bare committed INSERT {bare:.2f} ms")

    def each(what: str, *words: object) -> None:
        before = bench.settle(url)
        milliseconds = (run(url, *words).seconds - start_up) * 1000 / POINTS
        grown = (bench.settle(url) - before) / POINTS
        bench.say(f"{what} {milliseconds:.2f} ms: {milliseconds / bare:.1f} times; {grown / 1000:.1f} kB")

    each("a connection by import-points", "import-points", points, "--network", ledgers.NETWORK, *YEAR[:2])
    each("a yearly total by import", "import", totals)
    each("an invoice by invoices run", "invoices", "run", "--network", ledgers.NETWORK, *YEAR, "--json")
    ledgers.add_levy(url)
    each("a stale invoice listed by rebill", "rebill", "--workers", 1, "--out", bench.folder / "stale.csv")
    each("a note by rebill --issue", "rebill", "--issue", "--reason", "A new levy", "--json")
