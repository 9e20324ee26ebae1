"""`rebill` after one reading has changed, among 100,000 invoices beside 1,000."""

from dataclasses import replace
from decimal import Decimal
from statistics import median

from benchmarks import ledgers
from benchmarks.harness import Bench, run
from domain.kernel.energy import Energy
from domain.metering.events import UsageRecorded
from infra.commands.invoicing import add_invoice

SIZES, ROUNDS = (1000, 100_000), 5
MONTHS = 10


def build(url: str, invoices: int) -> None:
    """Shops that are invoiced month by month."""
    points = [f"P-{number:07}" for number in range(invoices // MONTHS)]
    with ledgers.writing(url) as writer:
        for number, point in enumerate(points):
            ledgers.connect_shop(writer, point, number)
            for month in ledgers.YEAR.by_month()[:MONTHS]:
                writer.add(UsageRecorded(point=point, period=month, kwh=Energy(Decimal(100))), ledgers.ORIGIN)
                add_invoice(writer, ledgers.ORIGIN, point, month)
        corrected = UsageRecorded(point=points[7], period=month, kwh=Energy(Decimal(200)))
        writer.add(corrected, replace(ledgers.ORIGIN, reason="Misread"))


def measure(bench: Bench) -> None:
    urls, out = [bench.new_database() for _ in SIZES], bench.folder / "stale.csv"
    for url, invoices in zip(urls, SIZES, strict=True):
        build(url, invoices)
        bench.settle(url)

    def seconds(url: str) -> float:
        took = run(url, "rebill", "--out", out).seconds
        assert len(out.read_text().splitlines()) == 2
        return took

    few, many = map(median, zip(*([seconds(url) for url in urls] for _ in range(ROUNDS)), strict=True))
    bench.say(f"rebill among {SIZES[1]} invoices {many:.2f} s: {many / few:.2f} times {few:.2f} s among {SIZES[0]}")
