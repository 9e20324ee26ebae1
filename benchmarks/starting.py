"""How long a command takes to answer, beside importing the two libraries that it cannot do without."""

import os
import subprocess
import sys
import time
from statistics import median

from benchmarks import ledgers
from benchmarks.harness import BIN, YEAR, Bench

ROUNDS = 15


def measure(bench: Bench) -> None:
    with ledgers.writing(url := bench.new_database()) as writer:
        ledgers.add_shop(writer, "SHOP", 1)

    def seconds(*command: object) -> float:
        began = time.perf_counter()
        environment = os.environ | {"TARIFF_LEDGER_DB": url}
        subprocess.run(list(map(str, command)), env=environment, check=True, capture_output=True)
        return time.perf_counter() - began

    commands = {
        "imports": (sys.executable, "-c", "import sqlalchemy, click"),
        "--help": (BIN / "tariff-ledger", "--help"),
        "bill": (BIN / "tariff-ledger", "bill", "SHOP", *YEAR),
    }
    rounds = [{name: seconds(*command) for name, command in commands.items()} for _ in range(ROUNDS)]
    base, *_ = times = [median(each[name] for each in rounds) for name in commands]
    for name, took in list(zip(commands, times, strict=True))[1:]:
        bench.say(f"tariff-ledger {name} {took:.2f} s: {took / base:.2f} times the imports' {base:.2f} s")
