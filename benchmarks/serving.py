"""A month's bill with its lines over HTTP, beside a trivial query; and single writes."""

import json
import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from http.client import HTTPConnection
from itertools import count
from statistics import median, quantiles
from urllib.parse import urlsplit

from benchmarks import ledgers
from benchmarks.harness import Bench, start
from benchmarks.importing import write_loads
from infra.auth.tokens import Caller, Role, issue_token
from infra.ledger import Ledger

POINTS, IMPORTED, REQUESTS, CLIENTS = 100, 30, 1200, 16
TRIVIAL = "{ head { position } }"
BILL = """query($id: ID!, $first: Date!, $last: Date!) { supplyPoint(id: $id) { bill(from: $first, to: $last) {
  net lines { kind label quantity unit unitPrice amount clause working } } } }"""
WRITE = """mutation($id: ID!, $day: Date!) { recordUsage(input: {point: $id, from: $day, to: $day, kwh: {total: 1}}) {
  position } }"""


def bill_variables(number: int) -> dict[str, str]:
    """No bill is asked for twice in 1,200 requests."""
    month = ledgers.YEAR.by_month()[number // POINTS % 12]
    return {"id": f"P-{number % POINTS}", "first": str(month.first), "last": str(month.last)}


def client(address: str, token: str) -> Callable[..., float]:
    connection = HTTPConnection(urlsplit(address).netloc)

    def milliseconds(query: str, **variables: object) -> float:
        body, began = json.dumps({"query": query, "variables": variables}).encode(), time.perf_counter()
        connection.request("POST", "/graphql", body, {"Authorization": f"Bearer {token}"})
        answer = connection.getresponse().read()
        assert b'"errors"' not in answer, answer
        return (time.perf_counter() - began) * 1000

    return milliseconds


def measure(bench: Bench) -> None:
    url, loads, others = bench.new_database(), bench.folder / "more.csv", [f"NEW-{n}" for n in range(IMPORTED)]
    write_loads(loads, others)
    with ledgers.writing(url) as writer:
        for number, point in enumerate([*(f"P-{n}" for n in range(POINTS)), *others]):
            ledgers.connect_works(writer, point, number)
            if number < POINTS:
                ledgers.add_load(writer, point, number)
    bench.settle(url)
    with Ledger(url) as ledger:
        token = issue_token(Caller("benchmark", Role.OPERATOR), ledger.token_key, timedelta(hours=1))
    with start(url, "serve", "--port", 0, output=subprocess.PIPE) as server:
        try:
            address = server.stdout.readline().split()[1]
            ask = client(address, token)
            pairs = [(ask(TRIVIAL), ask(BILL, **bill_variables(number))) for number in range(REQUESTS)]
            trivial, billed = map(median, zip(*pairs, strict=True))
            bench.say(f"a bill over HTTP {billed:.1f} ms: {billed / trivial:.1f} times a trivial {trivial:.1f} ms")
            written = median(ask(WRITE, id=f"P-{n % POINTS}", day=f"2023-01-0{n // POINTS + 1}") for n in range(300))
            bench.say(f"one write over HTTP {written:.1f} ms: {1000 / written:.0f} a second")
            importing, numbers = start(url, "import-meter", loads), count()

            def keep_asking(_: int) -> list[float]:
                own, times = client(address, token), []
                while importing.poll() is None:
                    times.append(own(BILL, **bill_variables(next(numbers))))
                return times

            with ThreadPoolExecutor(CLIENTS) as pool:
                times = [each for own in pool.map(keep_asking, range(CLIENTS)) for each in own]
            assert importing.returncode == 0
            centiles = quantiles(times, n=100)
            bench.say(f"{CLIENTS} clients amid an import: p50 {centiles[49]:.0f} ms, p99 {centiles[98]:.0f} ms")
        finally:
            server.terminate()
