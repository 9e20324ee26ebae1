"""Importing ten million quarter-hours of three channels, beside `csv.reader` merely reading them."""

import csv
import time
from pathlib import Path

import numpy as np

from benchmarks import ledgers
from benchmarks.harness import YEAR, Bench, run
from benchmarks.pysam_peer import peer_totals
from domain.kernel.local_time import local
from domain.kernel.slots import moment_of, slots_of

POINTS = 286


def write_loads(path: Path, points: list[str]) -> None:
    stamps = [local(moment_of(slot)).isoformat() for slot in slots_of(ledgers.YEAR)]
    with path.open("w") as file:
        file.write("point,start,active_kw,inductive_kvar,capacitive_kvar\n")
        for number, point in enumerate(points):
            active, dice = ledgers.watts(number) / 1000, np.random.default_rng([number, 1])
            channels = active, active * dice.uniform(0.2, 0.6, len(stamps)), dice.uniform(0, 9, len(stamps))
            rows = zip(stamps, *(channel.tolist() for channel in channels), strict=True)
            file.writelines(f"{point},{stamp},{a:.3f},{b:.3f},{c:.3f}\n" for stamp, a, b, c in rows)


def measure(bench: Bench) -> None:
    url, loads, points = bench.new_database(), bench.folder / "loads.csv", [f"P-{n}" for n in range(POINTS)]
    write_loads(loads, points)
    with ledgers.writing(url) as writer:
        for number, point in enumerate(points):
            ledgers.connect_works(writer, point, number)
    began = time.perf_counter()
    with loads.open(newline="") as file:
        rows = sum(1 for _ in csv.reader(file)) - 1
    merely_read, empty = time.perf_counter() - began, bench.settle(url)
    imported = run(url, "import-meter", loads)
    stored, billed = bench.settle(url), run(url, "bill-run", *YEAR, "--workers", 1, "--out", bench.folder / "bills.csv")
    bench.say(
        f"import of {rows} rows {imported.seconds:.1f} s: {imported.seconds / merely_read:.1f} times csv.reader's"
        f" {merely_read:.1f} s, in {imported.megabytes:.0f} MB"
    )
    grown = stored - empty
    bench.say(f"storage {grown / POINTS / 1000:.0f} kB a point-year: {grown / loads.stat().st_size:.1%} of its CSV")
    together, (_, peer) = imported.seconds + billed.seconds, peer_totals(POINTS)
    bench.say(
        f"import and first bill together {together * 1000 / POINTS:.0f} ms a point-year:"
        f" {together / peer:.1f} times PySAM's bill alone, {together / (peer + merely_read):.1f} times with csv.reader"
    )
    loads.unlink()
