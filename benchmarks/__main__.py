"""Runs the benchmarks that are named, or all."""

import argparse
import os
import tempfile
from functools import partial
from pathlib import Path

from benchmarks import against_pysam, growth, history, importing, month, rebilling, scaling, serving, starting, writing
from benchmarks.harness import bench_on

KINDS = "sqlite", "postgresql"


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="tariff-ledger-exports-") as scratch:
        parts = {
            "billing": against_pysam.measure,
            "import": importing.measure,
            "history": history.measure,
            "growth": growth.measure,
            "starting": starting.measure,
            "serving": serving.measure,
            "writing": writing.measure,
            "month": month.measure,
            "rebill": rebilling.measure,
            "scaling": partial(scaling.measure, kept=Path(os.environ.get("BENCH_EXPORTS", scratch))),
        }
        parser = argparse.ArgumentParser(description=__doc__)
        parser.add_argument("names", nargs="*", metavar="|".join(parts))
        parser.add_argument("--database", choices=KINDS, help="left out: both")
        options = parser.parse_args()
        for name in set(options.names) - parts.keys():
            parser.error(f"there is no benchmark {name}")
        for name in options.names or parts:
            for kind in [options.database] if options.database else KINDS:
                with bench_on(kind) as bench:
                    parts[name](bench)


if __name__ == "__main__":
    main()
