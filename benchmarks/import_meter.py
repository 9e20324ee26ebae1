"""Import a CSV of quarter-hours with the installed command, and report its time, peak memory and storage."""

import argparse
import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

COMMAND = Path(sys.executable).parent / "tariff-ledger"
YEAR_ROWS = 35_040


def write_files(folder: Path, points: int, by_time: bool) -> None:
    generator, first = random.Random(1), datetime(2021, 12, 31, 23, tzinfo=UTC)
    zone = ZoneInfo("Europe/Bratislava")
    stamps = [(first + timedelta(minutes=15 * slot)).astimezone(zone).isoformat() for slot in range(YEAR_ROWS)]
    ids = [f"P-{number}" for number in range(points)]
    listed = "".join(f"{point},c-{point},2022-01-01,X2,A,800,400,12\n" for point in ids)
    (folder / "points.csv").write_text("id,customer,from,rate,metering,mrk_kw,rk_kw,rk_type\n" + listed)
    rows = ((p, s) for s in stamps for p in ids) if by_time else ((p, s) for p in ids for s in stamps)
    with (folder / "load.csv").open("w") as file:
        file.write("point,start,active_kw,inductive_kvar,capacitive_kvar\n")
        for point, stamp in rows:
            active, inductive, capacitive = (generator.random() * most for most in (450, 170, 9))
            file.write(f"{point},{stamp},{active:.3f},{inductive:.3f},{capacitive:.3f}\n")


def run(folder: Path, url: str, *words: str) -> tuple[float, float]:
    """Seconds, and peak memory in MB."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [COMMAND, *words], cwd=folder, env={**os.environ, "TARIFF_LEDGER_DB": url}, stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"tariff-ledger {words[0]} failed")
    return time.perf_counter() - started, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=286, help="each has a year; 286 make ten million rows")
    parser.add_argument("--by-time", action="store_true", help="interleave the points instead of grouping them")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        url, load = f"sqlite:///{folder}/ledger.db", folder / "load.csv"
        write_files(folder, options.points, options.by_time)
        started = time.perf_counter()
        with load.open(newline="") as file:
            rows = sum(1 for _ in csv.reader(file)) - 1
        merely_read = time.perf_counter() - started
        run(folder, url, "decisions", "record", "0237/2021/E")
        run(folder, url, "import-points", "points.csv", "--network", "hydro-gen-preselany")
        seconds, megabytes = run(folder, url, "import-meter", "load.csv")
        stored, size = (folder / "ledger.db").stat().st_size, load.stat().st_size
    print(f"{rows} rows, {size / 1e6:.0f} MB: {seconds:.0f} s, {seconds / merely_read:.1f} times csv.reader")
    print(f"Peak memory {megabytes:.0f} MB. The ledger takes {stored / size:.0%} of the CSV.")


if __name__ == "__main__":
    main()
