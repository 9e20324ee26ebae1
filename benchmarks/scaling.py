"""A network of 100,000 points beside one of 10,000, and two workers beside one."""

import time
from pathlib import Path
from statistics import mean, median

from distributed import LocalCluster

from benchmarks import ledgers
from benchmarks.harness import YEAR, Bench, run
from benchmarks.history import ROUNDS, bill_milliseconds
from infra.ledger import Ledger

SIZES = 10_000, 100_000
AROUND = 3


def ledger_of(bench: Bench, points: int, kept: Path) -> str:
    """Built once, through the ordinary writer, and restored from its export after that."""
    url, export = bench.new_database(), kept / f"network-{points}.jsonl"
    if export.exists():
        bench.say(f"{points} points restored in {run(url, 'restore', export).seconds:.0f} s")
    else:
        began = time.perf_counter()
        ledgers.build_network(url, points)
        bench.say(f"{points} points recorded in {time.perf_counter() - began:.0f} s")
        run(url, "export", export)
    with Ledger(url) as ledger, ledger.session() as session:
        bench.say(f"{points} points are {session.app.head} events in {bench.settle(url) / 1e6:.0f} MB")
    return url


def measure(bench: Bench, kept: Path) -> None:
    urls, out = [ledger_of(bench, points, kept) for points in SIZES], bench.folder / "bills.csv"
    with Ledger(urls[0]) as small, Ledger(urls[1]) as large:
        pairs = [[bill_milliseconds(each, f"P-{n % 100 * 100:07}") for each in (small, large)] for n in range(ROUNDS)]
    short, long = map(median, zip(*pairs, strict=True))
    bench.say(f"one bill in ten times the ledger {long:.1f} ms: {long / short:.2f} times {short:.1f} ms")
    ledgers.build_network(idle := bench.new_database(), 2)
    bill_run = ("bill-run", *YEAR, "--out", out)
    for words in (("rebuild",), ("verify",), (*bill_run, "--workers", 1)):
        _tenfold(bench, idle, urls, words)
    _two_workers(bench, urls[1], bill_run)
    for url in urls:
        ledgers.add_levy(url)
    _tenfold(bench, idle, urls, ("rebill", "--workers", 1, "--out", out))


def _tenfold(bench: Bench, idle: str, urls: list[str], words: tuple[object, ...]) -> None:
    """The small ledger is timed around the large one, as a machine's speed drifts. Start-up would flatter the ratio."""
    start_up = min(run(idle, *words).seconds for _ in range(AROUND))
    small = [run(url, *words) for url in (*[urls[0]] * AROUND, urls[1], *[urls[0]] * AROUND)]
    large = small.pop(AROUND)
    usual, tenfold = mean(each.seconds for each in small) - start_up, large.seconds - start_up
    bench.say(
        f"{words[0]} at ten times the size {tenfold:.1f} s: {tenfold / usual:.1f} times {usual:.1f} s;"
        f" {large.megabytes:.0f} MB against {small[0].megabytes:.0f} MB"
    )


def _two_workers(bench: Bench, url: str, words: tuple[object, ...]) -> None:
    out, alone = Path(str(words[-1])), run(url, *words, "--workers", 1).seconds
    expected, two = out.read_bytes(), run(url, *words, "--workers", 2).seconds
    assert out.read_bytes() == expected
    bench.say(f"bill-run with two processes {two:.0f} s: {alone / two:.2f} times as fast as one")
    if bench.kind == "postgresql":
        seconds = []
        for workers in (1, 2):
            with LocalCluster(
                n_workers=workers, threads_per_worker=1, dashboard_address=None, silence_logs=50
            ) as cluster:
                seconds.append(run(url, *words, "--scheduler", cluster.scheduler_address).seconds)
            assert out.read_bytes() == expected
        bench.say(
            f"bill-run on two Dask workers {seconds[1]:.0f} s: {seconds[0] / seconds[1]:.2f} times as fast as on one"
        )
