"""`bill-run` over stored quarter-hour years, beside NREL PySAM's Utilityrate5 on the same loads and prices."""

import csv
import os
import subprocess
import sys
from statistics import median

from benchmarks import ledgers
from benchmarks.harness import YEAR, Bench
from benchmarks.pysam_peer import peer_totals
from domain.contracts.changes import RkChanged
from domain.contracts.connection import Rk
from domain.kernel.grid import RkType

POINTS, ROUNDS = 600, 15
# The ledger rounds each of a year's 48 lines to the cent, and PySAM rounds nothing.
AGREEMENT = 0.24

# A new process. Billing the first point alone is its start-up: imports, the connection, and reading the decision.
_COLD_RUN = """import sys, time
from api.cli.main import main
main([*sys.argv[3:], "--as-of", sys.argv[1]], standalone_mode=False)
began = time.perf_counter()
main([*sys.argv[3:], "--as-of", sys.argv[2]], standalone_mode=False)
print(time.perf_counter() - began)"""


def measure(bench: Bench) -> None:
    url, out = bench.new_database(), bench.folder / "bills.csv"
    with ledgers.writing(url) as writer:
        ends = []
        for number in range(POINTS):
            ledgers.connect_works(writer, f"P-{number:04}", number)
            ledgers.add_load(writer, f"P-{number:04}", number)
            ends.append(writer.repo.position)
        # Later knowledge, which an earlier position must read past.
        for number in range(POINTS):
            later = RkChanged(
                point=f"P-{number:04}", day=ledgers.YEAR.last.replace(day=1), rk=Rk(RkType.TWELVE_MONTH, 600)
            )
            writer.add(later, ledgers.ORIGIN)
        head = writer.repo.position
    bench.settle(url)

    def ours(position: int) -> float:
        words = [ends[0], position, "bill-run", *YEAR, "--workers", 1, "--out", out]
        command, environment = (
            [sys.executable, "-c", _COLD_RUN, *map(str, words)],
            os.environ | {"TARIFF_LEDGER_DB": url},
        )
        return float(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)

    rounds = [(ours(head), ours(ends[-1]), *peer_totals(POINTS)) for _ in range(ROUNDS)]
    nets = [float(row["net"]) for row in csv.DictReader(out.read_text().splitlines())]
    furthest = max(abs(net - total) for net, total in zip(nets, rounds[-1][2], strict=True))
    if furthest > AGREEMENT:
        sys.exit(f"The totals differ from PySAM's by up to {furthest:.2f} €.")
    peer = median(each[3] for each in rounds) * 1000 / POINTS
    bench.say(f"PySAM {peer:.2f} ms a point-year; the totals agree within {furthest:.2f} €")
    for index, where in enumerate(("the head", "an earlier position")):
        own = median(each[index] for each in rounds) * 1000 / POINTS
        ratios = [each[3] / each[index] for each in rounds]
        bench.say(
            f"bill-run at {where} {own:.2f} ms: {peer / own:.1f} times PySAM's rate;"
            f" {min(ratios):.1f} to {max(ratios):.1f} in single rounds"
        )
