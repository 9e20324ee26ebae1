"""`bill-run` over stored quarter-hour years, beside NREL PySAM's Utilityrate5 on the same loads and prices."""

import csv
import os
import subprocess
import sys
import time
from statistics import median

from PySAM import Utilityrate5

from benchmarks import ledgers
from benchmarks.harness import YEAR, Bench
from domain.connection import Rk, RkType
from domain.facts.contract import RkChanged

POINTS, ROUNDS = 600, 3
PER_KW, PER_KWH, OVER_RK = 4.5545, 0.009776 + 0.0032, 33.1939
# The ledger rounds each of a year's 48 lines to the cent, and PySAM rounds nothing.
AGREEMENT = 0.24

# A new process. Billing the first point alone is its start-up: imports, the connection, and reading the decision.
_COLD_RUN = """import sys, time
from api.cli.main import main
main([*sys.argv[3:], "--as-of", sys.argv[1]], standalone_mode=False)
began = time.perf_counter()
main([*sys.argv[3:], "--as-of", sys.argv[2]], standalone_mode=False)
print(time.perf_counter() - began)"""


def peer_totals() -> tuple[list[float], float]:
    """One model is reused, and making each load's list is not timed."""
    model, one_period, totals, seconds = Utilityrate5.new(), [[1] * 24] * 12, [], 0.0
    schedules = {f"ur_{charge}_sched_{days}": one_period for charge in ("ec", "dc") for days in ("weekday", "weekend")}
    rates = {"ur_ec_tou_mat": [[1, 1, 1e38, 0, PER_KWH, 0]], "ur_dc_enable": 1, "ur_dc_tou_mat": [[1, 1, 1e38, 0]]}
    model.assign(
        {
            "Lifetime": {"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0},
            "SystemOutput": {"gen": [0.0] * 35040, "degradation": [0]},
            "ElectricityRates": {"en_electricity_rates": 1, "rate_escalation": [0], **schedules, **rates},
        }
    )
    for number in range(POINTS):
        load, rk = (ledgers.watts(number) / 1000).tolist(), ledgers.rk_kw(number)
        began = time.perf_counter()
        model.Load.load, model.ElectricityRates.ur_monthly_fixed_charge = load, rk * PER_KW
        tiers = [tier for month in range(12) for tier in ([month, 1, rk, 0], [month, 2, 1e38, OVER_RK])]
        model.ElectricityRates.ur_dc_flat_mat = tiers
        model.execute(0)
        totals.append(model.Outputs.utility_bill_wo_sys_year1)
        seconds += time.perf_counter() - began
    return totals, seconds


def measure(bench: Bench) -> None:
    url, out = bench.new_database(), bench.folder / "bills.csv"
    with ledgers.writing(url) as writer:
        ends = []
        for number in range(POINTS):
            ledgers.connect_works(writer, f"P-{number:04}", number)
            ledgers.add_load(writer, f"P-{number:04}", number)
            ends.append(writer.known.position)
        # Later knowledge, which an earlier position must read past.
        for number in range(POINTS):
            later = RkChanged(
                point=f"P-{number:04}", day=ledgers.YEAR.last.replace(day=1), rk=Rk(RkType.TWELVE_MONTH, 600)
            )
            writer.add(later, ledgers.ORIGIN)
        head = writer.known.position
    bench.settle(url)

    def ours(position: int) -> float:
        words = [ends[0], position, "bill-run", *YEAR, "--workers", 1, "--out", out]
        command, environment = (
            [sys.executable, "-c", _COLD_RUN, *map(str, words)],
            os.environ | {"TARIFF_LEDGER_DB": url},
        )
        return float(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)

    rounds = [(ours(head), ours(ends[-1]), *peer_totals()) for _ in range(ROUNDS)]
    nets = [float(row["net"]) for row in csv.DictReader(out.read_text().splitlines())]
    furthest = max(abs(net - total) for net, total in zip(nets, rounds[-1][2], strict=True))
    if furthest > AGREEMENT:
        sys.exit(f"The totals differ from PySAM's by up to {furthest:.2f} €.")
    at_head, earlier, peer = (median(each[index] for each in rounds) * 1000 / POINTS for index in (0, 1, 3))
    bench.say(f"PySAM {peer:.2f} ms a point-year; the totals agree within {furthest:.2f} €")
    bench.say(f"bill-run at the head {at_head:.2f} ms: {peer / at_head:.1f} times PySAM's rate")
    bench.say(f"bill-run at an earlier position {earlier:.2f} ms: {peer / earlier:.1f} times")
